// One finite-volume step of a mode's variable: advection, stretching and, for Oldroyd-B, relaxation.
#pragma once

#include <cmath>
#include <viscolb/polymer/detail/local_steps.hpp>
#include <viscolb/polymer/detail/neighborhood.hpp>
#include <viscolb/polymer/detail/variable.hpp>

namespace viscolb::detail {

/// The factor on the rate of change that integrates linear relaxation exactly over a time step. However short λ is,
/// the stress cannot overshoot, and a steady state does not depend on the time step.
inline double exponential_step(double time_step, double relaxation_time) {
  return -relaxation_time * std::expm1(-time_step / relaxation_time);
}

template <class Real>
struct Transport {
  FieldRef<Real> velocity;
  FieldRef<Real> variable;
  FieldRef<Real> result;
  bool has_zz;
  Variable<Real> form;
  /// The conformation at rest, in the variable's units: 1, or the modulus if the variable is the stress itself.
  Real unit;
  Real step;
  LocalSteps<Real> local;
  /// True for a forward step of Oldroyd-B, whose result is the new stress, `to_stress` × the strain. All else relaxes
  /// in a kernel of its own, and the result is the variable's rate of change so far.
  bool relaxes;
  Real relaxation_rate;
  Real to_stress;
  Real slip;
  /// If present, it receives D.
  FieldRef<Real> strain_rate;

  template <class V, int N>
  VISCOLB_INLINE Symmetric<V, N> conclude(Index cell, const Symmetric<V, N>& here, const Gradient<V, N>& gradient,
                                          const Symmetric<V, N>& inflow) const {
    const Symmetric<V, N> strain = form.strain(here);
    const Symmetric<V, N> change =
        stretching(plus_identity(strain, V(unit)), gradient) - V(relaxes ? relaxation_rate : 0) * strain;
    const Symmetric<V, N> rate = inflow + form.rate(here, change);
    return relaxes ? V(to_stress) * form.at(cell).settled_strain(here + local.template at<V>(cell, step) * rate) : rate;
  }
};

/// A cell of the halo behind an inlet. Its stress is that of fluid which has always been in the inlet's own shear.
template <int D>
struct InletCell {
  Index cell;
  int inlet;
  Gradient<double, D> gradient;
};

/// The halos of the velocity and the variable must be current.
template <class Real, int D>
void transport(const Mesh& mesh, Advection scheme, const Transport<Real>& step);

template <class Real, int D>
void develop_inlets(const Array<InletCell<D>>& cells, const double* amplitudes, const Transport<Real>& step);

}  // namespace viscolb::detail
