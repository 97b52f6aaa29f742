// Places particles at random, as in a hard-body fluid at equilibrium.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>
#include <viscolb/grid/domain.hpp>
#include <viscolb/particles/detail/shape_of.hpp>

namespace viscolb::detail {

/// A single sphere or ellipsoid itself, and for a cluster the sphere around it.
inline BodyShape hull_of(const Particle& particle) {
  return particle.spheres.size() == 1 ? shape_of(particle.spheres.front(), particle.orientation)
                                      : BodyShape{reach_of(particle)};
}

struct PackingRules {
  std::uint64_t seed = 1;
  /// Between two particles, and to a closed face, in cells.
  double clearance = 0.2;
  /// Whether ellipsoids get random orientations.
  bool turns = true;
  /// Whether a hull may lie there. If empty, it may anywhere.
  std::function<bool(const Vec3& center, const BodyShape& hull)> has_room = {};
};

/// Sets their positions. Throws InputError if they do not fit.
void pack(const Domain& domain, const PackingRules& rules, std::vector<Particle>& particles);

}  // namespace viscolb::detail
