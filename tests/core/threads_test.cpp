#include <viscolb/core/detail/cores.hpp>
#include <viscolb/core/detail/thread_governor.hpp>

#include "support/catch.hpp"

using namespace viscolb::detail;

namespace {

/// A scheduler that shares the cores evenly among all threads that want one.
struct SharedMachine {
  int cores;
  ProcessUsage usage{};
  ThreadGovernor governor{cores, usage};

  /// The mean number of threads that worked. None does while one of them lacks a core.
  double run(double seconds, int other_threads, double share_asleep = 0) {
    constexpr double tick = 0.005;
    double work = 0;
    for (const double end = usage.seconds + seconds; usage.seconds < end; usage.seconds += tick) {
      const int threads = governor.threads();
      const int excess = std::max(threads + other_threads - cores, 0);
      usage.cpu_seconds += (1 - share_asleep) * tick * threads * (1 - 1.0 * excess / (threads + other_threads));
      usage.preemptions += excess;
      work += excess == 0 || threads == 1 ? tick * threads : 0;
      if (governor.review_is_due(usage.seconds)) governor.review(usage);
    }
    return work / seconds;
  }
};

}  // namespace

TEST_CASE("threads give way to other programs, and come back", "[core]") {
  const auto [cores, others] = GENERATE(table<int, int>({{2, 1}, {2, 2}, {8, 1}, {8, 5}, {64, 1}, {64, 40}, {4, 9}}));
  CAPTURE(cores, others);
  SharedMachine machine{cores};
  CHECK(machine.run(5, 0) == Approx(cores).epsilon(0.002));
  CHECK(machine.run(20, others) > 0.9 * std::max(cores - others, 1));
  machine.run(6, 0);
  CHECK(machine.governor.threads() == cores);
}

TEST_CASE("threads that sleep, or meet a program that soon ends, are all kept", "[core]") {
  SharedMachine machine{8};
  CHECK(machine.run(5, 0, 0.7) == Approx(8).epsilon(0.002));
  machine.run(0.004, 8);
  CHECK(machine.run(1, 0) == Approx(8).epsilon(0.01));
}

TEST_CASE("ranks divide the cores that they may run on", "[core]") {
  const Cores four{4, 5, 6, 7};
  CHECK(threads_of_rank({four}, 0) == 4);
  CHECK(threads_of_rank({four, four}, 1) == 2);
  CHECK(threads_of_rank({four, four, {0, 1, 2}}, 2) == 3);
  CHECK(threads_of_rank(std::vector<Cores>(3, {0, 1, 2, 3, 4, 5}), 0) == 2);
  CHECK(threads_of_rank(std::vector<Cores>(5, four), 0) == 1);
}
