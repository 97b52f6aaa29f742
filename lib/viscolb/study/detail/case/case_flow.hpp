// The command that runs a case file.
#pragma once

#include <viscolb/study/detail/flow.hpp>
#include <viscolb/study/detail/rheometer/material_functions.hpp>

namespace viscolb::detail::study {

Command case_command();

/// Those of case_command(). A case that is given as text goes into the surroundings' files.
Arguments arguments_of(const Case& input, Surroundings& surroundings);

/// A case that has no domain is read as far as its fluid.
CaseFluid read_case_fluid(const Arguments& arguments, Surroundings& surroundings);

class Observer;
/// Of a flow that case_command() has made.
const Observer& observer_of(const Flow& flow);

}  // namespace viscolb::detail::study
