// The command that runs a case file.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

Command case_command();

}  // namespace viscolb::detail::study
