// The paper's two extrapolations of a settling speed: to long times, and to an infinite box.
#pragma once

#include <vector>

namespace viscolb::detail {

struct Estimate {
  double value;
  double error;
};

struct Reading {
  double at;
  double value;
  double error = 0;
};

/// The limit of a + b exp(−t/T), fitted to readings in rising order of time. Successive readings are far from
/// independent, so the error is not the fit's formal one: it is the scatter, together with how far the limit moves
/// when the first half of the readings is left out. With too few to fit, it is the last value and their range.
Estimate limit_in_time(const std::vector<Reading>& readings);

/// The value at 0 of a straight line through two or more readings. The error is that which theirs cause, together
/// with that from their scatter about the line.
Estimate intercept(const std::vector<Reading>& readings);

}  // namespace viscolb::detail
