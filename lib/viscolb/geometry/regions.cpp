#include <viscolb/geometry/regions.hpp>

namespace viscolb::detail {

Regions::Regions(const CellMap& map) : box_(map.layout().owned) {
  constexpr int unvisited = -1;
  constexpr int solid = -2;
  const Domain& domain = map.layout().domain;
  labels_.reserve(box_.size());
  for_each_cell(box_, [&](const Cell& cell) { labels_.push_back(map.is_fluid(cell) ? unvisited : solid); });

  // Floods whole runs along x at a time. Each run seeds the runs that touch it in the rows around.
  std::vector<Cell> seeds;
  const auto is_unvisited = [&](const Cell& cell) { return box_.contains(cell) && of(cell) == unvisited; };
  const auto seed_row = [&](Cell cell, int end) {
    for (bool in_run = false; cell[0] < end; ++cell[0]) {
      const Cell original = domain.wrap(cell);
      const bool open = is_unvisited(original);
      if (open && (!in_run || original[0] == 0)) seeds.push_back(original);
      in_run = open;
    }
  };
  const auto flood_run = [&](Cell first) {
    while (is_unvisited(first - Cell{1, 0, 0})) --first[0];
    Cell end = first;
    for (; is_unvisited(end); ++end[0]) labels_[box_.offset(end)] = count_;
    const int z_reach = domain.dimensions == 3 ? 1 : 0;
    for_each_cell({{0, -1, -z_reach}, {1, 2, z_reach + 1}}, [&](const Cell& aside) {
      const int overhang = dot(aside, aside) < 2 ? 1 : 0;
      seed_row(first + aside - Cell{overhang, 0, 0}, end[0] + overhang);
    });
  };
  for_each_cell(box_, [&](const Cell& start) {
    if (of(start) != unvisited) return;
    for (seeds = {start}; !seeds.empty();) {
      const Cell seed = seeds.back();
      seeds.pop_back();
      if (of(seed) == unvisited) flood_run(seed);
    }
    ++count_;
  });
}

}  // namespace viscolb::detail
