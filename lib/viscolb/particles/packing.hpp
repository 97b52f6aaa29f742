// Random starting positions for a suspension.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>
#include <viscolb/geometry/shape.hpp>
#include <viscolb/grid/domain.hpp>

namespace viscolb {

/// The centres of equal spheres, or discs, that keep a fifth of a cell from each other and from the domain's closed
/// faces. A seed gives the same centres every time. Throws InputError if they do not fit: up to 45 % of the volume they
/// do.
/// `centers_within`, if given, is where the centres may lie.
std::vector<Vec3> random_packing(const Domain& domain, double radius, Index count, std::uint64_t seed,
                                 const std::optional<Shape>& centers_within = {});

}  // namespace viscolb
