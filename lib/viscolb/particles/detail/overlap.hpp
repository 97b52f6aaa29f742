// What the spheres of a cluster hold more than once.
#pragma once

#include <viscolb/particles/particle.hpp>

namespace viscolb::detail {

/// About the origin of their centres. It is exact along lines, which lie close enough for an error of about 10⁻⁴.
VolumeMoments overlap_of(const std::vector<Sphere>& spheres, int dimensions);

}  // namespace viscolb::detail
