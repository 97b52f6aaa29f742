// The loops that every kernel runs in. With the pack, they hold all that differs between backends.
#pragma once

#include <string>
#include <type_traits>
#include <viscolb/core/array.hpp>
#include <viscolb/core/pack.hpp>

namespace viscolb::detail {

/// Without a bound on a GPU's blocks, HIP leaves a thread 64 registers, and the flux spills.
using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>, Kokkos::LaunchBounds<256, 1>>;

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

/// A CPU gives each row to one thread.
struct Row {
  /// The row's first cell, whether or not a span includes it.
  Index first;
  Index first_span;
  Index span_count;
};

/// A GPU gives each span to one warp, whose threads then read consecutive addresses.
constexpr int warp_cells = 32;

/// The cells that a bulk kernel visits, in the order in which it visits them.
struct CellSet {
  Array<Row> rows;
  Array<Span> spans;
  Index cells = 0;

  Index work_items() const { return on_gpu ? size_of(spans) * warp_cells : size_of(rows); }
  Index bytes() const { return bytes_of(rows) + bytes_of(spans); }
};

struct WorkItems {
  const Row* rows;
  const Span* spans;

  explicit WorkItems(const CellSet& set) : rows(set.rows.data()), spans(set.spans.data()) {}

  /// Calls visit(cell) for every `Step`th cell of one item: a whole row on a CPU, one cell on a GPU.
  template <int Step, class Visitor>
  VISCOLB_INLINE void for_each(Index item, const Visitor& visit) const {
    if constexpr (on_gpu) {
      const Span span = spans[item / warp_cells];
      if (item % warp_cells < span.length) visit(span.first + item % warp_cells);
    } else {
      const Row row = rows[item];
      for (Index s = row.first_span; s < row.first_span + row.span_count; ++s) {
        const Span span = spans[s];
        for (Index cell = span.first; cell < span.first + span.length; cell += Step) visit(cell);
      }
    }
  }
};

/// Whether for_each_pack() calls `after_row`, for work that is cheap only while the row is in cache.
constexpr bool visits_whole_rows = !on_gpu;

struct DoNothing {
  VISCOLB_INLINE void operator()(Index /*cell*/) const {}
};

template <int Width, class Kernel, class AfterRow>
struct PackLoop {
  WorkItems items;
  Kernel kernel;
  AfterRow after_row;

  KOKKOS_FUNCTION void operator()(Index item) const {
    items.for_each<Width>(item, kernel);
    if constexpr (visits_whole_rows) after_row(items.rows[item].first);
  }
};

/// Calls kernel(cell) for the first cell of each Pack<Real>. There are no masks and no remainder loop: a pack may
/// include solid, halo and padding cells, whose results are meaningless and must be overwritten or never read.
/// Every fluid cell thus passes through the same instructions, wherever a row or a thread's share begins.
template <class Real, class Kernel, class AfterRow = DoNothing>
void for_each_pack(const std::string& label, const CellSet& set, const Kernel& kernel, const AfterRow& after_row = {}) {
  const PackLoop<pack_width<Real>, Kernel, AfterRow> loop{WorkItems(set), kernel, after_row};
  for_each_item(label, set.work_items(), set.cells, loop);
}

template <class Measure>
struct MaxLoop {
  WorkItems items;
  Measure measure;

  KOKKOS_FUNCTION void operator()(Index item, double& largest) const {
    items.for_each<1>(item, [&](Index cell) { largest = max(measure(cell), largest); });
  }
};

/// The largest measure(cell) in the set, solid cells included.
template <class Measure>
double max_over_cells(const std::string& label, const CellSet& set, const Measure& measure) {
  return max_over_items(label, set.work_items(), set.cells, MaxLoop<Measure>{WorkItems(set), measure});
}

}  // namespace viscolb::detail
