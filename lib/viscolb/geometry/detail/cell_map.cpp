#include <algorithm>
#include <cstdlib>
#include <utility>
#include <viscolb/core/detail/host_loop.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/cell_map.hpp>
#include <viscolb/geometry/detail/regions.hpp>

namespace viscolb::detail {

namespace {

const Box around_a_cell{{-1, -1, -1}, {2, 2, 2}};

/// The function captures by value, since that of an unsteady wall outlives the cell map.
std::function<Vec3(double)> checked_velocity(const std::shared_ptr<const Wall>& wall, const Continuation& at,
                                             int dimensions) {
  return [=](double time) {
    const Vec3 p = on_original(wall->shape, at.point);
    const Vec3 velocity = at.mirrored(wall->velocity ? wall->velocity(p) : wall->unsteady_velocity(p, time));
    require(norm(velocity) < 1, "the speed of wall '{}' at ({}, {}, {}) must be below one cell a step, not {}",
            wall->name, p[0], p[1], p[2], norm(velocity));
    require(dimensions == 3 || velocity[2] == 0, "wall '{}' moves along z in a planar flow", wall->name);
    return velocity;
  };
}

}  // namespace

CellMap::CellMap(const Partition& partition, int row_alignment, std::vector<Wall> walls, Openings openings,
                 Surfaces surfaces)
    : partition_(partition),
      layout_(partition.domain(), row_alignment, partition.own_box()),
      walls_(std::make_shared<const std::vector<Wall>>(std::move(walls))),
      shapes_(*walls_),
      outside_(layout_.domain, std::move(openings)),
      surfaces_(surfaces),
      owners_(layout_.size, static_cast<Owner>(walls_->size()) + 1) {
  const Domain& domain = layout_.domain;
  std::vector<std::uint64_t> cells_of_owner(walls_->size() + 2);
  find_owners();
  for_each_cell(layout_.stored, [&](const Cell& cell) {
    const Owner owner = owners_[layout_.index(cell)];
    ++cells_of_owner[owner];
    if (owner != fluid) return;
    if (layout_.owned.contains(cell)) ++fluid_cells_;
    if (!domain.box().contains(domain.wrap(cell))) ghosts_.push_back(cell);
  });
  const bool has_solid = static_cast<Index>(cells_of_owner[fluid]) < layout_.stored.size();
  add_over_ranks(communicator(), cells_of_owner);
  fluid_cells_ = count_over_ranks(communicator(), fluid_cells_);
  require(fluid_cells_ > 0, "the walls fill the whole domain, and leave no fluid");
  for (std::size_t i = 0; i < walls_->size(); ++i) {
    require(cells_of_owner[i + 1] > 0,
            "wall '{}' takes no cell: it lies outside the domain, between cell centres or inside a later wall",
            (*walls_)[i].name);
  }
  require_openings_in_fluid();
  if (has_solid) find_cells_near_walls();
  if (surfaces_ == Surfaces::interpolated) find_crossings();
  has_oblique_links_ = on_any_rank(communicator(), !crossings_.empty());
}

void CellMap::find_owners() {
  const Box& box = layout_.stored;
  for_each_on_host("placing the walls", box.size() / box.extent(0), is_thread_safe(), [&](Index row) {
    for (Cell cell = box.cell(row * box.extent(0)); cell[0] < box.upper[0]; ++cell[0])
      owners_[layout_.index(cell)] = owner_at(layout_.domain.center(cell));
  });
}

bool CellMap::is_inside(const Vec3& point) const {
  const Cell& cells = layout_.domain.cells;
  return point[0] >= 0 && point[1] >= 0 && point[2] >= 0 && point[0] <= cells[0] && point[1] <= cells[1] &&
         point[2] <= cells[2];
}

Owner CellMap::owner_at(const Vec3& point) const {
  const Vec3 original = is_inside(point) ? point : layout_.domain.wrap_point(outside_.continuation(point).point);
  if (const int wall = shapes_.last_containing(original); wall != ShapeSet::none) return wall + 1;
  return is_inside(original) ? fluid : static_cast<Owner>(walls_->size()) + 1;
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
    require(on_any_rank(communicator(), inlet_found[i]), reason, openings.inlets[i].name,
            name_of(openings.inlets[i].face));
  }
  for (std::size_t i = 0; i < outlet_found.size(); ++i) {
    require(on_any_rank(communicator(), outlet_found[i]), reason, openings.outlets[i].name,
            name_of(openings.outlets[i].face));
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

SegmentTest CellMap::solid_along(const Vec3& from, const Vec3& to) const {
  if (!is_inside(from) || !is_inside(to)) {
    return [this, from, step = to - from](double fraction) { return owner_at(from + fraction * step) != fluid; };
  }
  return shapes_.along(from, to);
}

// A wall that is a cell thick stops every link along an axis. A diagonal one can pass between two of its cells, and
// then crosses the edge that they share.
Owner CellMap::wall_in_between(const Cell& cell, const Cell& direction) const {
  constexpr double just_off = 1e-6;
  if (dot(direction, direction) < 2) return fluid;
  const Cell first = direction[0] != 0 ? Cell{direction[0], 0, 0} : Cell{0, direction[1], 0};
  if (is_fluid(cell + first) || is_fluid(cell + direction - first)) return fluid;
  const Vec3 edge = layout_.domain.center(cell) + 0.5 * convert<double, 3>(direction);
  const Vec3 aside = just_off * convert<double, 3>(2 * first - direction);
  return owner_at(edge + aside) == fluid ? fluid : owner_at(edge - aside);
}

// By bisection, which asks no more of a shape than whether it holds a point.
double CellMap::find_fraction(const Cell& cell, const Cell& direction) const {
  constexpr double resolution = 1e-9;
  const SegmentTest is_solid = solid_along(layout_.domain.center(cell), layout_.domain.center(cell + direction));
  const bool jumps_wall = is_fluid(cell + direction);
  if (!is_solid(0.5 - resolution) && (jumps_wall || is_solid(0.5 + resolution))) return 0.5;
  double in_fluid = 0;
  double in_solid = jumps_wall ? 0.5 : 1;
  while (in_solid - in_fluid > resolution) {
    const double middle = (in_fluid + in_solid) / 2;
    (is_solid(middle) ? in_solid : in_fluid) = middle;
  }
  return (in_fluid + in_solid) / 2;
}

Index CellMap::link_number(const Cell& cell, const Cell& direction) const {
  return layout_.index(cell) * around_a_cell.size() + around_a_cell.offset(direction);
}

void CellMap::find_crossings() {
  constexpr Index cells_per_batch = 64;
  const auto count = static_cast<Index>(cells_near_walls_.size());
  std::vector<std::vector<Crossing>> batches((count + cells_per_batch - 1) / cells_per_batch);
  for_each_on_host("finding where links meet walls", static_cast<Index>(batches.size()), is_thread_safe(),
                   [&](Index batch) {
                     for (Index i = batch * cells_per_batch; i < std::min(count, (batch + 1) * cells_per_batch); ++i) {
                       const Cell& cell = cells_near_walls_[i];
                       for_each_link_direction(layout_.domain.dimensions, [&](const Cell& direction) {
                         if (is_open(cell, direction)) return;
                         const double fraction = find_fraction(cell, direction);
                         if (fraction != 0.5) batches[batch].push_back({link_number(cell, direction), fraction});
                       });
                     }
                   });
  for (const std::vector<Crossing>& batch : batches) crossings_.insert(crossings_.end(), batch.begin(), batch.end());
}

double CellMap::fraction_in_fluid(const Cell& cell, const Cell& direction) const {
  if (surfaces_ == Surfaces::staircase) return 0.5;
  if (!layout_.owned.contains(cell)) return find_fraction(cell, direction);
  const Index link = link_number(cell, direction);
  const auto found = std::lower_bound(crossings_.begin(), crossings_.end(), link,
                                      [](const Crossing& crossing, Index number) { return crossing.link < number; });
  return found != crossings_.end() && found->link == link ? found->fraction : 0.5;
}

WallHit CellMap::hit(const Cell& cell, const Cell& direction) const {
  const Owner beyond = owners_[layout_.index(cell + direction)];
  const Owner wall = beyond != fluid ? beyond : wall_in_between(cell, direction);
  const double fraction = fraction_in_fluid(cell, direction);
  if (!slides(wall)) return {{}, wall, fraction};
  return {motion(wall, outside_.continuation(point_on_link(layout_.domain, cell, direction, fraction))), wall,
          fraction};
}

bool CellMap::slides(Owner wall) const {
  return wall <= static_cast<Owner>(walls().size()) &&
         (walls()[wall - 1].velocity || walls()[wall - 1].unsteady_velocity);
}

WallMotion CellMap::motion(Owner wall, const Continuation& at) const {
  if (!slides(wall)) return {};
  const Wall& moving = walls()[wall - 1];
  const auto velocity_at = checked_velocity({walls_, &moving}, at, layout_.domain.dimensions);
  return {velocity_at(0), moving.unsteady_velocity ? velocity_at : nullptr};
}

std::vector<Cell> CellMap::cells_at_inlet(int inlet, const Box& within) const {
  const Face face = outside_.openings().inlets[inlet].face;
  const int axis = axis_of(face);
  const int layer = cells_at(face, layout_.domain).lower[axis];
  std::vector<Cell> cells;
  if (layer < layout_.owned.lower[axis] || layer >= layout_.owned.upper[axis]) return cells;
  Box box = within;
  box.lower[axis] = layer;
  box.upper[axis] = layer + 1;
  for_each_cell(box, [&](const Cell& cell) {
    if (!layout_.domain.box().contains(layout_.domain.wrap(cell))) return;
    if (is_fluid(cell) && continuation(cell + normal_of(face)).inlet == inlet) cells.push_back(cell);
  });
  return cells;
}

const Regions& CellMap::regions() const {
  if (!regions_) regions_ = std::make_shared<const Regions>(*this);
  return *regions_;
}

}  // namespace viscolb::detail
