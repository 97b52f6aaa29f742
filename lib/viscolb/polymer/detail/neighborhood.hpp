// What a finite-volume update may ask about a cell's surroundings, answered for the bulk and for the wall layer.
// The bulk answers for a whole pack and knows of no walls. The layer answers for one cell, and overwrites it.
#pragma once

#include <viscolb/geometry/detail/wall_layer.hpp>
#include <viscolb/grid/detail/field.hpp>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct BulkNeighborhood {
  using V = Pack<Real>;
  Index cell;
  /// The pack to prefetch for.
  Index ahead;
  const Vector<Index, 3>& stride;

  /// A component of a field, `offset` cells along an axis.
  VISCOLB_INLINE V value(const FieldRef<Real>& field, int component, int axis, int offset) const {
    return load_at<V>(&field(component, cell) + (axis == 0 ? offset : offset * stride[axis]));
  }

  /// A component of the stress on the cell's lower (side 0) or upper (side 1) face.
  VISCOLB_INLINE V face_stress(const FieldRef<Real>& stress, int component, int axis, int side) const {
    return V(0.5) * (value(stress, component, axis, 0) + value(stress, component, axis, 2 * side - 1));
  }

  /// The velocity through a face, along the axis.
  VISCOLB_INLINE V face_speed(const FieldRef<Real>& velocity, int axis, int side) const {
    return V(0.5) * (value(velocity, axis, axis, 0) + value(velocity, axis, axis, 2 * side - 1));
  }

  VISCOLB_INLINE Vector<V, D> velocity_derivative(const FieldRef<Real>& velocity, int axis) const {
    Vector<V, D> derivative;
    VISCOLB_UNROLL
    for (int i = 0; i < D; ++i) derivative[i] = V(0.5) * (value(velocity, i, axis, 1) - value(velocity, i, axis, -1));
    return derivative;
  }
};

template <class Real, int D>
struct WallNeighborhood {
  using V = Real;
  Index cell;
  const Vector<Index, 3>& stride;
  const LayerCell& layer;
  const WallFace* faces;
  WallStress treatment;

  VISCOLB_INLINE bool is_wall(int axis, int side) const { return layer.reach[axis][side] == 0; }
  VISCOLB_INLINE const WallFace& wall(int axis, int side) const { return faces[layer.face_index(axis, side)]; }

  /// Beyond a wall, the last fluid cell repeats. Both cells of a face then see the same values, and so the same flux.
  VISCOLB_INLINE V value(const FieldRef<Real>& field, int component, int axis, int offset) const {
    const int open_offset = max(min(offset, layer.reach[axis][1]), -layer.reach[axis][0]);
    return field(component, cell + open_offset * stride[axis]);
  }

  /// On a wall, at some distance from the cell's centre.
  VISCOLB_INLINE V wall_stress(const FieldRef<Real>& stress, int component, int axis, int side, V distance) const {
    const V here = stress(component, cell);
    if (treatment == WallStress::constant) return here;
    return here + distance * (here - value(stress, component, axis, 1 - 2 * side));
  }

  VISCOLB_INLINE V face_stress(const FieldRef<Real>& stress, int component, int axis, int side) const {
    if (is_wall(axis, side)) return wall_stress(stress, component, axis, side, V(0.5));
    return V(0.5) * (stress(component, cell) + value(stress, component, axis, 2 * side - 1));
  }

  VISCOLB_INLINE V face_speed(const FieldRef<Real>& velocity, int axis, int side) const {
    if (is_wall(axis, side)) return 0;
    return V(0.5) * (velocity(axis, cell) + value(velocity, axis, axis, 2 * side - 1));
  }

  VISCOLB_INLINE Vec3 traction_on_solid(const FieldRef<Real>& stress, int axis, int side, double distance = 0.5) const {
    Vec3 traction{};
    for (int i = 0; i < D; ++i) {
      traction[i] = (1 - 2 * side) * wall_stress(stress, Symmetric<V, D>::index(axis, i), axis, side, V(distance));
    }
    return traction;
  }

  /// The wall's velocity counts where the wall is. The paper's code puts it in the solid cell's centre instead.
  VISCOLB_INLINE Vector<V, D> velocity_derivative(const FieldRef<Real>& velocity, int axis) const {
    if (!is_wall(axis, 0) && !is_wall(axis, 1)) {
      return V(0.5) * (velocity_at(velocity, axis, 1) - velocity_at(velocity, axis, -1));
    }
    Vector<V, 2> distance;
    Vector<Vector<V, D>, 2> slope;
    VISCOLB_UNROLL
    for (int side = 0; side < 2; ++side) {
      const int sign = 2 * side - 1;
      distance[side] = is_wall(axis, side) ? V(max(wall(axis, side).distance, 0.5)) : 1;
      const Vector<V, D> there =
          is_wall(axis, side) ? velocity_towards_wall(velocity, axis, side) : velocity_at(velocity, axis, sign);
      slope[side] = (V(sign) / distance[side]) * (there - velocity_at(velocity, axis, 0));
    }
    // The parabola through the three points, or else the difference across the cell.
    const V lower_weight = treatment == WallStress::second_order ? distance[1] / (distance[0] + distance[1]) : V(0.5);
    return lower_weight * slope[0] + (1 - lower_weight) * slope[1];
  }

