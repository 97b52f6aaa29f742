// The signals that make a run stop early, with a checkpoint.
#pragma once

#include <optional>
#include <string>
#include <viscolb/core/communicator.hpp>

namespace viscolb::drivers {

/// From now on SIGTERM, SIGINT and SIGUSR1 only ask the run to stop. A second SIGINT kills it.
void catch_stop_signals();

/// The name of one that any rank has caught. All must ask together.
std::optional<std::string> caught_signal(const Communicator& communicator);

}  // namespace viscolb::drivers
