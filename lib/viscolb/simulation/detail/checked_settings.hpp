// Users' functions can only be checked where they are called, so the engine gets copies that check themselves.
#pragma once

#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

/// The settings must be valid otherwise.
Settings with_checked_functions(Settings settings);

}  // namespace viscolb::detail
