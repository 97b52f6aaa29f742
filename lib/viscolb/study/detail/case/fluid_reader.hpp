// The table of a case file that holds the fluid. Lengths are in cells, but time is still in the user's unit.
#pragma once

#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {

/// Also sets the context's density. A thinning law that is given no cap has an infinite one, until cap_viscosity().
void read_fluid(const Section& section, Settings& settings);

/// Sets a missing cap from the shear rate at the flow's walls, or from the law alone if that is 0.
void cap_viscosity(Fluid& material, double shear_rate);

std::string describe_fluid(const Fluid& material, const Units& units);

}  // namespace viscolb::detail::study
