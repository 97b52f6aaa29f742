// The polymer's force on the fluid, as the sum of the tractions on a cell's faces. What one cell gains its neighbour
// loses, so momentum is conserved to round-off.
#pragma once

#include <viscolb/polymer/neighborhood.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct StressDivergence {
  FieldRef<Real> stress;
  /// Added if present.
  FieldRef<Real> external_force;
  FieldRef<Real> force;

  template <class Neighborhood>
  VISCOLB_INLINE void operator()(const Neighborhood& around) const {
    using V = typename Neighborhood::V;
    auto sum = external_force ? external_force.template get<V, D>(around.cell) : Vector<V, D>::filled(V(0));
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      VISCOLB_UNROLL
      for (int i = 0; i < D; ++i) {
        const int component = Symmetric<V, D>::index(axis, i);
        sum[i] += around.face_stress(stress, component, axis, 1) - around.face_stress(stress, component, axis, 0);
      }
    }
    force.set(around.cell, sum);
  }
};

}  // namespace viscolb::detail
