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

  VISCOLB_INLINE bool reads_solid(const WallNeighborhood<Real, D>& around) const {
    return around.layer.face_count() > 0;
  }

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

/// The traction on the static walls. It reads the cell map afresh, because particles may have covered the layer.
template <class Real, int D>
struct WallTraction {
  Layout layout;
  const Owner* owners;
  const LayerCell* cells;
  WallStress treatment;
  FieldRef<Real> stress;

  /// Each cell of the layer has 2 D items.
  VISCOLB_INLINE WallPush operator()(Index item) const {
    const Cell position = cells[item / (Index{2} * D)].position;
    const Index cell = layout.index(position);
    const auto axis = static_cast<int>(item / 2 % D);
    const auto side = static_cast<int>(item % 2);
    const Owner beyond = owners[cell + (2 * side - 1) * layout.stride[axis]];
    if (owners[cell] != fluid || beyond <= fluid) return {};
    const LayerCell layer = LayerCell::at(position, layout, owners);
    return {beyond, WallNeighborhood<Real, D>{cell, layout.stride, layer, nullptr, treatment}.traction_on_solid(
                        stress, axis, side)};
  }
};

}  // namespace viscolb::detail
