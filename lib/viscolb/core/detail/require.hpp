// One-line input checks.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string_view>
#include <utility>
#include <viscolb/core/errors.hpp>

namespace viscolb::detail {

template <class... Args>
void require(bool holds, std::string_view reason, const Args&... args) {
  if (!holds) throw InputError(fmt::vformat(reason, fmt::make_format_args(args...)));
}

inline void require_positive(double value, std::string_view name) {
  require(std::isfinite(value) && value > 0, "{} must be positive and finite, not {}", name, value);
}

}  // namespace viscolb::detail
