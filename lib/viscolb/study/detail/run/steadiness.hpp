// Decides when a flow has stopped changing.
#pragma once

#include <deque>
#include <vector>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail::study {

/// Watches a few results over a window of steps that should be about the slowest decay time of the flow. What they
/// vary within it is then about what is left of their error, whether they creep or oscillate.
class Steadiness {
 public:
  explicit Steadiness(Index window) : window_(window) {}

  /// A value's range is measured against its latest scale. One whose scale is 0 does not count.
  void add(Index step, std::vector<double> values, const std::vector<double>& scales);

  /// The widest range of any value within the last window; infinite until a whole window has been seen.
  double variation() const;

  /// A forecast of the steps until the variation falls to the tolerance, from how fast it has been falling.
  double steps_until(double tolerance) const;

 private:
  struct Sample {
    Index step;
    std::vector<double> values;
    double variation;
  };

  double widest_range(const std::vector<double>& scales) const;

  Index window_;
  std::deque<Sample> samples_;
};

}  // namespace viscolb::detail::study
