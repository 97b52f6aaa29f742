// The tables of a case file that say how it is run: the scheme, when it stops, and what it writes.
#pragma once

#include <viscolb/study/detail/case/section.hpp>
#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

/// The command line's options come before the table's keys.
void read_scheme_table(const Section& section, const Arguments& arguments, Plan& plan);

/// The time up to which formulas in t are searched for their peaks, in the user's unit.
double read_horizon(const Section& stop);

/// The run ends once a measurement has passed a level.
struct Goal {
  std::string quantity;
  std::optional<double> above;
  std::optional<double> below;
};

/// The rest need the plan's units.
std::optional<Goal> read_stop(const Section& section, const Words& measurements, bool wants_steady, Plan& plan);
void read_output(const Section& section, Plan& plan);

/// The key of the table `scheme` on which the time step depends, in the units of the fluid as it was read.
std::optional<double> read_added_viscosity(const Section& section, const Arguments& arguments, const Fluid& material);

}  // namespace viscolb::detail::study
