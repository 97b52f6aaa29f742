// Refuses particles that cannot be simulated. What does not return a result throws InputError.
#pragma once

#include <optional>
#include <vector>
#include <viscolb/grid/domain.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb::detail {

struct BodyShape;
class CellMap;
class Outside;
struct Placement;

void validate_particles(const std::vector<Particle>& particles, const Contacts& contacts, const Domain& domain);

/// Finds particles that hold a wall cell, or lie beyond a closed face. Shallower overlaps show as negative gaps.
void require_clear_of_walls(const std::vector<Particle>& particles, const CellMap& map);

struct OpenFace {
  Face face;
  /// Its index, or −1 for an inlet or a symmetry plane.
  int outlet;
};

/// The inlet, outlet or symmetry plane whose halo the cells around a ball would reach.
std::optional<OpenFace> open_face_near(const Placement& place, const BodyShape& solid, const Outside& outside);

}  // namespace viscolb::detail
