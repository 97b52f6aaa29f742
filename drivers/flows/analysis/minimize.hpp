// The minimum of a function of one variable.
#pragma once

#include <algorithm>

namespace viscolb::detail {

/// Scans the range in `samples` steps, and then narrows in on the lowest sample by golden sections.
template <class Function>
double argmin(const Function& function, double lower, double upper, int samples) {
  const double spacing = (upper - lower) / samples;
  double best = lower;
  double lowest = function(lower);
  for (int i = 1; i <= samples; ++i) {
    const double x = lower + i * spacing;
    if (const double value = function(x); value < lowest) {
      lowest = value;
      best = x;
    }
  }
  constexpr double golden = 0.6180339887498949;
  constexpr int sections = 40;
  double a = std::max(lower, best - spacing);
  double b = std::min(upper, best + spacing);
  for (int i = 0; i < sections; ++i) {
    const double left = b - golden * (b - a);
    const double right = a + golden * (b - a);
    if (function(left) < function(right)) {
      b = right;
    } else {
      a = left;
    }
  }
  return (a + b) / 2;
}

}  // namespace viscolb::detail
