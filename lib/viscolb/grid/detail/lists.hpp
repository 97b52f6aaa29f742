// Lists that are built on the device in a fixed order, and sums over them that do not depend on the threads.
#pragma once

#include <string>
#include <viscolb/grid/detail/cell_set.hpp>

namespace viscolb::detail {

/// An exclusive prefix sum: replaces counts[0 .. size) by the sums of those before them, and stores the total at
/// counts[size].
void counts_to_offsets(Index* counts, Index size);

/// Brings the sizes of several lists to the host with one wait for the device.
class ListSizes {
 public:
  ListSizes();

  /// Calls counts_to_offsets(). The next fetch() sets `total`.
  void add(Index* counts, Index size, Index& total);
  void fetch();

 private:
  static constexpr std::size_t max_lists = 8;

  Array<Index> on_device_;
  std::vector<Index*> totals_;
};

/// Makes room for `size` elements, and loses the content if it has to grow. The headroom makes that rare.
template <class T>
void reserve(Array<T>& array, const char* label, Index size) {
  if (size_of(array) < size) array = uninitialized_array<T>(label, size + size / 8);
}

/// A binary search for the first item in [0, count) for which `is_before` is false, or else `count`. Those for which it
/// holds come first.
template <class Predicate>
VISCOLB_INLINE Index first_not(Index count, const Predicate& is_before) {
  Index first = 0;
  for (Index last = count; first < last;) {
    const Index middle = (first + last) / 2;
    if (is_before(middle)) {
      first = middle + 1;
    } else {
      last = middle;
    }
  }
  return first;
}

/// Lists that lie end to end. Group g has the entries from offsets[g × stride] up to offsets[(g + 1) × stride].
struct Groups {
  const Index* offsets;
  Index stride;

  VISCOLB_INLINE Index begin(Index group) const { return offsets[group * stride]; }
  VISCOLB_INLINE Index end(Index group) const { return offsets[(group + 1) * stride]; }
};

/// Each group is cut into the same number of parts, which is what threads share out.
struct Parts {
  Groups groups;
  Index per_group;

  VISCOLB_INLINE Index group(Index part) const { return part / per_group; }
  VISCOLB_INLINE Index begin(Index part) const { return boundary(group(part), part % per_group); }
  VISCOLB_INLINE Index end(Index part) const { return boundary(group(part), part % per_group + 1); }

  template <class T>
  VISCOLB_INLINE T sum(const T* of_parts, Index group) const {
    T total = of_parts[group * per_group];
    for (Index i = 1; i < per_group; ++i) total += of_parts[group * per_group + i];
    return total;
  }

 private:
  VISCOLB_INLINE Index boundary(Index group, Index i) const {
    return groups.begin(group) + (groups.end(group) - groups.begin(group)) * i / per_group;
  }
};

template <class T, class Producer>
struct ProduceItem {
  Producer produce;
  T* values;

  KOKKOS_FUNCTION void operator()(Index item) const { values[item] = produce(item); }
};

/// Calls produce(item) on the device, and returns the values. It is meant for output.
template <class T, class Producer>
std::vector<T> collect(const char* label, Index count, const Producer& produce) {
  const auto values = uninitialized_array<T>(label, count);
  for_each_item(label, count, ProduceItem<T, Producer>{produce, values.data()});
  return to_host(values);
}

template <class T, class Term>
struct SumRow {
  WorkItems items;
  Term term;

  VISCOLB_INLINE T operator()(Index row) const {
    T sum{};
    items.for_each_cell_of_row(row, [&](Index cell) { sum += term(cell); });
    return sum;
  }
};

/// The sum of term(cell) over the set, solid cells included.
template <class T, class Term>
T sum_over_cells(const char* label, const CellSet& set, const Term& term) {
  T total{};
  for (const T& sum : collect<T>(label, size_of(set.rows), SumRow<T, Term>{WorkItems(set), term})) total += sum;
  return total;
}

}  // namespace viscolb::detail
