#include <algorithm>
#include <set>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/partition.hpp>

namespace viscolb::detail {
namespace {

/// The area of the cuts, or infinity if a part would be thinner than the halo, or would not hold whole rows of a
/// shear plane.
double cost_of(const Cell& parts, const Domain& domain) {
  // A cut across x breaks up the rows, and one across y the planes.
  constexpr Vec3 weights{1.5, 1.01, 1};
  double cost = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (parts[axis] == 1) continue;
    if (domain.cells[axis] / parts[axis] < halo_width || (axis == 0 && domain.is_sheared())) return HUGE_VAL;
    cost += weights[axis] * (domain.periodic[axis] ? parts[axis] : parts[axis] - 1) / domain.cells[axis];
  }
  return cost;
}

std::optional<Cell> cheapest_parts(const Domain& domain, int ranks, const Cell& wanted) {
  const auto may_take = [&](int axis, int parts) { return wanted[axis] == 0 || wanted[axis] == parts; };
  std::optional<Cell> best;
  double lowest = HUGE_VAL;
  for (int x = 1; x <= ranks; ++x) {
    for (int y = 1; ranks % x == 0 && y <= ranks / x; ++y) {
      const Cell parts{x, y, ranks / x / y};
      if (x * y * parts[2] != ranks || !may_take(0, x) || !may_take(1, y) || !may_take(2, parts[2])) continue;
      if (cost_of(parts, domain) >= lowest) continue;
      lowest = cost_of(parts, domain);
      best = parts;
    }
  }
  return best;
}

Cell choose_parts(const Domain& domain, int ranks, const Cell& wanted) {
  require(wanted[0] <= 1 || !domain.is_sheared(),
          "a domain with a shear_rate cannot be cut across x: give 1 rank along it");
  if (const std::optional<Cell> parts = cheapest_parts(domain, ranks, wanted)) return *parts;
  const std::string grid = fmt::format("{} × {} × {} cells", domain.cells[0], domain.cells[1], domain.cells[2]);
  require(wanted == Cell{},
          "the decomposition {}, {}, {} does not fit {} rank(s) and {}: its product must be the number of ranks, and "
          "each part needs {} cells along an axis that is cut",
          wanted[0], wanted[1], wanted[2], ranks, grid, halo_width);
  int fewer = ranks;
  while (!cheapest_parts(domain, fewer, wanted)) --fewer;
  throw InputError(
      fmt::format("{} ranks are too many for {}: each needs {} cells along an axis that is cut. {} would fit", ranks,
                  grid, halo_width, fewer));
}

}  // namespace

Partition::Partition(const Domain& domain, Communicator communicator, const Cell& wanted)
    : domain_(domain),
      communicator_(std::move(communicator)),
      parts_{{}, choose_parts(domain, communicator_.size(), wanted)} {}

Box Partition::box_of(int rank) const {
  const Cell part = parts_.cell(rank);
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.lower[axis] = static_cast<int>(Index{part[axis]} * domain_.cells[axis] / parts()[axis]);
    box.upper[axis] = static_cast<int>((Index{part[axis]} + 1) * domain_.cells[axis] / parts()[axis]);
  }
  return box;
}

int Partition::part_of(int axis, int coordinate) const {
  return static_cast<int>(((Index{coordinate} + 1) * parts()[axis] - 1) / domain_.cells[axis]);
}

int Partition::rank_of(const Cell& cell) const {
  return static_cast<int>(parts_.offset({part_of(0, cell[0]), part_of(1, cell[1]), part_of(2, cell[2])}));
}

int Partition::rank_at(const Vec3& point) const { return rank_of(domain_.nearest_cell(point)); }

std::vector<int> Partition::ranks_near(const Vec3& point, double range) const {
  const Cell center = domain_.nearest_cell(point);
  Vector<std::set<int>, 3> near;
  for (int axis = 0; axis < 3; ++axis) {
    const int cells = domain_.cells[axis];
    const int reach = parts()[axis] == 1 ? 0 : static_cast<int>(std::min<double>(range + 1, cells));
    for (int at = center[axis] - reach; at <= center[axis] + reach; ++at) {
      near[axis].insert(part_of(axis, std::clamp(domain_.wrap(Cell::filled(at))[axis], 0, cells - 1)));
    }
  }
  std::vector<int> ranks;
  for (const int z : near[2]) {
    for (const int y : near[1]) {
      for (const int x : near[0]) ranks.push_back(static_cast<int>(parts_.offset({x, y, z})));
    }
  }
  return ranks;
}

std::optional<Cell> Partition::first_of(const std::optional<Cell>& mine) const {
  const Box all = domain_.box();
  const double from_end = max_over_ranks(communicator_, mine ? static_cast<double>(all.size() - all.offset(*mine)) : 0);
  if (from_end == 0) return {};
  return all.cell(all.size() - static_cast<Index>(from_end));
}

}  // namespace viscolb::detail
