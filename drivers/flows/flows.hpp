// The built-in flows. Each is a command of the program.
#pragma once

#include <viscolb/study/detail/flow.hpp>

#include "cli/names.hpp"

namespace viscolb::drivers {

Command poiseuille_command();
Command couette_command();
Command cavity_command();
Command four_roll_command();
Command cylinder_command();
Command contraction_command();
Command towed_command();
Command sheared_command();
Command sphere_command();
Command squirmer_command();
Command snowman_command();
Command suspension_command();

template <class SomeFlow>
std::unique_ptr<Flow> make_flow(const Arguments& arguments, Surroundings& /*surroundings*/) {
  return std::make_unique<SomeFlow>(arguments);
}

}  // namespace viscolb::drivers
