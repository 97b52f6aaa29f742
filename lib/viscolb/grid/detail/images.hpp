// The periodic images of the domain. Those along y may be shifted and move along x, as Lees and Edwards's (1972) do.
#pragma once

#include <viscolb/grid/box.hpp>

namespace viscolb::detail {

/// An image is named by its whole periods along each axis.
struct Images {
  Cell cells;
  Vector<bool, 3> periodic;
  /// Along x, of the image one period along y.
  double shear_offset = 0;
  double velocity_jump = 0;

  VISCOLB_INLINE int periodic_axes() const { return int{periodic[0]} + int{periodic[1]} + int{periodic[2]}; }

  /// From a point of the domain to the same point of an image.
  VISCOLB_INLINE Vec3 shift(const Vec3& periods) const {
    Vec3 by{periods[0] * cells[0], periods[1] * cells[1], periods[2] * cells[2]};
    if (shear_offset != 0) by[0] += periods[1] * shear_offset;
    return by;
  }

  VISCOLB_INLINE Vec3 velocity(const Vec3& periods) const { return {periods[1] * velocity_jump, 0, 0}; }

  /// The image that holds a point.
  VISCOLB_INLINE Vec3 periods_of(Vec3 point) const {
    Vec3 periods{};
    // The period along y decides the one along x, so it comes first.
    for (int axis = 2; axis >= 0; --axis) {
      if (periodic[axis]) periods[axis] = std::floor(point[axis] / cells[axis]);
      if (axis == 1 && shear_offset != 0) point[0] -= periods[1] * shear_offset;
    }
    return periods;
  }

  VISCOLB_INLINE Vec3 wrap(const Vec3& point) const { return point - shift(periods_of(point)); }

  /// The image of a displacement that is within half a period along each axis, and the periods that come off it.
  VISCOLB_INLINE Vec3 nearest(const Vec3& displacement) const {
    return displacement - shift(periods_between(displacement));
  }
  VISCOLB_INLINE Vec3 periods_between(const Vec3& displacement) const {
    return periods_of(displacement + 0.5 * convert<double, 3>(cells));
  }

  /// The grid's own wrap, by whole periods. A shear offset is no whole number of cells, and has no part in it.
  VISCOLB_INLINE Cell wrap(Cell cell) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (!periodic[axis]) continue;
      while (cell[axis] < 0) cell[axis] += cells[axis];
      while (cell[axis] >= cells[axis]) cell[axis] -= cells[axis];
    }
    return cell;
  }

  /// The periods of the domain and of the images that touch it.
  VISCOLB_INLINE Box adjacent() const {
    const Cell reach = convert<int, 3>(periodic);
    return {-reach, reach + Cell{1, 1, 1}};
  }
};

}  // namespace viscolb::detail
