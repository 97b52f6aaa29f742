// Finds the walls that a periodic face cuts off, so that they do not come back in on the other side.
#pragma once

#include "case/section.hpp"
#include "case/wall_finder.hpp"

namespace viscolb::drivers {

void note_periodic_cuts(const Settings& settings, CaseContext& context);

}  // namespace viscolb::drivers
