// What the solver asks of a model. Nothing here reads a neighbour, so that transport is compiled once for all models.
#pragma once

#include <viscolb/geometry/wall.hpp>
#include <viscolb/polymer/detail/local_steps.hpp>
#include <viscolb/polymer/detail/multistep.hpp>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

/// One mode's fields and numbers, for one update.
template <class Real>
struct ModeUpdate {
  bool has_zz;
  Variable<Real> form;
  Real modulus;
  Real relaxation_rate;
  Real step;
  FieldRef<Real> stress;
  FieldRef<Real> variable;
  Multistep<Real> multistep{};
  /// 1 − ξ. The conformation is 1 + affinity × the strain that the law sees.
  Real affinity = 1;
  /// D, as the transport has left it, if anything needs it.
  FieldRef<Real> strain_rate{};
  LocalSteps<Real> local{};
};

/// A measure of the conformation, of which the largest value in the fluid is sought.
struct ConformationQuery {
  enum class Kind {
    /// 1 less the smallest eigenvalue. Values below `level` are not told apart.
    compression,
    trace,
    /// `level` less the index of the first cell that is not positive definite.
    first_indefinite
  };
  Kind kind;
  double level;
  const Owner* owners;
};

template <class Real>
class LawKernels {
 public:
  virtual ~LawKernels() = default;

  /// Sets the variable from the stress.
  virtual void encode(const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode) const = 0;

  /// Replaces the variable's rate of change without relaxation, which `mode.stress` holds, by the new stress.
  virtual void relax(const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode) const = 0;

  virtual double largest(const CellSet& cells, int dimensions, const ModeUpdate<Real>& mode,
                         const ConformationQuery& query) const = 0;
};

class Constitutive {
 public:
  virtual ~Constitutive() = default;

  virtual bool is_oldroyd_b() const = 0;
  virtual bool needs_out_of_plane() const = 0;
  virtual bool needs_strain_rate() const = 0;
  /// In doubles, as the law's own source file was compiled.
  virtual int vector_width() const = 0;

  /// On the host.
  virtual Tensor3 relaxation(const Tensor3& strain, const Tensor3& strain_rate) const = 0;
  virtual Tensor3 stress(const Tensor3& strain) const = 0;
  virtual Tensor3 strain(const Tensor3& stress) const = 0;

  /// The argument picks the precision.
  virtual const LawKernels<double>& kernels(double) const = 0;
  virtual const LawKernels<float>& kernels(float) const = 0;
};

/// The stress per unit of the conformation.
inline double spring_modulus(const PolymerMode& mode) {
  return mode.viscosity / mode.relaxation_time / (1 - mode.slip_parameter);
}

/// From a stress in units of the mode's modulus.
inline Tensor3 conformation_of(const PolymerMode& mode, const Tensor3& stress) {
  return plus_identity((1 - mode.slip_parameter) * mode.model.law().strain(stress));
}

}  // namespace viscolb::detail
