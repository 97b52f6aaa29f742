// Closed-form solutions to compare with.
#pragma once

#include <functional>

namespace viscolb::detail {

/// Plane Poiseuille flow of an Oldroyd-B fluid, started from rest (Waters & King 1970).
struct StartupChannel {
  double width;
  double force;
  double solvent_viscosity;
  /// Zero for a Newtonian fluid, whose relaxation time then does not matter.
  double polymer_viscosity;
  double relaxation_time;

  double steady_center_speed() const;
  double center_speed(double time) const;
  /// The time in which the slowest mode decays by 1/e.
  double decay_time() const;
};

/// The steady speed in the middle of a force-driven channel, for a fluid whose stress rises with the shear rate.
double channel_center_speed(double width, double force, double wall_rate,
                            const std::function<double(double shear_rate)>& viscosity);

}  // namespace viscolb::detail
