// The cells that a bulk kernel visits, and the loops over them.
#pragma once

#include <algorithm>
#include <vector>
#include <viscolb/grid/detail/loops.hpp>

namespace viscolb::detail {

/// Consecutive cells of one row: a pack on a CPU, and what a warp reads at once on a GPU.
struct Span {
  Index length : 8;
  /// Aligned as the layout's rows are.
  Index first : 56;
};

constexpr int warp_cells = 32;

struct Row {
  /// The row's first cell, whether or not a span includes it.
  Index first;
  Index first_span;
  Index end_span;
};

/// In the order of the visits.
struct CellSet {
  Array<Row> rows;
  Array<Span> spans;
  /// On a CPU, item i has the rows from shares[i] up to shares[i + 1].
  Array<Index> shares;
  Index cells = 0;

  CellSet() = default;
  /// The items get equal parts of the rows' costs.
  CellSet(const std::vector<Row>& its_rows, std::vector<Span> its_spans, const std::vector<double>& costs);
  /// The first `count` places of a field, in packs of this width.
  static CellSet consecutive(Index count, int pack_width);

  Index work_items() const { return on_gpu ? size_of(spans) * warp_cells : std::max<Index>(size_of(shares) - 1, 0); }
  Index bytes() const { return bytes_of(rows) + bytes_of(spans) + bytes_of(shares); }
};

/// A kernel's body fills a CPU's window of instructions, which therefore never reaches the next pack's loads. So it
/// prefetches for the pack that comes this much later, three cache lines on.
constexpr Index spans_ahead = on_gpu ? 0 : 192 / sizeof(Pack<double>);

/// Whether for_each_pack() calls `after_row`, for work that is cheap only while the row is in cache.
constexpr bool visits_whole_rows = !on_gpu;

/// What a kernel holds of a set. An item is a share of the rows on a CPU, and one cell on a GPU.
struct WorkItems {
  const Row* rows;
  const Span* spans;
  const Index* shares;

  explicit WorkItems(const CellSet& set) : rows(set.rows.data()), spans(set.spans.data()), shares(set.shares.data()) {}

  template <class Visitor>
  VISCOLB_INLINE void for_each_cell_of_row(Index row, const Visitor& visit) const {
    for (Index s = rows[row].first_span; s < rows[row].end_span; ++s) {
      const Span span = spans[s];
      for (Index cell = span.first; cell < span.first + span.length; ++cell) visit(cell);
    }
  }

  template <class Visitor>
  VISCOLB_INLINE void for_each_cell(Index item, const Visitor& visit) const {
    if constexpr (on_gpu) {
      const Span span = spans[item / warp_cells];
      if (item % warp_cells < span.length) visit(span.first + item % warp_cells);
    } else {
      for (Index row = shares[item]; row < shares[item + 1]; ++row) for_each_cell_of_row(row, visit);
    }
  }
};

/// A few packs of one row, or on a GPU one cell. A CPU cannot see past a long chain of operations that wait for each
/// other. So a kernel cuts the chain into stages, and takes the whole batch through one stage after another.
class PackBatch {
 public:
  static constexpr int capacity = on_gpu ? 1 : 8;
  /// What one stage leaves for the next.
  template <class T>
  using Of = Vector<T, capacity>;

  VISCOLB_INLINE PackBatch(const Span* spans, int count) : spans_(spans), count_(count) {}

  /// Calls stage(cell, ahead, place in the batch).
  template <class Stage>
  VISCOLB_INLINE void for_each(const Stage& stage) const {
    if constexpr (on_gpu) {
      stage(spans_->first, spans_->first, 0);
    } else {
      VISCOLB_KEEP_LOOP
      for (int n = 0; n < count_; ++n) stage(spans_[n].first, spans_[n + spans_ahead].first, n);
    }
  }

 private:
  const Span* spans_;
  int count_;
};

/// One by one, because compilers copy an array of packs in halves, which stalls the next load.
template <class V, int N>
VISCOLB_INLINE void copy_packs(const Vector<V, N>& from, Vector<V, N>& to) {
  VISCOLB_UNROLL
  for (int i = 0; i < N; ++i) to[i] = from[i];
}

struct DoNothing {
  VISCOLB_INLINE void operator()(Index /*first*/) const {}
};

template <class Kernel, class AfterRow>
struct PackLoop {
  WorkItems items;
  Kernel kernel;
  AfterRow after_row;

  static constexpr bool takes_batches = !std::is_invocable_v<Kernel, Index, Index>;

  KOKKOS_FUNCTION void operator()(Index item) const {
    if constexpr (visits_whole_rows) {
      for (Index r = items.shares[item]; r < items.shares[item + 1]; ++r) {
        const Row row = items.rows[r];
        if constexpr (takes_batches) {
          for (Index s = row.first_span; s < row.end_span; s += PackBatch::capacity)
            kernel(
                PackBatch(items.spans + s, static_cast<int>(std::min(Index{PackBatch::capacity}, row.end_span - s))));
        } else {
          for (Index s = row.first_span; s < row.end_span; ++s)
            kernel(items.spans[s].first, items.spans[s + spans_ahead].first);
        }
        after_row(row.first);
      }
    } else if constexpr (takes_batches) {
      items.for_each_cell(item, [&](Index cell) {
        const Span alone{1, cell};
        kernel(PackBatch(&alone, 1));
      });
    } else {
      items.for_each_cell(item, [&](Index cell) { kernel(cell, cell); });
    }
  }
};

template <class Kernel, class AfterRow>
inline constexpr unsigned resident_blocks<PackLoop<Kernel, AfterRow>> = 2;

/// Calls kernel(cell, ahead) with the first cell of each pack, and that of the pack to prefetch. There are no masks and
/// no remainder loop: a pack may include solid, halo and padding cells, whose results are meaningless and must be
/// overwritten or never read. Every fluid cell thus passes through the same instructions, wherever a row or a thread's
/// share begins. A kernel may take a PackBatch instead.
template <class Kernel, class AfterRow = DoNothing>
void for_each_pack(const char* label, const CellSet& set, const Kernel& kernel, const AfterRow& after_row = {}) {
  for_each_item(label, set.work_items(), set.cells, PackLoop<Kernel, AfterRow>{WorkItems(set), kernel, after_row});
}

template <class Measure>
struct MaxLoop {
  WorkItems items;
  Measure measure;

  KOKKOS_FUNCTION void operator()(Index item, double& largest) const {
    items.for_each_cell(item, [&](Index cell) { largest = max(measure(cell), largest); });
  }
};

/// The largest measure(cell) in the set, solid cells included.
template <class Measure>
double max_over_cells(const char* label, const CellSet& set, const Measure& measure) {
  return max_over_items(label, set.work_items(), set.cells, MaxLoop<Measure>{WorkItems(set), measure});
}

}  // namespace viscolb::detail
