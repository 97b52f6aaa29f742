// What a finite-volume update may ask about a cell's surroundings, answered for the bulk and for the wall layer.
// The bulk answers for a whole pack and knows of no walls. The layer answers for one cell, and overwrites it.
#pragma once

#include <viscolb/geometry/wall_layer.hpp>
#include <viscolb/grid/field.hpp>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct BulkNeighborhood {
  using V = Pack<Real>;
  Index cell;
  const Vector<Index, 3>& stride;

  /// A component of a field, `offset` cells along an axis.
  VISCOLB_INLINE V value(const FieldRef<Real>& field, int component, int axis, int offset) const {
    return field.template get<V>(component, cell + (axis == 0 ? offset : offset * stride[axis]));
  }

  /// A component of the stress on the cell's lower (side 0) or upper (side 1) face.
  VISCOLB_INLINE V face_stress(const FieldRef<Real>& stress, int component, int axis, int side) const {
    return V(0.5) * (value(stress, component, axis, 0) + value(stress, component, axis, 2 * side - 1));
  }

  /// The velocity through a face, along the axis.
  VISCOLB_INLINE V face_speed(const FieldRef<Real>& velocity, int axis, int side) const {
    return V(0.5) * (value(velocity, axis, axis, 0) + value(velocity, axis, axis, 2 * side - 1));
  }

  VISCOLB_INLINE V velocity_derivative(const FieldRef<Real>& velocity, int component, int axis) const {
    return V(0.5) * (value(velocity, component, axis, 1) - value(velocity, component, axis, -1));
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

  VISCOLB_INLINE V face_stress(const FieldRef<Real>& stress, int component, int axis, int side) const {
    const V here = stress(component, cell);
    if (is_wall(axis, side) && treatment == WallStress::second_order) {
      return here + V(0.5) * (here - value(stress, component, axis, 1 - 2 * side));
    }
    return V(0.5) * (here + value(stress, component, axis, 2 * side - 1));
  }

  VISCOLB_INLINE V face_speed(const FieldRef<Real>& velocity, int axis, int side) const {
    if (is_wall(axis, side)) return 0;
    return V(0.5) * (velocity(axis, cell) + value(velocity, axis, axis, 2 * side - 1));
  }

  /// The wall's velocity counts where the wall is. The paper's code puts it in the solid cell's centre instead.
  VISCOLB_INLINE V velocity_derivative(const FieldRef<Real>& velocity, int component, int axis) const {
    const V here = velocity(component, cell);
    Vector<V, 2> distance;
    Vector<V, 2> slope;
    VISCOLB_UNROLL
    for (int side = 0; side < 2; ++side) {
      const int sign = 2 * side - 1;
      if (is_wall(axis, side)) {
        distance[side] = V(wall(axis, side).distance);
        slope[side] = V(sign) * (V(wall(axis, side).velocity[component]) - here) / distance[side];
      } else {
        distance[side] = 1;
        slope[side] = V(sign) * (value(velocity, component, axis, sign) - here);
      }
    }
    // The parabola through the three points, or else the difference across the cell.
    const V lower_weight = treatment == WallStress::second_order ? distance[1] / (distance[0] + distance[1]) : V(0.5);
    return lower_weight * slope[0] + (1 - lower_weight) * slope[1];
  }
};

template <class Real, int D, class Update>
struct UpdateBulk {
  Vector<Index, 3> stride;
  Update update;

  VISCOLB_INLINE void operator()(Index cell) const { update(BulkNeighborhood<Real, D>{cell, stride}); }
};

template <class Real, int D, class Update>
struct UpdateLayer {
  Vector<Index, 3> stride;
  const LayerCell* cells;
  const WallFace* faces;
  WallStress treatment;
  Update update;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const LayerCell layer = cells[item];
    update(WallNeighborhood<Real, D>{layer.cell, stride, layer, faces, treatment});
  }
};

/// The cells of the finite-volume scheme.
struct Mesh {
  Vector<Index, 3> stride;
  CellSet cells;
  WallLayer walls;
  WallStress treatment;

  /// Calls update(neighborhood) for every fluid cell, and again for those near walls: it must not read what it writes.
  template <class Real, int D, class Update>
  void for_each_neighborhood(const std::string& label, const Update& update) const {
    constexpr Index items_per_cell = 8;
    for_each_pack<Real>(label, cells, UpdateBulk<Real, D, Update>{stride, update});
    if (const Index count = size_of(walls.cells); count > 0) {
      for_each_item(label + "_near_walls", count, items_per_cell * count,
                    UpdateLayer<Real, D, Update>{stride, walls.cells.data(), walls.faces.data(), treatment, update});
    }
  }
};

}  // namespace viscolb::detail
