// The polymer's force on the fluid, as the sum of the tractions on a cell's faces. What one cell gains its neighbour
// loses, so momentum is conserved to round-off.
#pragma once

#include <viscolb/polymer/detail/neighborhood.hpp>
#include <viscolb/surface/detail/node.hpp>

namespace viscolb::detail {

template <int D, class Neighborhood, class Real>
VISCOLB_INLINE auto sum_of_tractions(const Neighborhood& around, const FieldRef<Real>& stress) {
  using V = typename Neighborhood::V;
  auto sum = Vector<V, D>::filled(V(0));
  VISCOLB_UNROLL
  for (int axis = 0; axis < D; ++axis) {
    VISCOLB_UNROLL
    for (int i = 0; i < D; ++i) {
      const int component = Symmetric<V, D>::index(axis, i);
      sum[i] += around.face_stress(stress, component, axis, 1) - around.face_stress(stress, component, axis, 0);
    }
  }
  return sum;
}

template <class Real, int D>
struct StressDivergence {
  FieldRef<Real> stress;
  /// Added if present, times the factor.
  FieldRef<Real> external_force;
  Real external_factor;
  FieldRef<Real> force;

  VISCOLB_INLINE bool reads_solid(const WallNeighborhood<Real, D>& around) const {
    return around.layer.face_count() > 0;
  }

  VISCOLB_INLINE void operator()(const BulkNeighborhood<Real, D>& around) const {
    // The rest of the stress was read for an earlier row or plane.
    stress.template prefetch_at<Symmetric<Real, D>::size>(around.ahead + around.stride[D - 1]);
    force.template prefetch_at<D>(around.ahead);
    set_force(around);
  }

  VISCOLB_INLINE void operator()(const WallNeighborhood<Real, D>& around) const { set_force(around); }

  template <class Neighborhood>
  VISCOLB_INLINE void set_force(const Neighborhood& around) const {
    using V = typename Neighborhood::V;
    auto sum = sum_of_tractions<D>(around, stress);
    if (external_force) sum += V(external_factor) * external_force.template get<V, D>(around.cell);
    force.set(around.cell, sum);
  }
};

/// The traction on the static walls. It reads the cell map afresh, because particles may have covered the layer.
template <class Real, int D>
struct WallTraction {
  Layout layout;
  const Owner* owners;
  WallLayerRef walls;
  WallStress treatment;
  FieldRef<Real> stress;
  /// On the true surface, or else on the faces of the cells that have no fit, where it is what the fluid loses.
  bool on_surface;

  /// Each cell of the layer has 2 D items.
  VISCOLB_INLINE WallPush operator()(Index item) const {
    const LayerCell& near_walls = walls.cells[item / (Index{2} * D)];
    const Index cell = near_walls.cell;
    const auto axis = static_cast<int>(item / 2 % D);
    const auto side = static_cast<int>(item % 2);
    const Owner beyond = owners[cell + (2 * side - 1) * layout.stride[axis]];
    if (owners[cell] != fluid || beyond <= fluid) return {};
    if (!on_surface && near_walls.closure == Closure::fitted &&
        !has_particle_within_fit<D>(owners, cell, layout.stride)) {
      return {};
    }
    const double distance = on_surface ? walls.faces[near_walls.face_index(axis, side)].distance : 0.5;
    const LayerCell layer = LayerCell::at(near_walls.position, layout, owners);
    const WallNeighborhood<Real, D> around{cell, layout.stride, layer, nullptr, treatment};
    return {beyond, around.traction_on_solid(stress, axis, side, distance),
            point_on_link(layout.domain, layer.position, face_normal(axis, side), distance)};
  }
};

}  // namespace viscolb::detail