  /// The rate at which solids recede from the cell, less that at which they advance into it.
  VISCOLB_INLINE V recession() const {
    V sum = 0;
    VISCOLB_UNROLL
    for (int face = 0; face < 2 * D; ++face) {
      if (is_wall(face / 2, face % 2)) sum += V((face % 2 * 2 - 1) * wall(face / 2, face % 2).drift);
    }
    return sum;
  }

 private:
  VISCOLB_INLINE Vector<V, D> velocity_at(const FieldRef<Real>& velocity, int axis, int offset) const {
    return velocity.template get<V, D>(cell + offset * stride[axis]);
  }

  /// At the wall, or at the cell's face if the wall is closer than that: dividing by a tiny distance would magnify
  /// every error of this cell's velocity. The value at the face comes from the wall and the cells beyond this one.
  VISCOLB_INLINE Vector<V, D> velocity_towards_wall(const FieldRef<Real>& velocity, int axis, int side) const {
    const auto d = V(wall(axis, side).distance);
    const auto at_wall = convert<V, D>(wall(axis, side).velocity);
    const int open_cells = layer.reach[axis][1 - side];
    if (d >= V(0.5) || open_cells == 0) return at_wall;
    const Vector<V, D> near_slope = (1 / (1 + d)) * (velocity_at(velocity, axis, 1 - 2 * side) - at_wall);
    if (open_cells == 1) return at_wall + (d - V(0.5)) * near_slope;
    const Vector<V, D> far_slope = (1 / (2 + d)) * (velocity_at(velocity, axis, 2 - 4 * side) - at_wall);
    return at_wall + (d - V(0.5)) * (V(2.5) * near_slope - V(1.5) * far_slope);
  }
};

template <class Real, int D, class Update>
struct UpdateBulk {
  Vector<Index, 3> stride;
  Update update;

  VISCOLB_INLINE void operator()(Index cell, Index ahead) const {
    update(BulkNeighborhood<Real, D>{cell, ahead, stride});
  }
};

template <class Real, int D, class Update>
struct UpdateLayer {
  Vector<Index, 3> stride;
  WallLayerRef walls;
  WallStress treatment;
  Update update;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const LayerCell layer = walls.cells[item];
    const WallNeighborhood<Real, D> around{layer.cell, stride, layer, walls.faces, treatment};
    if (layer.closure != Closure::fitted && update.reads_solid(around)) update(around);
  }
};

/// The layer's cells in one row, while what they read is still in cache.
template <class Layer>
struct UpdateLayerOfRow {
  const Layer* update;

  void operator()(Index first) const {
    const WallLayerRef& walls = update->walls;
    const Index begin = walls.first_from(first);
    Index end = begin;
    while (end < walls.count && walls.cells[end].cell < first + update->stride[1]) ++end;
    if (end > begin) run_items<Layer>(update, begin, end);
  }
};

/// The cells of the finite-volume scheme.
struct Mesh {
  Vector<Index, 3> stride;
  CellSet cells;
  WallLayer walls;
  WallStress treatment;
  /// The cell map, with the particles on it.
  const Owner* owners;
  /// The layer around the particles. It knows of the walls too, and so has the last word.
  WallLayerRef particles{};

  /// Calls in_bulk(neighborhood) for every fluid cell, and then near_solids(neighborhood) where that reads_solid(),
  /// but for the cells that are left to a fit. Neither may read what they write.
  template <class Real, int D, class Bulk, class Layer>
  void for_each_neighborhood(const char* label, const char* layer_label, const Bulk& in_bulk,
                             const Layer& near_solids) const {
    using Update = UpdateLayer<Real, D, Layer>;
    const auto update_layer = [&](const WallLayerRef& layer) {
      constexpr Index items_per_cell = 8;
      if (layer.count == 0) return;
      for_each_item(layer_label, layer.count, items_per_cell * layer.count,
                    Update{stride, layer, treatment, near_solids});
    };
    const UpdateBulk<Real, D, Bulk> update_bulk{stride, in_bulk};
    if constexpr (visits_whole_rows) {
      const Update at_walls{stride, walls.ref(), treatment, near_solids};
      for_each_pack(label, cells, update_bulk, UpdateLayerOfRow<Update>{&at_walls});
    } else {
      for_each_pack(label, cells, update_bulk);
      update_layer(walls.ref());
    }
    update_layer(particles);
  }
};

}  // namespace viscolb::detail
