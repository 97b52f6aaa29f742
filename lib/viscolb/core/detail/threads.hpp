// The host's threads. No result depends on their number, so it may follow the machine's load.
#pragma once

#include <functional>
#include <string>

namespace viscolb::detail {

/// The number of threads that Kokkos has started, or 1 if it has not.
int max_threads();

/// For the thread that has just started Kokkos. With `follow_load`, loops give up threads while other programs compete
/// for the cores.
void adopt_threads(bool follow_load);
void release_threads();

/// Kokkos's OpenMP backend serves only the thread that started it. On any other, loops use OpenMP itself.
bool may_launch_in_kokkos();

/// The number for the next loop.
int choose_threads();
/// The number that choose_threads() last gave.
int threads_at_work();

/// Calls body(thread) for each thread below `threads`. The body must not throw.
void on_each_thread(const char* label, int threads, const std::function<void(int)>& body);
/// The same, returning the largest result, or 0.
double max_over_threads(const char* label, int threads, const std::function<double(int)>& body);

}  // namespace viscolb::detail
