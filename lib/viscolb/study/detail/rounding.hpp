// Round settings give numbers that lie exactly on a threshold, where their last bit would decide.
#pragma once

#include <cmath>

namespace viscolb::detail::study {

/// For a limit above 0.
inline bool exceeds(double value, double limit) { return value > limit * (1 + 1e-9); }

inline double rounded_down(double value) { return std::floor(value * (1 + 1e-9)); }

}  // namespace viscolb::detail::study
