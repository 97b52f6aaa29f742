// The box of cells that a simulation covers.
#pragma once

#include <viscolb/grid/box.hpp>

namespace viscolb {

struct Domain {
  /// 2 (D2Q9) or 3 (D3Q19). A planar domain has one cell along z.
  int dimensions = 3;
  Cell cells{1, 1, 1};
  /// The two faces of an axis that is not periodic are walls.
  Vector<bool, 3> periodic{true, true, true};

  VISCOLB_INLINE Box box() const { return {{0, 0, 0}, cells}; }

  VISCOLB_INLINE Vec3 center(const Cell& cell) const {
    return {cell[0] + 0.5, cell[1] + 0.5, dimensions == 3 ? cell[2] + 0.5 : 0.0};
  }

  /// The periodic image of a cell. It stays outside the box if it lies beyond a wall.
  VISCOLB_INLINE Cell wrap(Cell cell) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (!periodic[axis]) continue;
      while (cell[axis] < 0) cell[axis] += cells[axis];
      while (cell[axis] >= cells[axis]) cell[axis] -= cells[axis];
    }
    return cell;
  }

  /// The shortest of a displacement's periodic images.
  VISCOLB_INLINE Vec3 nearest_image(Vec3 displacement) const {
    for (int axis = 0; axis < dimensions; ++axis) {
      if (periodic[axis]) displacement[axis] -= cells[axis] * std::rint(displacement[axis] / cells[axis]);
    }
    return displacement;
  }
};

}  // namespace viscolb
