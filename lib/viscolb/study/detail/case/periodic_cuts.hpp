// Finds the walls that a periodic face cuts off, so that they do not come back in on the other side.
#pragma once

#include <viscolb/study/detail/case/section.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>

namespace viscolb::detail::study {

void note_periodic_cuts(const Settings& settings, CaseContext& context);

}  // namespace viscolb::detail::study
