#include <algorithm>
#include <numeric>
#include <utility>
#include <viscolb/core/detail/threads.hpp>
#include <viscolb/grid/detail/cell_set.hpp>

namespace viscolb::detail {
namespace {

/// Each thread gets many shares, so that fewer threads can divide them evenly too.
std::vector<Index> equal_shares(const std::vector<double>& costs) {
  const int count = max_threads() * std::clamp(static_cast<int>(costs.size()) / max_threads() / 4, 1, 64);
  const double share = std::accumulate(costs.begin(), costs.end(), 0.0) / count;
  std::vector<Index> shares{0};
  std::size_t row = 0;
  double spent = 0;
  for (int i = 1; i < count; ++i) {
    while (row < costs.size() && spent + costs[row] / 2 < i * share) spent += costs[row++];
    shares.push_back(static_cast<Index>(row));
  }
  shares.push_back(static_cast<Index>(costs.size()));
  return shares;
}

}  // namespace

CellSet::CellSet(const std::vector<Row>& its_rows, std::vector<Span> its_spans, const std::vector<double>& costs) {
  if (its_spans.empty()) return;
  for (const Span& span : its_spans) cells += span.length;
  // Padding, so that the last packs can prefetch too.
  its_spans.insert(its_spans.end(), spans_ahead, Span{its_spans.back()});
  rows = to_device("viscolb::grid::rows", its_rows);
  spans = to_device("viscolb::grid::spans", its_spans);
  if (!on_gpu) shares = to_device("viscolb::grid::shares", equal_shares(costs));
}

CellSet CellSet::consecutive(Index count, int pack_width) {
  const Index span_length = on_gpu ? warp_cells : pack_width;
  constexpr Index row_length = 256;
  std::vector<Row> its_rows;
  std::vector<Span> its_spans;
  for (Index first = 0; first < count; first += span_length) {
    const auto span = static_cast<Index>(its_spans.size());
    if (first % row_length == 0) its_rows.push_back({first, span, span});
    its_spans.push_back({std::min(span_length, count - first), first});
    ++its_rows.back().end_span;
  }
  return {its_rows, std::move(its_spans), std::vector<double>(its_rows.size(), 1)};
}

}  // namespace viscolb::detail
