// From a flow's plan to a simulation.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

/// An InputError names the case file, or the options that are likeliest to help. `extra_bytes_per_cell` is what the
/// output needs on the host beyond the standard fields.
Simulation set_up(const Plan& plan, const Arguments& options, const Communicator& communicator,
                  double extra_bytes_per_cell);

/// The checks of set_up() that need no grid.
void check_set_up(const Plan& plan, const Arguments& options, const Communicator& communicator);

/// A warning, where single precision is too coarse for the stress.
std::optional<std::string> note_on_lost_increments(const Settings& settings);

}  // namespace viscolb::detail::study
