// From a command line to a finished run. All return the exit status.
#pragma once

#include <viscolb/study/detail/flow.hpp>

#include "cli/parser.hpp"

namespace viscolb::drivers {

Syntax syntax_of(const Command& command);
Syntax resume_syntax();
Syntax rheometer_syntax();

int start(const Command& command, const Arguments& arguments, const Communicator& communicator);
int resume(const std::vector<Command>& commands, const Arguments& arguments, const Communicator& communicator);
int show_fluid(const Arguments& arguments, const Communicator& communicator);

}  // namespace viscolb::drivers
