// The box of cells that a simulation covers.
#pragma once

#include <viscolb/grid/box.hpp>

namespace viscolb {

/// A face of the domain.
enum class Face { x_min, x_max, y_min, y_max, z_min, z_max };

struct Domain {
  /// 2 (D2Q9) or 3 (D3Q19). A planar domain has one cell along z.
  int dimensions = 3;
  Cell cells{1, 1, 1};
  /// The two faces of an axis that is not periodic are walls, except where they are opened.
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

  /// The same for a point.
  VISCOLB_INLINE Vec3 wrap_point(Vec3 point) const {
    for (int axis = 0; axis < dimensions; ++axis) {
      if (periodic[axis]) point[axis] -= cells[axis] * std::floor(point[axis] / cells[axis]);
    }
    return point;
  }

  /// The cell that holds a point or its periodic image, or else the nearest one.
  Cell nearest_cell(const Vec3& point) const {
    const Vec3 wrapped = wrap_point(point);
    Cell cell{};
    for (int axis = 0; axis < dimensions; ++axis) {
      cell[axis] = static_cast<int>(std::clamp(wrapped[axis], 0.0, cells[axis] - 1.0));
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

namespace detail {

constexpr int axis_of(Face face) { return static_cast<int>(face) / 2; }
/// 0 for a lower face, and 1 for an upper one.
constexpr int side_of(Face face) { return static_cast<int>(face) % 2; }
constexpr Face face_of(int axis, int side) { return static_cast<Face>(2 * axis + side); }

inline const char* name_of(Face face) {
  constexpr Vector<const char*, 6> names{"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"};
  return names[static_cast<int>(face)];
}

/// The cells that touch a face.
inline Box cells_at(Face face, const Domain& domain) {
  Box box = domain.box();
  const int axis = axis_of(face);
  box.lower[axis] = side_of(face) == 0 ? 0 : domain.cells[axis] - 1;
  box.upper[axis] = box.lower[axis] + 1;
  return box;
}

}  // namespace detail
}  // namespace viscolb
