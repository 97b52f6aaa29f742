// What a run must resolve if its course in time is wanted, and not only the state in which it ends.
//
// Three things lag behind the true flow: the stress, by half its interval; the momentum of a fluid whose density has
// been raised; and the pressure, since the lattice fluid is compressible. Each gets a share of an error of 1 %.
#pragma once

#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/case/time_course.hpp>

namespace viscolb::detail::study {

/// Lengths are in cells, and times in the user's unit.
class Transient {
 public:
  /// `duration` is that of the run, and `row_spacing` that of the series, where the user has given them.
  Transient(const Settings& settings, const std::vector<TimeCourse>& courses, double length, double shear_rate,
            std::optional<double> duration, double row_spacing);

  double longest_stress_interval() const;
  /// The most by which the density may be multiplied.
  double highest_factor() const;
  /// With the density raised by this factor at most.
  double longest_step(double factor) const;

  /// By what share the raised density makes the flow lag, under smooth driving.
  double inertial_error(double factor) const;
  /// The time that the flow may take to follow a jump.
  double allowed_settling() const;
  /// The viscosity that damps the elastic waves which a raised density makes slow, if the solvent has too little.
  std::optional<AddedViscosity> damping() const { return damping_; }

 private:
  /// That of the smooth driving.
  double time_scale_ = HUGE_VAL;
  /// The earliest time after a jump, or after the start, at which the flow should be right.
  double first_look_ = HUGE_VAL;
  /// What the polymer's answer to a jump may lag by.
  double elastic_lag_ = HUGE_VAL;
  /// The true fluid's lag behind smooth driving, and its slowest decay.
  double viscous_lag_;
  double viscous_decay_;
  /// The same for its elastic waves, with a margin for their height.
  double ringing_decay_;
  std::optional<AddedViscosity> damping_;
  double extent_;
  double viscosity_;
  /// Of the stress, or of the force that holds a flow rate.
  double min_steps_per_update_;
  /// The lag of the outflow behind the inflow, in steps, per lattice viscosity.
  double filling_;
};

}  // namespace viscolb::detail::study
