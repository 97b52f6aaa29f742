// The host's threads. No result depends on their number, so it may follow the machine's load.
#pragma once

#include <functional>
#include <string>

namespace viscolb::detail {

/// Those that Kokkos has started, or 1 if it has not.
int most_threads();

/// From now on, loops give up threads while other programs compete for the cores. Otherwise they take all.
void let_threads_follow_load(bool follow);

/// The number for the next loop.
int choose_threads();
/// The last choice.
int threads_at_work();

/// Calls body(thread) for each thread below `threads`. The body must not throw.
void on_each_thread(const char* label, int threads, const std::function<void(int)>& body);
/// The same, returning the largest result, or 0.
double max_over_threads(const char* label, int threads, const std::function<double(int)>& body);

}  // namespace viscolb::detail
