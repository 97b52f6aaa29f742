// The range that a number from the user must lie in.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <string>

namespace viscolb::detail {

struct Interval {
  static constexpr double endless = std::numeric_limits<double>::infinity();

  double lower = -endless;
  double upper = endless;
  bool includes_lower = false;
  bool includes_upper = false;

  static Interval above(double lower) { return {lower, endless, false, false}; }
  static Interval from(double lower) { return {lower, endless, true, false}; }
  static Interval open(double lower, double upper) { return {lower, upper, false, false}; }
  static Interval closed(double lower, double upper) { return {lower, upper, true, true}; }
  static Interval half_open(double lower, double upper) { return {lower, upper, true, false}; }

  bool contains(double value) const {
    return (includes_lower ? value >= lower : value > lower) && (includes_upper ? value <= upper : value < upper);
  }

  /// As in "a whole number of at least 1".
  std::string describe(bool is_whole) const {
    std::string text = is_whole ? "a whole number" : "a finite number";
    if (std::isfinite(lower)) text += fmt::format(" {} {:g}", includes_lower ? "of at least" : "above", lower);
    if (std::isfinite(upper)) text += fmt::format(" and {} {:g}", includes_upper ? "at most" : "below", upper);
    return text;
  }
};

}  // namespace viscolb::detail
