#include <algorithm>
#include <cstdlib>
#include <utility>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

CellMap::CellMap(const Layout& layout, std::vector<Wall> walls)
    : layout_(layout), walls_(std::move(walls)), owners_(layout.size, static_cast<Owner>(walls_.size()) + 1) {
  std::vector<Index> cells_of_owner(walls_.size() + 2);
  for_each_cell(layout_.stored, [&](const Cell& cell) {
    const Owner owner = owner_at(layout_.domain.wrap(cell));
    owners_[layout_.index(cell)] = owner;
    ++cells_of_owner[owner];
    if (owner == fluid && layout_.owned.contains(cell)) ++fluid_cells_;
  });
  require(fluid_cells_ > 0, "the walls fill the whole domain, and leave no fluid");
  for (std::size_t i = 0; i < walls_.size(); ++i) {
    require(cells_of_owner[i + 1] > 0,
            "wall '{}' takes no cell: it lies outside the domain, between cell centres or inside a later wall",
            walls_[i].name);
  }
  if (cells_of_owner[fluid] < layout_.stored.size()) find_cells_near_walls();
}

Owner CellMap::owner_at(const Cell& cell) const {
  const Vec3 center = layout_.domain.center(cell);
  const auto wall_count = static_cast<Owner>(walls_.size());
  for (Owner owner = wall_count; owner > 0; --owner) {
    if (walls_[owner - 1].shape.contains(center)) return owner;
  }
  return layout_.domain.box().contains(cell) ? fluid : wall_count + 1;
}

void CellMap::find_cells_near_walls() {
  const int z_reach = layout_.domain.dimensions == 3 ? halo_width : 0;
  const Box around{{-halo_width, -halo_width, -z_reach}, {halo_width + 1, halo_width + 1, z_reach + 1}};
  std::vector<Index> shifts;
  for_each_cell(around, [&](const Cell& by) {
    if (std::abs(by[0]) + std::abs(by[1]) + std::abs(by[2]) <= halo_width) shifts.push_back(layout_.shift(by));
  });
  for_each_cell(layout_.owned, [&](const Cell& cell) {
    const Index index = layout_.index(cell);
    const auto is_solid = [&](Index shift) { return owners_[index + shift] != fluid; };
    if (!is_solid(0) && std::any_of(shifts.begin(), shifts.end(), is_solid)) cells_near_walls_.push_back(cell);
  });
}

Vec3 CellMap::wall_velocity(const Cell& cell, const Cell& direction) const {
  const auto wall_index = static_cast<std::size_t>(owners_[layout_.index(cell + direction)] - 1);
  if (wall_index == walls_.size() || !walls_[wall_index].velocity) return {};
  const Wall& wall = walls_[wall_index];
  // Measured from the solid cell, so that a wall across a periodic face is asked about a point of its own.
  const Vec3 point = layout_.domain.center(layout_.domain.wrap(cell + direction)) - 0.5 * convert<double, 3>(direction);
  const Vec3 velocity = wall.velocity(point);
  require(norm(velocity) < 1, "the speed of wall '{}' at ({}, {}, {}) must be below one cell a step, not {}", wall.name,
          point[0], point[1], point[2], norm(velocity));
  require(layout_.domain.dimensions == 3 || velocity[2] == 0, "wall '{}' moves along z in a planar flow", wall.name);
  return velocity;
}

CellSet CellMap::open_cells(int slab_rows) const {
  const Box& owned = layout_.owned;
  std::vector<Row> rows;
  std::vector<Span> spans;
  Index cells = 0;
  const auto add_row = [&](const Cell& row_start) {
    Row row{layout_.index(row_start), static_cast<Index>(spans.size()), 0};
    const Index end = row.first + owned.extent(0);
    for (Index first = row.first; first < end; first += layout_.alignment) {
      const Index length = std::min<Index>(layout_.alignment, end - first);
      const auto pack = owners_.begin() + first;
      if (std::find(pack, pack + length, fluid) == pack + length) continue;
      cells += length;
      const bool continues = !spans.empty() && spans.back().first + spans.back().length == first;
      if (continues && (!on_gpu || spans.back().length + length <= warp_cells)) {
        spans.back().length += length;
      } else {
        spans.push_back({first, length});
        ++row.span_count;
      }
    }
    if (row.span_count > 0) rows.push_back(row);
  };
  for (int y = owned.lower[1]; y < owned.upper[1]; y += slab_rows) {
    const int y_end = std::min(y + slab_rows, owned.upper[1]);
    for_each_cell({{owned.lower[0], y, owned.lower[2]}, {owned.lower[0] + 1, y_end, owned.upper[2]}}, add_row);
  }
  return {to_device("viscolb::geometry::rows", rows), to_device("viscolb::geometry::spans", spans), cells};
}

}  // namespace viscolb::detail
