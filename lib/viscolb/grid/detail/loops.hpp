// The loops that every kernel runs in. With the pack and the cell set, they hold all that differs between backends.
#pragma once

#include <string>
#include <type_traits>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/core/detail/pack.hpp>

#ifdef VISCOLB_DEVICE_COMPILER
#include <viscolb/core/detail/execution_space.hpp>
#endif

namespace viscolb::detail {

template <class Kernel>
constexpr bool seeks_maximum = !std::is_invocable_v<Kernel, Index>;

/// How many blocks a GPU must be able to hold at once. Two leave each thread 128 registers.
template <class Kernel>
inline constexpr unsigned resident_blocks = 1;

template <class Kernel>
__attribute__((flatten, noinline)) double run_items(const void* kernel, Index begin, Index end) {
  // SIMD stores may alias anything but a local, so only a copy keeps the kernel's constants in registers.
  const std::conditional_t<on_gpu, const Kernel&, Kernel> local = *static_cast<const Kernel*>(kernel);
  double largest = 0;
  for (Index item = begin; item < end; ++item) {
    if constexpr (seeks_maximum<Kernel>) {
      local(item, largest);
    } else {
      local(item);
    }
  }
  return largest;
}

template <class Kernel>
double launch(const char* label, Index count, [[maybe_unused]] Index work, const Kernel& kernel) {
  static_assert(std::is_trivially_copyable_v<Kernel>,
                "a kernel holds numbers and pointers to the device, and no Array");
  if (count == 0) return 0;
#ifdef VISCOLB_DEVICE_COMPILER
  double largest = 0;
  if constexpr (seeks_maximum<Kernel>) {
    Kokkos::parallel_reduce(label, Range<>(0, count), kernel, Kokkos::Max<double>(largest));
  } else {
    Kokkos::parallel_for(label, Range<resident_blocks<Kernel>>(0, count), kernel);
  }
  return max(largest, 0.0);
#else
  return launch_on_host(label, count, work, {run_items<Kernel>, &kernel, sizeof kernel, seeks_maximum<Kernel>});
#endif
}

/// Calls kernel(item) for each item in [0, count), in any order, and on a GPU at some later time. `work` is the cost of
/// the loop in list items.
template <class Kernel>
void for_each_item(const char* label, Index count, Index work, const Kernel& kernel) {
  launch(label, count, work, kernel);
}

template <class Kernel>
void for_each_item(const char* label, Index count, const Kernel& kernel) {
  launch(label, count, count, kernel);
}

/// Calls kernel(item, largest) for each item, waits, and returns the largest value that any left there, or 0.
template <class Kernel>
double max_over_items(const char* label, Index count, Index work, const Kernel& kernel) {
  return launch(label, count, work, kernel);
}

}  // namespace viscolb::detail
