#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <optional>
#include <viscolb/core/detail/execution_space.hpp>
#include <viscolb/core/detail/thread_governor.hpp>
#include <viscolb/core/detail/threads.hpp>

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

/// A user who has started Kokkos knows its rules.
bool is_adopted = false;
thread_local bool has_started_kokkos = false;
/// OpenMP's threads do not survive a fork, and the child would wait for them for ever.
bool is_forked = false;

/// Kokkos starts all of its threads or none. A profiler should see the loops of one thread too.
bool goes_through_kokkos(int threads) {
  if (!may_launch_in_kokkos()) return false;
  if (threads > 1) return threads == max_threads();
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

int max_threads() { return Kokkos::is_initialized() ? HostSpace().concurrency() : 1; }

void adopt_threads(bool follow_load) {
  is_adopted = has_started_kokkos = true;
  pthread_atfork(nullptr, nullptr, [] { is_forked = true; });
  if (follow_load && max_threads() > 1) governor.emplace(max_threads(), usage_now());
}

void release_threads() {
  is_adopted = false;
  governor.reset();
}

bool may_launch_in_kokkos() { return !is_forked && (!is_adopted || has_started_kokkos); }

int choose_threads() {
  if (governor && governor->review_is_due(seconds_now())) governor->review(usage_now());
  return threads_at_work();
}

int threads_at_work() {
  if (is_forked) return 1;
  return governor ? governor->threads() : max_threads();
}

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
