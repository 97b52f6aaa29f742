#include <algorithm>
#include <viscolb/geometry/detail/open_cells.hpp>

namespace viscolb::detail {
namespace {

bool touches_cut(const Layout& layout, Index first, Index length) {
  const Cell lowest = layout.cell(first);
  const Cell highest = layout.cell(first + length - 1);
  for (int axis = 0; axis < 3; ++axis) {
    const bool is_at_end = lowest[axis] == layout.owned.lower[axis] || highest[axis] + 1 == layout.owned.upper[axis];
    if (is_at_end && layout.is_cut(axis)) return true;
  }
  return false;
}

Index count_near_walls(const CellMap& map, Index row_start) {
  const std::vector<Cell>& cells = map.cells_near_walls();
  const auto first_from = [&](Index index) {
    return std::partition_point(cells.begin(), cells.end(),
                                [&](const Cell& cell) { return map.layout().index(cell) < index; });
  };
  return first_from(row_start + map.layout().stride[1]) - first_from(row_start);
}

/// `cost_near_walls` is that of one cell there, in packs.
CellSet packs_with_fluid(const CellMap& map, const std::vector<Index>& starts, Index row_length, Zone zone,
                         double cost_near_walls = 0) {
  const Layout& layout = map.layout();
  std::vector<Row> rows;
  std::vector<Span> spans;
  std::vector<double> costs;
  for (const Index start : starts) {
    const std::size_t first_span = spans.size();
    const Index end = std::min(start + row_length, layout.size);
    for (Index first = start; first < end; first += layout.alignment) {
      const Index length = std::min<Index>(layout.alignment, end - first);
      const auto pack = map.owners().begin() + first;
      if (std::find(pack, pack + length, fluid) == pack + length) continue;
      if (zone != Zone::all && touches_cut(layout, first, length) != (zone == Zone::rim)) continue;
      const bool continues = spans.size() > first_span && spans.back().first + spans.back().length == first;
      if (on_gpu && continues && spans.back().length + length <= warp_cells) {
        spans.back().length += length;
      } else {
        spans.push_back({length, first});
      }
    }
    if (spans.size() == first_span) continue;
    rows.push_back({start, static_cast<Index>(first_span), static_cast<Index>(spans.size())});
    costs.push_back(static_cast<double>(spans.size() - first_span) +
                    cost_near_walls * static_cast<double>(count_near_walls(map, start)));
  }
  return {rows, std::move(spans), costs};
}

std::vector<Index> row_starts(const Layout& layout, int slab_rows) {
  const Box& owned = layout.owned;
  std::vector<Index> starts;
  for (int y = owned.lower[1]; y < owned.upper[1]; y += slab_rows) {
    const int y_end = std::min(y + slab_rows, owned.upper[1]);
    for_each_cell({{owned.lower[0], y, owned.lower[2]}, {owned.lower[0] + 1, y_end, owned.upper[2]}},
                  [&](const Cell& first) { starts.push_back(layout.index(first)); });
  }
  return starts;
}

}  // namespace

CellSet open_cells(const CellMap& map, Zone zone) {
  const Box& owned = map.layout().owned;
  return packs_with_fluid(map, row_starts(map.layout(), owned.extent(1)), owned.extent(0), zone);
}

CellSet open_cells_in_slabs(const CellMap& map, int slab_rows) {
  constexpr double cost_near_walls = 0.5;
  return packs_with_fluid(map, row_starts(map.layout(), slab_rows), map.layout().owned.extent(0), Zone::all,
                          cost_near_walls);
}

CellSet open_cells_with_halo(const CellMap& map) {
  const Layout& layout = map.layout();
  std::vector<Index> starts;
  for (Index start = 0; start < layout.size; start += layout.stride[1]) starts.push_back(start);
  return packs_with_fluid(map, starts, layout.stride[1], Zone::all);
}

}  // namespace viscolb::detail
