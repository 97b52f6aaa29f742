// Chooses the time step, and takes a plan from the user's unit of time to the lattice's.
#pragma once

#include "case/section.hpp"
#include "flow.hpp"

namespace viscolb::drivers {

/// Sets the plan's units, scales and settling time too, and describes them. Returns the true Reynolds number.
double convert_to_lattice(const Section& root, std::optional<bool> inertia, Plan& plan);

}  // namespace viscolb::drivers
