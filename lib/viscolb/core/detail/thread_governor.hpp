// Chooses how many threads to run on a machine that other programs use too.
//
// Every loop ends when its last thread does. If one has to share its core, the rest spin through that core's time
// slices, and the run is far slower than on one thread. So threads that the scheduler keeps waiting are given up. They
// are tried again after a while, which doubles with each failure.
#pragma once

#include <algorithm>
#include <cmath>

namespace viscolb::detail {

/// Wall time and what getrusage() reports, each counted from a fixed moment.
struct ProcessUsage {
  double seconds;
  double cpu_seconds;
  /// Involuntary context switches.
  double preemptions;
};

class ThreadGovernor {
 public:
  ThreadGovernor(int max_threads, const ProcessUsage& usage)
      : max_threads_(max_threads), threads_(max_threads), last_(usage) {}

  int threads() const { return threads_; }

  bool review_is_due(double seconds) const { return seconds - last_.seconds >= seconds_between_reviews; }

  void review(const ProcessUsage& usage) {
    const double missing = missing_cores(usage);
    last_ = usage;
    if (missing > tolerated_missing_cores) {
      give_way(missing);
    } else {
      take_more();
    }
  }

 private:
  static constexpr double seconds_between_reviews = 0.025;
  static constexpr double tolerated_missing_cores = 0.2;
  static constexpr double shortest_pause = 0.25;
  static constexpr double longest_pause = 4;

  /// Threads also lose time by sleeping, while one of them writes a file. Only what preemption can explain counts.
  double missing_cores(const ProcessUsage& usage) const {
    constexpr double longest_time_slice = 0.005;
    const double elapsed = usage.seconds - last_.seconds;
    const double lost = threads_ * elapsed - (usage.cpu_seconds - last_.cpu_seconds);
    return std::min(lost, longest_time_slice * (usage.preemptions - last_.preemptions)) / elapsed;
  }

  void give_way(double missing) {
    if (on_trial_ > 0) {
      threads_ -= on_trial_;
      if (on_trial_ == 1) pause_ = std::min(2 * pause_, longest_pause);
    } else if (was_starved_) {
      // A single starved interval may be only a short-lived program, so this takes two in a row.
      threads_ = std::max(1, threads_ - static_cast<int>(std::ceil(missing - tolerated_missing_cores)));
    }
    was_starved_ = on_trial_ == 0 && !was_starved_;
    on_trial_ = 0;
    next_trial_ = last_.seconds + pause_;
  }

  void take_more() {
    was_starved_ = false;
    // The threads on trial may have met only a gap in the other programs' work.
    constexpr double length_of_trial = 3 * seconds_between_reviews;
    if (last_.seconds < next_trial_) return;
    if (on_trial_ > 0) pause_ = shortest_pause;
    on_trial_ = std::min(std::max(2 * on_trial_, 1), max_threads_ - threads_);
    threads_ += on_trial_;
    next_trial_ = last_.seconds + length_of_trial;
  }

  int max_threads_;
  int threads_;
  /// How many of the threads have only just been added.
  int on_trial_ = 0;
  bool was_starved_ = false;
  double pause_ = shortest_pause;
  double next_trial_ = 0;
  ProcessUsage last_;
};

}  // namespace viscolb::detail
