// The fluid cells whose finite-volume stencils reach a solid, with all that they need to know about it.
#pragma once

#include <cstdint>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

/// The solid beyond one face of a fluid cell.
struct WallFace {
  /// From the cell's centre to the surface, along the axis.
  double distance;
  Vec3 velocity;
};

struct LayerCell {
  Index cell;
  /// reach[axis][side] counts the fluid cells that follow in that direction, up to halo_width.
  Vector<Vector<std::int8_t, 2>, 3> reach;
  /// Each reach of 0 has a WallFace. A cell's faces are consecutive, by axis and then by side.
  Index first_face;

  VISCOLB_INLINE Index face_index(int axis, int side) const {
    Index index = first_face;
    for (int earlier = 0; earlier < 2 * axis + side; ++earlier) index += reach[earlier / 2][earlier % 2] == 0 ? 1 : 0;
    return index;
  }

  /// Reads the reach of a fluid cell off the cell map.
  VISCOLB_INLINE static LayerCell at(Index cell, const Layout& layout, const Owner* owners) {
    LayerCell result{cell, {}, 0};
    for (int axis = 0; axis < 3; ++axis) {
      for (int side = 0; side < 2; ++side) {
        const Index step = axis < layout.domain.dimensions ? (2 * side - 1) * layout.stride[axis] : 0;
        std::int8_t& reach = result.reach[axis][side];
        while (reach < halo_width && owners[cell + (reach + 1) * step] == fluid) ++reach;
      }
    }
    return result;
  }

  VISCOLB_INLINE bool sees_solid() const {
    for (int face = 0; face < 6; ++face) {
      if (reach[face / 2][face % 2] < halo_width) return true;
    }
    return false;
  }
};

struct WallLayer {
  Array<LayerCell> cells;
  Array<WallFace> faces;

  /// In order of rising cell index.
  static WallLayer of(const CellMap& map);

  Index bytes() const { return bytes_of(cells) + bytes_of(faces); }
};

}  // namespace viscolb::detail
