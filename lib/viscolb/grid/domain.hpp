// The box of cells that a simulation covers.
#pragma once

#include <viscolb/grid/box.hpp>
#include <viscolb/grid/detail/images.hpp>

namespace viscolb {

/// A face of the domain.
enum class Face { x_min, x_max, y_min, y_max, z_min, z_max };

struct Domain {
  /// 2 (D2Q9) or 3 (D3Q19). A planar domain has one cell along z.
  int dimensions = 3;
  Cell cells{1, 1, 1};
  /// The two faces of an axis that is not periodic are walls, except where they are opened.
  Vector<bool, 3> periodic{true, true, true};
  /// Shears a periodic domain without walls, by the planes of Lees and Edwards: the flow is along x and its gradient
  /// along y, with the middle at rest.
  double shear_rate = 0;

  VISCOLB_INLINE bool is_sheared() const { return shear_rate != 0; }
  /// The speed of the image above the domain.
  VISCOLB_INLINE double velocity_jump() const { return shear_rate * cells[1]; }
  /// The shear flow that an empty domain has.
  VISCOLB_INLINE Vec3 mean_flow(const Vec3& point) const { return {shear_rate * (point[1] - 0.5 * cells[1]), 0, 0}; }

  VISCOLB_INLINE Box box() const { return {{0, 0, 0}, cells}; }

  VISCOLB_INLINE Vec3 center(const Cell& cell) const {
    return {cell[0] + 0.5, cell[1] + 0.5, dimensions == 3 ? cell[2] + 0.5 : 0.0};
  }

  /// For the library's own use.
  VISCOLB_INLINE detail::Images images(double shear_offset = 0) const {
    return {cells, {periodic[0], periodic[1], periodic[2] && dimensions == 3}, shear_offset, velocity_jump()};
  }

  /// The periodic image of a cell. It stays outside the box if it lies beyond a wall.
  VISCOLB_INLINE Cell wrap(const Cell& cell) const { return detail::Images{cells, periodic}.wrap(cell); }

  /// The periodic image of a point, within the box along the periodic axes.
  VISCOLB_INLINE Vec3 wrap_point(const Vec3& point) const { return images().wrap(point); }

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
  VISCOLB_INLINE Vec3 nearest_image(const Vec3& displacement) const { return images().nearest(displacement); }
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
