// Subcycling: when the stress is advanced, and by how much.
//
// The stress changes over thousands of steps, so it is advanced only once in an interval of several. It leapfrogs the
// solvent: it always stands at the middle of the interval during which its force acts. The particles' cells are
// remapped at the same steps, also in a Newtonian fluid.
#pragma once

#include <algorithm>
#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

class StressClock {
 public:
  explicit StressClock(const Scheme& scheme)
      : automatic_(!scheme.stress_interval),
        longest_automatic_(scheme.longest_stress_interval),
        interval_(scheme.stress_interval.value_or(shortest_automatic)),
        end_(std::max((interval_ + 1) / 2, std::min(interval_, 2))) {}

  int interval() const { return interval_; }

  double stress_time() const { return stress_time_; }

  /// From the start of an interval to its middle.
  double half_interval() const { return (interval_ - 1) / 2.0; }

  /// The steps still to do in this interval, once `step` are done.
  Index steps_left(Index step) const { return end_ - step; }

  bool is_at_start(Index step) const { return step > 0 && steps_left(step) == interval_; }

  /// A flow that has just started changes fastest, so the first reviews come closest together.
  bool review_is_due(Index step) const { return automatic_ && step >= next_review_; }

  void review(Index step, double longest_safe_interval) {
    constexpr Index longest_between_reviews = 128;
    next_review_ = step + std::min(step / 4, longest_between_reviews);
    // Round settings give a limit that is a whole number, and its last bit must not decide.
    constexpr double nudge = 1 + 1e-9;
    const double longest =
        std::min({nudge * longest_safe_interval, 2.0 * interval_, static_cast<double>(longest_automatic_)});
    // Odd, because the lattice has staggered modes, which a force that is renewed at even steps would excite.
    const int odd = longest >= 1 ? (static_cast<int>(longest) - 1) / 2 * 2 + 1 : 1;
    interval_ = std::max(odd, shortest_automatic);
  }

  /// Starts the next interval, and returns the time by which the stress must advance to reach its middle.
  double start_interval(Index step) {
    end_ = step + interval_;
    const double previous_time = stress_time_;
    stress_time_ = static_cast<double>(step) + half_interval();
    return stress_time_ - previous_time;
  }

  void review_soon() { next_review_ = 0; }

  void skip(Index steps) {
    end_ += steps;
    stress_time_ += static_cast<double>(steps);
  }

  void transfer(Archive& archive) { archive.scalars("stress_clock", interval_, end_, next_review_, stress_time_); }

 private:
  /// The velocity is averaged over the last two steps of an interval.
  static constexpr int shortest_automatic = 2;

  bool automatic_;
  int longest_automatic_;
  int interval_;
  Index end_;
  Index next_review_ = 0;
  double stress_time_ = 0;
};

}  // namespace viscolb::detail
