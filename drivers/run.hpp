// Runs a flow to its end, and reports on it.
#pragma once

#include <string>
#include <vector>

#include "flow.hpp"

namespace viscolb::drivers {

std::vector<Option> run_options();

void run(const Command& command, const Arguments& arguments);

}  // namespace viscolb::drivers
