#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <optional>
#include <viscolb/core/execution_space.hpp>
#include <viscolb/core/thread_governor.hpp>
#include <viscolb/core/threads.hpp>

namespace viscolb::detail {
namespace {

using HostSpace = std::conditional_t<on_gpu, Kokkos::DefaultHostExecutionSpace, Space>;
using OnePerThread = Kokkos::RangePolicy<HostSpace, Kokkos::IndexType<int>>;

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

ProcessUsage usage_now() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto seconds_of = [](const timeval& time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return {seconds_now(), seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime), static_cast<double>(usage.ru_nivcsw)};
}

std::optional<ThreadGovernor> governor;

/// Kokkos starts all of its threads or none. A profiler should see the loops of one thread too.
bool goes_through_kokkos(int threads) {
  if (threads > 1) return threads == most_threads();
  return Kokkos::Profiling::profileLibraryLoaded() && Kokkos::is_initialized();
}

double max_over_some_threads(int threads, const std::function<double(int)>& body) {
  double largest = 0;
  if (threads == 1) return std::max(largest, body(0));
#ifdef VISCOLB_BACKEND_OPENMP
#pragma omp parallel for num_threads(threads) reduction(max : largest)
#endif
  for (int thread = 0; thread < threads; ++thread) largest = std::max(largest, body(thread));
  return largest;
}

}  // namespace

int most_threads() { return Kokkos::is_initialized() ? HostSpace().concurrency() : 1; }

void let_threads_follow_load(bool follow) {
  governor.reset();
  if (follow && most_threads() > 1) governor.emplace(most_threads(), usage_now());
}

int choose_threads() {
  if (governor && governor->review_is_due(seconds_now())) governor->review(usage_now());
  return threads_at_work();
}

int threads_at_work() { return governor ? governor->threads() : most_threads(); }

void on_each_thread(const char* label, int threads, const std::function<void(int)>& body) {
  if (goes_through_kokkos(threads)) {
    Kokkos::parallel_for(label, OnePerThread(0, threads), [&](int thread) { body(thread); });
  } else {
    max_over_some_threads(threads, [&](int thread) { return body(thread), 0.0; });
  }
}

double max_over_threads(const char* label, int threads, const std::function<double(int)>& body) {
  if (!goes_through_kokkos(threads)) return max_over_some_threads(threads, body);
  double largest = 0;
  Kokkos::parallel_reduce(
      label, OnePerThread(0, threads), [&](int thread, double& own) { own = std::max(own, body(thread)); },
      Kokkos::Max<double>(largest));
  return std::max(largest, 0.0);
}

}  // namespace viscolb::detail
