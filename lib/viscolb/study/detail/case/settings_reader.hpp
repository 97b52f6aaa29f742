// The tables of a case file that become Settings. Lengths are in cells, but time is still in the user's unit.
#pragma once

#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/shapes/solid.hpp>

namespace viscolb::detail::study {

/// Also sets the context's dimensions, cell size and origin, which all other tables need.
void read_domain(const Section& section, Settings& settings);

/// Returns a sample of each wall's surface.
std::vector<std::vector<SurfacePoint>> read_walls(const Section& root, Settings& settings);
void read_openings(const Section& root, Settings& settings);

/// The particles of one table.
struct ParticleGroup {
  std::string name;
  std::size_t first;
  std::size_t count;
  /// For those that enter at an inlet, the feed's index.
  int feed = -1;
};

std::vector<ParticleGroup> read_particles(const Section& root, Settings& settings);

/// After the particles, on which some of them act.
void read_forces(const Section& section, Settings& settings);

/// Those with an inlet, an outlet or a symmetry plane.
std::vector<Face> open_faces(const Openings& openings);

}  // namespace viscolb::detail::study
