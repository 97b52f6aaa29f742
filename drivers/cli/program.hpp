// What surrounds the body of a program: the ranks, and the way in which it ends.
#pragma once

#include <functional>
#include <string>
#include <viscolb/core/communicator.hpp>

namespace viscolb::drivers {

/// Runs the body on every rank, prints what it throws, and returns the exit status. Only the first rank is heard.
int run_program(const std::string& program, const std::function<int(const Communicator&)>& body);

}  // namespace viscolb::drivers
