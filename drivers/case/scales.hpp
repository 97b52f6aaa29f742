// The length and the speed that a case is likely to have, from its geometry and from what drives it.
#pragma once

#include <viscolb/simulation/settings.hpp>

namespace viscolb::drivers {

/// In cells: the hydraulic diameter of the narrowest opening, or else the narrowest width between closed faces.
double typical_length(const Settings& settings);

/// The fastest mean speed that any driving would cause up to the time `horizon`. It is 0 if nothing drives the flow.
double typical_speed(const Settings& settings, double length, double horizon);

/// The time in which the fastest driving changes by its own size. It is infinite if all is steady.
double driving_time(const Settings& settings, double horizon);

/// The slowest decay time that the flow is likely to have. The settings must be in lattice units.
double settling_time(const Settings& settings, double length);

/// The cells that touch an opening, and are not in a wall.
std::vector<Cell> cells_at_opening(const Settings& settings, Face face, const std::optional<Shape>& region);

}  // namespace viscolb::drivers
