// Tests points against all the walls of a case, before they are laid onto the grid.
#pragma once

#include <viscolb/geometry/detail/shape_set.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail::study {

class WallFinder {
 public:
  explicit WallFinder(const Settings& settings) : domain_(settings.domain), shapes_(settings.walls) {}

  const Domain& domain() const { return domain_; }

  /// The wall that holds a point or its periodic image, as the cell map numbers it, or else `fluid`.
  Owner owner_at(const Vec3& point) const { return shapes_.last_containing(domain_.wrap_point(point)) + 1; }

  /// Whether it is in a wall or beyond a face.
  bool is_solid(const Vec3& point) const { return !is_within(point) || owner_at(point) != fluid; }

  bool is_within(const Vec3& point) const {
    for (int axis = 0; axis < domain_.dimensions; ++axis) {
      if (!domain_.periodic[axis] && !(point[axis] >= 0 && point[axis] <= domain_.cells[axis])) return false;
    }
    return true;
  }

 private:
  Domain domain_;
  ShapeSet shapes_;
};

}  // namespace viscolb::detail::study
