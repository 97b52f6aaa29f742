// Constitutive models, as users choose them. <viscolb/own_model.hpp> makes new ones.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace viscolb {

namespace detail {
class Constitutive;
}

/// All of them are one Maxwell mode of the given viscosity and relaxation time in a slow flow.
class Model {
 public:
  /// Oldroyd-B.
  Model();
  /// The mobility α lies between 0, which is Oldroyd-B, and 1.
  static Model giesekus(double mobility);
  /// The extensibility L² is the bound on the trace of the conformation, which is 3 at rest.
  static Model fene_p(double extensibility);
  /// The extensibility L² is the bound on the trace of the conformation, and is above 3.
  static Model fene_cr(double extensibility);
  /// Phan-Thien and Tanner, with the function 1 + ε tr(C − 1). ε lies between 0 and 1.
  static Model ptt_linear(double epsilon);
  /// Phan-Thien and Tanner, with the function exp(ε tr(C − 1)). ε lies between 0 and 1.
  static Model ptt_exponential(double epsilon);
  /// Saramito's elastoviscoplastic model. The yield strain is the yield stress over the modulus η_p/λ.
  static Model saramito(double yield_strain);
  /// Any built-in one by its name in case files, with its parameters in the order of the manual, and a stress among
  /// them over the modulus. Throws InputError.
  static Model named(const std::string& name, const std::vector<double>& parameters = {});

  Model(std::string name, std::shared_ptr<const detail::Constitutive> law);

  const std::string& name() const { return name_; }
  /// For the library's own use.
  const detail::Constitutive& law() const { return *law_; }

 private:
  std::string name_;
  std::shared_ptr<const detail::Constitutive> law_;
};

}  // namespace viscolb
