// How a simulation is laid out in memory, known before any is allocated.
#pragma once

#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

/// The multiple of cells at which each row starts.
int row_alignment(Precision precision);

/// The lattice has undamped staggered modes, which flip sign every step, and stress that follows them feeds them. The
/// mean over two steps is blind to them. The paper's scheme does without, and needs a long relaxation time.
inline bool averages_velocity(const Scheme& scheme) {
  return scheme.stress_interval != 1 || scheme.wall_stress != WallStress::constant;
}

/// The earlier of the two velocities fits in the polymer's scratch, unless a stress update comes between them.
inline bool needs_velocity_field(const Settings& settings) {
  return !settings.fluid.modes.empty() && settings.scheme.stress_interval == 1 && averages_velocity(settings.scheme);
}

/// Whether the polymer is fitted at smooth surfaces. Otherwise it meets them on the faces of the cells, and particles
/// hand the stress of those over, as in the paper.
inline bool fits_surfaces(const Settings& settings) {
  return !settings.fluid.modes.empty() && settings.scheme.surfaces == Surfaces::interpolated &&
         settings.scheme.wall_stress == WallStress::second_order;
}

/// Whether any particle can move or turn.
bool has_moving_particles(const Settings& settings);
/// Whether any surface can cross the grid, as that of a sphere which only turns does not.
bool has_traveling_spheres(const Settings& settings);

/// Whether the stress is advanced by the two-step Adams-Bashforth method.
inline bool is_multistep(const Settings& settings) {
  return fits_surfaces(settings) && has_traveling_spheres(settings);
}

/// These are for the rank that owns a part of the domain, and are doubles because they may exceed any integer.
struct Footprint {
  /// What stays on the device.
  double bytes = 0;
  /// What the host needs beside that, until the set-up is done.
  double set_up_bytes = 0;
};

/// That of the fields and the particles.
Footprint footprint_of_grid(const Settings& settings, const Box& part);
/// It tests some ten thousand cells against the walls.
Footprint footprint_of_walls(const Settings& settings, const Box& part);

inline double estimate_bytes(const Settings& settings, const Box& part) {
  return footprint_of_grid(settings, part).bytes + footprint_of_walls(settings, part).bytes;
}

}  // namespace viscolb::detail
