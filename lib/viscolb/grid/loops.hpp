// The loops that every kernel runs in. With the pack, they hold all that differs between backends.
#pragma once

#include <string>
#include <type_traits>
#include <viscolb/core/array.hpp>
#include <viscolb/core/pack.hpp>

namespace viscolb::detail {

using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>;

/// A CPU thread's part of a loop: the items from `begin` up to `end`. A loop that seeks a maximum returns it.
using Share = double (*)(const void* kernel, Index begin, Index end);

/// Gives each thread one share, and returns the largest result. `work` is the cost of the loop in list items.
/// All CPU kernels pass through this one Kokkos loop, so that each is compiled once and not once per policy path.
double run_shares(const std::string& label, Index count, Index work, Share share, const void* kernel);

template <class Kernel>
__attribute__((flatten)) double run_items(const void* kernel, Index begin, Index end) {
  // SIMD stores may alias anything but a local, so only a copy keeps the kernel's constants in registers.
  const Kernel local = *static_cast<const Kernel*>(kernel);
  double largest = 0;
  for (Index item = begin; item < end; ++item) {
    if constexpr (std::is_invocable_v<Kernel, Index>) {
      local(item);
    } else {
      local(item, largest);
    }
  }
  return largest;
}

/// Calls kernel(item) for each item in [0, count).
template <class Kernel>
void for_each_item(const std::string& label, Index count, Index work, const Kernel& kernel) {
  if (count == 0) return;
  if constexpr (on_gpu) {
    Kokkos::parallel_for(label, Range(0, count), kernel);
  } else {
    run_shares(label, count, work, run_items<Kernel>, &kernel);
  }
}

template <class Kernel>
void for_each_item(const std::string& label, Index count, const Kernel& kernel) {
  for_each_item(label, count, count, kernel);
}

/// Calls kernel(item, largest) for each item, and returns the largest value that any left there, or 0.
template <class Kernel>
double max_over_items(const std::string& label, Index count, [[maybe_unused]] Index work, const Kernel& kernel) {
  if constexpr (on_gpu) {
    double largest = 0;
    Kokkos::parallel_reduce(label, Range(0, count), kernel, Kokkos::Max<double>(largest));
    return max(largest, 0.0);
  } else {
    return run_shares(label, count, work, run_items<Kernel>, &kernel);
  }
}

/// Consecutive cells of one row. `first` is aligned as the layout's rows are.
struct Span {
  Index first;
  Index length;
};

/// A GPU gives each span one warp, whose threads then read consecutive addresses.
constexpr int warp_cells = 32;

/// The cells that a bulk kernel visits, in the order in which it visits them.
struct CellSet {
  Array<Span> spans;
  Index cells = 0;

  Index work_items() const { return size_of(spans) * (on_gpu ? warp_cells : 1); }
};

/// Calls visit(cell) for every `Step`th cell of one work item: a whole span on a CPU, one cell of it on a GPU.
template <int Step, class Visitor>
VISCOLB_INLINE void visit_work_item(const Span* spans, Index item, const Visitor& visit) {
  if constexpr (on_gpu) {
    const Span span = spans[item / warp_cells];
    if (item % warp_cells < span.length) visit(span.first + item % warp_cells);
  } else {
    const Span span = spans[item];
    for (Index cell = span.first; cell < span.first + span.length; cell += Step) visit(cell);
  }
}

template <int Width, class Kernel>
struct PackLoop {
  const Span* spans;
  Kernel kernel;

  KOKKOS_FUNCTION void operator()(Index item) const { visit_work_item<Width>(spans, item, kernel); }
};

/// Calls kernel(cell) for the first cell of each Pack<Real>. There are no masks and no remainder loop: a pack may
/// include solid, halo and padding cells, whose results are meaningless and must be overwritten or never read.
/// Every fluid cell thus passes through the same instructions, wherever a row or a thread's share begins.
template <class Real, class Kernel>
void for_each_pack(const std::string& label, const CellSet& set, const Kernel& kernel) {
  for_each_item(label, set.work_items(), set.cells, PackLoop<pack_width<Real>, Kernel>{set.spans.data(), kernel});
}

template <class Measure>
struct MaxLoop {
  const Span* spans;
  Measure measure;

  KOKKOS_FUNCTION void operator()(Index item, double& largest) const {
    visit_work_item<1>(spans, item, [&](Index cell) { largest = max(measure(cell), largest); });
  }
};

/// The largest measure(cell) in the set, solid cells included.
template <class Measure>
double max_over_cells(const std::string& label, const CellSet& set, const Measure& measure) {
  return max_over_items(label, set.work_items(), set.cells, MaxLoop<Measure>{set.spans.data(), measure});
}

}  // namespace viscolb::detail
