// From the user's time to the lattice's.
//
// A true micro-flow has so low a Reynolds number that a step would be far too short to afford. So the simulated fluid
// may be denser than the true one, which raises Re and leaves viscosity, elasticity and all forces as they are.
#pragma once

#include <optional>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/study/detail/case/transient.hpp>

namespace viscolb::detail::study {

struct TimeStepRequest {
  /// In cells, and in cells a second.
  double length;
  double speed;
  double driving_time;
  /// The Reynolds number is not raised beyond this.
  double max_reynolds;
  /// The total viscosity that the lattice should have, where the other limits allow it.
  double lattice_viscosity;
  std::optional<double> time_step;
  /// What a transient allows: the factor on the density, and the step at a given factor.
  double highest_factor = HUGE_VAL;
  std::function<double(double factor)> longest_step = {};
  /// Whether the density of a fluid that nothing drives may be raised as far as is useful.
  bool is_free_at_rest = false;
  double hydrostatic_pressure = 0;
  ExpectedFlow flow{};
};

struct TimeStep {
  double seconds = 1;
  /// The simulated density over the true one, which is also the factor on Re.
  double density_factor = 1;
};

/// It is 1, or less for a solvent that thins so much that its viscosity at rest would be slow to settle.
double best_lattice_viscosity(const Fluid& material, double length, double speed);

/// The fluid must have its times in seconds, its lengths in cells, and a density of one.
TimeStep choose_time_step(const Fluid& material, const TimeStepRequest& request);

/// Takes settings in those units to the lattice's.
void convert_to_steps(Settings& settings, ExpectedFlow& flow, const TimeStep& step);

}  // namespace viscolb::detail::study
