// What makes a run stop early, with a checkpoint: a signal, or the limit on its wall time.
#pragma once

#include <optional>
#include <string>
#include <viscolb/core/communicator.hpp>

namespace viscolb::drivers {

/// From now on SIGTERM, SIGINT and SIGUSR1 only ask the run to stop. A second SIGINT kills it.
void catch_stop_signals();

/// Since the program started.
double wall_seconds();

/// What any rank has seen, in words. All must ask together.
std::optional<std::string> interruption(const Communicator& communicator, double most_seconds);

}  // namespace viscolb::drivers
