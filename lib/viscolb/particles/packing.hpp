// Random starting positions for a suspension.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>
#include <viscolb/geometry/shape.hpp>
#include <viscolb/grid/domain.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb {

/// Gives the particles the places, and ellipsoids the orientations, of a hard-body fluid at equilibrium. They keep a
/// fifth of a cell from each other and from the domain's closed faces. A cluster takes the room of the sphere around
/// it. A seed gives the same every time. Throws InputError if they do not fit: up to 45 % of the volume they do.
/// `centers_within`, if given, is where the centres may lie.
std::vector<Particle> random_packing(const Domain& domain, std::vector<Particle> particles, std::uint64_t seed,
                                     const std::optional<Shape>& centers_within = {});

/// The centres of so many equal spheres, or discs.
std::vector<Vec3> random_packing(const Domain& domain, double radius, Index count, std::uint64_t seed,
                                 const std::optional<Shape>& centers_within = {});

}  // namespace viscolb
