#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/signal.hpp>

namespace viscolb {

Signal ramp(double duration) {
  detail::require_positive(duration, "the duration of a ramp");
  return [=](double time) { return (1 - std::cos(detail::pi * std::clamp(time / duration, 0.0, 1.0))) / 2; };
}

Signal oscillation(double period, double amplitude, double mean) {
  detail::require_positive(period, "the period of an oscillation");
  detail::require(std::isfinite(amplitude + mean), "the amplitude and mean of an oscillation must be finite");
  return [=](double time) { return mean + amplitude * std::sin(2 * detail::pi * time / period); };
}

}  // namespace viscolb
