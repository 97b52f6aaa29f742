// Any model in steady shear, solved on the host.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

class SteadyShear {
 public:
  explicit SteadyShear(const PolymerMode& mode);

  /// For u_x = rate × y. Throws InputError if the model has no steady state at that rate.
  Tensor3 stress(double rate);

  /// τ_xy over the rate.
  double viscosity(double rate);

 private:
  /// Newton's method, on the stress in units of the modulus. Any such stress has a strain within the model's bounds.
  Tensor3 solve(double weissenberg, Tensor3 guess) const;

  PolymerMode mode_;
  /// Solutions at a rising series of Weissenberg numbers, each found from the last.
  std::vector<Tensor3> ladder_;
};

/// The viscosity of the solvent and the modes together.
std::function<double(double shear_rate)> flow_curve(double solvent_viscosity, const std::vector<PolymerMode>& modes);

}  // namespace viscolb::detail
