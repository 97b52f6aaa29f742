#include <algorithm>
#include <cstdlib>
#include <utility>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

CellMap::CellMap(const Layout& layout, std::vector<Wall> walls, Openings openings, Surfaces surfaces)
    : layout_(layout),
      walls_(std::move(walls)),
      outside_(layout.domain, std::move(openings)),
      surfaces_(surfaces),
      owners_(layout.size, static_cast<Owner>(walls_.size()) + 1) {
  const Domain& domain = layout_.domain;
  std::vector<Index> cells_of_owner(walls_.size() + 2);
  for_each_cell(layout_.stored, [&](const Cell& cell) {
    const Owner owner = owner_at(domain.center(cell));
    owners_[layout_.index(cell)] = owner;
    ++cells_of_owner[owner];
    if (owner != fluid) return;
    if (layout_.owned.contains(cell)) ++fluid_cells_;
    if (!domain.box().contains(domain.wrap(cell))) ghosts_.push_back(cell);
  });
  require(fluid_cells_ > 0, "the walls fill the whole domain, and leave no fluid");
  for (std::size_t i = 0; i < walls_.size(); ++i) {
    require(cells_of_owner[i + 1] > 0,
            "wall '{}' takes no cell: it lies outside the domain, between cell centres or inside a later wall",
            walls_[i].name);
  }
  require_openings_in_fluid();
  if (cells_of_owner[fluid] < layout_.stored.size()) find_cells_near_walls();
}

Owner CellMap::owner_at(const Vec3& point) const {
  const Domain& domain = layout_.domain;
  const auto is_inside = [&](const Vec3& p) {
    return p[0] >= 0 && p[1] >= 0 && p[2] >= 0 && p[0] <= domain.cells[0] && p[1] <= domain.cells[1] &&
           p[2] <= domain.cells[2];
  };
  const Vec3 original = is_inside(point) ? point : domain.wrap_point(outside_.continuation(point).point);
  const auto wall_count = static_cast<Owner>(walls_.size());
  for (Owner owner = wall_count; owner > 0; --owner) {
    if (walls_[owner - 1].shape.contains(original)) return owner;
  }
  return is_inside(original) ? fluid : wall_count + 1;
}

void CellMap::require_openings_in_fluid() const {
  const Openings& openings = outside_.openings();
  std::vector<bool> inlet_found(openings.inlets.size());
  std::vector<bool> outlet_found(openings.outlets.size());
  for (const Cell& ghost : ghosts_) {
    const Continuation beyond = continuation(ghost);
    if (beyond.inlet != Continuation::none) inlet_found[beyond.inlet] = true;
    if (beyond.outlet != Continuation::none) outlet_found[beyond.outlet] = true;
  }
  const char* const reason = "'{}' touches no fluid: walls cover it, or its region misses face {}";
  for (std::size_t i = 0; i < inlet_found.size(); ++i) {
    require(inlet_found[i], reason, openings.inlets[i].name, name_of(openings.inlets[i].face));
  }
  for (std::size_t i = 0; i < outlet_found.size(); ++i) {
    require(outlet_found[i], reason, openings.outlets[i].name, name_of(openings.outlets[i].face));
  }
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

// By bisection, which asks no more of a shape than whether it holds a point.
double CellMap::fraction_in_fluid(const Cell& cell, const Cell& direction) const {
  constexpr double resolution = 1e-9;
  const auto is_solid = [&](double fraction) {
    return owner_at(layout_.domain.center(cell) + fraction * convert<double, 3>(direction)) != fluid;
  };
  if (surfaces_ == Surfaces::staircase || (!is_solid(0.5 - resolution) && is_solid(0.5 + resolution))) return 0.5;
  double in_fluid = 0;
  double in_solid = 1;
  while (in_solid - in_fluid > resolution) {
    const double middle = (in_fluid + in_solid) / 2;
    (is_solid(middle) ? in_solid : in_fluid) = middle;
  }
  return (in_fluid + in_solid) / 2;
}

WallHit CellMap::hit(const Cell& cell, const Cell& direction) const {
  const Domain& domain = layout_.domain;
  WallHit result{owners_[layout_.index(cell + direction)], fraction_in_fluid(cell, direction), {}};
  const auto wall_index = static_cast<std::size_t>(result.wall - 1);
  if (wall_index == walls_.size() || !walls_[wall_index].velocity) return result;

  const Wall& wall = walls_[wall_index];
  const Continuation at = outside_.continuation(point_on_link(domain, cell, direction, result.fraction));
  result.velocity = at.mirrored(wall.velocity(at.point));
  require(norm(result.velocity) < 1, "the speed of wall '{}' at ({}, {}, {}) must be below one cell a step, not {}",
          wall.name, at.point[0], at.point[1], at.point[2], norm(result.velocity));
  require(domain.dimensions == 3 || result.velocity[2] == 0, "wall '{}' moves along z in a planar flow", wall.name);
  return result;
}

std::vector<Cell> CellMap::cells_at_inlet(int inlet) const {
  const Face face = outside_.openings().inlets[inlet].face;
  std::vector<Cell> cells;
  for_each_cell(cells_at(face, layout_.domain), [&](const Cell& cell) {
    if (is_fluid(cell) && continuation(cell + normal_of(face)).inlet == inlet) cells.push_back(cell);
  });
  return cells;
}

CellSet CellMap::packs_with_fluid(const std::vector<Index>& row_starts, Index row_length) const {
  std::vector<Row> rows;
  std::vector<Span> spans;
  Index cells = 0;
  for (const Index start : row_starts) {
    Row row{start, static_cast<Index>(spans.size()), 0};
    const Index end = std::min(start + row_length, layout_.size);
    for (Index first = start; first < end; first += layout_.alignment) {
      const Index length = std::min<Index>(layout_.alignment, end - first);
      const auto pack = owners_.begin() + first;
      if (std::find(pack, pack + length, fluid) == pack + length) continue;
      cells += length;
      const bool continues = row.span_count > 0 && spans.back().first + spans.back().length == first;
      if (continues && (!on_gpu || spans.back().length + length <= warp_cells)) {
        spans.back().length += length;
      } else {
        spans.push_back({first, length});
        ++row.span_count;
      }
    }
    if (row.span_count > 0) rows.push_back(row);
  }
  return {to_device("viscolb::geometry::rows", rows), to_device("viscolb::geometry::spans", spans), cells};
}

CellSet CellMap::open_cells(int slab_rows) const {
  const Box& owned = layout_.owned;
  std::vector<Index> starts;
  for (int y = owned.lower[1]; y < owned.upper[1]; y += slab_rows) {
    const int y_end = std::min(y + slab_rows, owned.upper[1]);
    for_each_cell({{owned.lower[0], y, owned.lower[2]}, {owned.lower[0] + 1, y_end, owned.upper[2]}},
                  [&](const Cell& first) { starts.push_back(layout_.index(first)); });
  }
  return packs_with_fluid(starts, owned.extent(0));
}

CellSet CellMap::open_cells_with_halo() const {
  std::vector<Index> starts;
  for (Index start = 0; start < layout_.size; start += layout_.stride[1]) starts.push_back(start);
  return packs_with_fluid(starts, layout_.stride[1]);
}

}  // namespace viscolb::detail
