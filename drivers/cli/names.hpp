// The programs are built from the study library's parts, and use their names as their own.
#pragma once

#include <viscolb/study/detail/arguments.hpp>

namespace viscolb::drivers {

using namespace detail::study;
using detail::Interval;

}  // namespace viscolb::drivers
