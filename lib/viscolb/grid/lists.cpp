#include <viscolb/grid/lists.hpp>

namespace viscolb::detail {
namespace {

struct ExclusiveSum {
  using value_type = Index;
  Index* counts;
  Index size;

  KOKKOS_FUNCTION void operator()(Index i, Index& sum, bool final) const {
    const Index count = i < size ? counts[i] : 0;
    if (final) counts[i] = sum;
    sum += count;
  }
};

}  // namespace

Index counts_to_offsets(Index* counts, Index size) {
  Index total = 0;
  Kokkos::parallel_scan("viscolb::grid::offsets", Range(0, size + 1), ExclusiveSum{counts, size}, total);
  return total;
}

}  // namespace viscolb::detail
