#include <stdexcept>
#include <viscolb/grid/detail/lists.hpp>

namespace viscolb::detail {
namespace {

struct ExclusiveSum {
  using value_type = Index;
  Index* counts;
  Index size;
  Index* total;

  KOKKOS_FUNCTION void operator()(Index i, Index& sum, bool final) const {
    const Index count = i < size ? counts[i] : 0;
    if (final) counts[i] = sum;
    if (final && i == size) *total = sum;
    sum += count;
  }
};

/// A serial prefix sum. On a CPU it costs little beside the counting that precedes it.
struct SumInTurn {
  ExclusiveSum add;

  KOKKOS_FUNCTION void operator()(Index /*item*/) const {
    Index sum = 0;
    for (Index i = 0; i <= add.size; ++i) add(i, sum, true);
  }
};

void scan(const ExclusiveSum& sum) {
#ifdef VISCOLB_DEVICE_COMPILER
  Kokkos::parallel_scan("viscolb::grid::offsets", Range<>(0, sum.size + 1), sum);
#else
  for_each_item("viscolb::grid::offsets", 1, SumInTurn{sum});
#endif
}

}  // namespace

void counts_to_offsets(Index* counts, Index size) { scan({counts, size, counts + size}); }

ListSizes::ListSizes() : on_device_(uninitialized_array<Index>("viscolb::grid::list_sizes", max_lists)) {}

void ListSizes::add(Index* counts, Index size, Index& total) {
  if (totals_.size() == max_lists) throw std::logic_error("too many lists wait for their sizes");
  scan({counts, size, on_device_.data() + totals_.size()});
  totals_.push_back(&total);
}

void ListSizes::fetch() {
  const std::vector<Index> values = to_host(on_device_.data(), static_cast<Index>(totals_.size()));
  for (std::size_t i = 0; i < totals_.size(); ++i) *totals_[i] = values[i];
  totals_.clear();
}

}  // namespace viscolb::detail
