// For single numbers, the operations that a pack has. They need no backend, and work on the host and in kernels.
#pragma once

#include <cmath>
#include <viscolb/core/detail/portability.hpp>

namespace viscolb::detail {

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

VISCOLB_INLINE double select(bool condition, double a, double b) { return condition ? a : b; }
VISCOLB_INLINE float select(bool condition, float a, float b) { return condition ? a : b; }
VISCOLB_INLINE double min(double a, double b) { return a < b ? a : b; }
VISCOLB_INLINE float min(float a, float b) { return a < b ? a : b; }
VISCOLB_INLINE int min(int a, int b) { return a < b ? a : b; }
VISCOLB_INLINE double max(double a, double b) { return a > b ? a : b; }
VISCOLB_INLINE float max(float a, float b) { return a > b ? a : b; }
VISCOLB_INLINE int max(int a, int b) { return a > b ? a : b; }

}  // namespace viscolb::detail
