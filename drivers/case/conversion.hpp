// Takes a case that has been read to lattice units, and says how.
#pragma once

#include "case/section.hpp"
#include "flow.hpp"

namespace viscolb::drivers {

/// Sets the plan's units, scales and settling time, whether it has inertia, and the longest stress interval that its
/// driving allows. `inertia` is the user's choice, if there is one.
void convert_to_lattice(const Section& units_table, std::optional<bool> inertia, Plan& plan);

}  // namespace viscolb::drivers
