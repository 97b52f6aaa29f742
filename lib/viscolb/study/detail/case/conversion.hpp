// Chooses the time step, and takes a plan from the user's unit of time to the lattice's.
#pragma once

#include <viscolb/study/detail/case/section.hpp>
#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

/// Sets the plan's units, scales and settling time too, and describes them. Returns the true Reynolds number.
double convert_to_lattice(const Section& root, std::optional<bool> inertia, std::optional<double> added_viscosity,
                          Plan& plan);

}  // namespace viscolb::detail::study
