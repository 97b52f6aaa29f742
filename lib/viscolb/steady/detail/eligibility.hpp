// Which flows have a steady state that can be searched for.
#pragma once

#include <string>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

/// One sphere that settles or swims straight through a periodic box is steady in its own frame, even if it spins. This
/// holds it there, and lets the fluid pass. It is empty for all other flows.
std::optional<Settings> in_own_frame(const Settings& settings);

/// Why only a march can find the steady state, if that is so. The flow's shear rates are about this one.
std::optional<std::string> need_for_march(const Settings& settings, double shear_rate);

}  // namespace viscolb::detail
