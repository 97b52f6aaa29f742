// The command that runs a case file.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

Command case_command();

class Observer;
/// Of a flow that case_command() has made.
const Observer& observer_of(const Flow& flow);

}  // namespace viscolb::detail::study
