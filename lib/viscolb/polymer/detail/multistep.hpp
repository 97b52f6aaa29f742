// Second order in time, by the method of Adams and Bashforth.
//
// A forward Euler step is an anti-diffusion of u²Δt/2. A steady flow does not feel it, but the thin layer of stress
// that a particle carries across the grid does. So runs whose particles move keep each cell's last rate.
#pragma once

#include <viscolb/polymer/detail/variable.hpp>

namespace viscolb::detail {

template <class Real>
struct Multistep {
  /// In the first component, for a cell that has no last rate.
  static constexpr Real unknown = Real(0x1p100);

  /// Absent for forward steps.
  FieldRef<Real> last_rate;
  /// Half the ratio of this step to the last.
  Real weight;
  /// What linear relaxation alone has left of the last rate. The step integrates that part exactly already.
  Real decay;

  /// The rate in the middle of the step, from that at its start.
  template <class V, int D>
  VISCOLB_INLINE Symmetric<V, 3> extrapolate(const TensorStorage<D>& storage, Index cell,
                                             const Symmetric<V, 3>& rate) const {
    if (!last_rate) return rate;
    const Symmetric<V, 3> last = storage.template load<V>(last_rate, cell);
    storage.store(last_rate, cell, rate);
    return rate + select(last(0, 0) == V(Real{unknown}), V(0), V(weight)) * (rate - V(decay) * last);
  }
};

}  // namespace viscolb::detail
