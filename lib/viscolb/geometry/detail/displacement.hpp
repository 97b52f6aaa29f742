// The volume of the walls on which a mean pressure gradient pushes.
//
// The lattice has that gradient as a force on the fluid, and so its pressure lacks the part that is linear in space. On
// a body that part adds up to −∇p times its volume. A piece of wall that spans the axis has no ends for it to act on.
#pragma once

#include <viscolb/geometry/detail/cell_map.hpp>

namespace viscolb::detail {

struct Displacement {
  /// For a gradient along each axis: the cells that count, and the sum of their places from the wall's pivot.
  Vec3 volume{};
  Vector<Vec3, 3> moment{};

  Vec3 force(const Vec3& drive) const { return {volume[0] * drive[0], volume[1] * drive[1], volume[2] * drive[2]}; }

  Vec3 torque(const Vec3& drive) const {
    return cross(moment[0], {drive[0], 0, 0}) + cross(moment[1], {0, drive[1], 0}) + cross(moment[2], {0, 0, drive[2]});
  }
};

/// By wall, within this subdomain. All ranks must call it together.
std::vector<Displacement> find_displacements(const CellMap& map);

}  // namespace viscolb::detail
