// Refuses particles that cannot be simulated. Everything here throws InputError.
#pragma once

#include <vector>
#include <viscolb/grid/domain.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb::detail {

class CellMap;

void validate_particles(const std::vector<Particle>& particles, const Contacts& contacts, const Domain& domain);

/// Finds particles that hold a wall cell, or lie beyond a closed face. Shallower overlaps show as negative gaps.
void require_clear_of_walls(const std::vector<Particle>& particles, const CellMap& map);

}  // namespace viscolb::detail
