// The length and the speed that a case is likely to have, from its geometry and from what drives it.
#pragma once

#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail::study {

/// In cells: the hydraulic diameter of the narrowest opening, or else the narrowest width between closed faces, or
/// in a periodic box the wavelength of its force.
double typical_length(const Settings& settings, bool has_format_1_rules);

/// The fastest mean speed that any driving would cause at one of the times. It is 0 if nothing drives the flow. By the
/// rules of format 1, pressures count from the first outlet's alone, and a force that the walls bear counts too.
double typical_speed(const Settings& settings, double length, const std::vector<double>& times,
                     bool has_format_1_rules);

/// The pressure that a uniform force builds up where it has no way to drive a flow, as weight does in a tank.
double hydrostatic_pressure(const Settings& settings);

/// The share of the peak speed that acts for as long as the polymer remembers. It is below one if the driving is a
/// pulse.
double sustained_share(const Settings& settings, double length, std::vector<double> times);

double largest_initial_stress(const Settings& settings);
/// The speed that gradients of the initial stress may cause.
double speed_from_initial_stress(const Settings& settings, double length);

/// The time in which the fastest driving changes by its own size. It is infinite if all is steady.
double driving_time(const Settings& settings, double horizon);

/// The slowest decay time that the flow is likely to have. The settings must be in lattice units.
double settling_time(const Settings& settings, double length, double speed);

double longest_extent(const Domain& domain);

/// The steps by which the outflow lags behind the inflow at a lattice viscosity of one. It is 0 without an outlet.
double filling_steps(const Settings& settings);

/// The cells that touch an opening, and are not in a wall.
std::vector<Cell> cells_at_opening(const Settings& settings, Face face, const std::optional<Shape>& region);

}  // namespace viscolb::detail::study
