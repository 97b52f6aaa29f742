#include <viscolb/core/detail/host_loop.hpp>
#include <viscolb/geometry/detail/cell_map.hpp>
#include <viscolb/geometry/detail/wall_census.hpp>

namespace viscolb::detail {
namespace {

struct CellCount {
  int links = 0;
  int faces = 0;
  bool is_in_layer = false;
  bool is_oblique = false;
  bool is_flat = true;
  int wall = ShapeSet::none;
  int neighbors = 0;
};

CellCount count_around(const ShapeSet& shapes, const Domain& domain, const Cell& cell, int fit_reach_squared) {
  const auto wall_at = [&](const Cell& direction, double distance, const Cell& aside = {}) {
    Vec3 point = domain.wrap_point(domain.center(cell + aside) + distance * convert<double, 3>(direction));
    for (int axis = 0; axis < domain.dimensions; ++axis)
      point[axis] = std::clamp<double>(point[axis], 0, domain.cells[axis]);
    return shapes.last_containing(point);
  };
  const auto is_solid = [&](const Cell& direction, double distance, const Cell& aside = {}) {
    return wall_at(direction, distance, aside) != ShapeSet::none;
  };
  // The cell diagonally beside this one is then as far from the wall.
  const auto is_flat = [&](const Cell& step, double reach) {
    const Cell aside =
        Cell{1, 1, domain.dimensions - 2} - Cell{step[0] * step[0], step[1] * step[1], step[2] * step[2]};
    double distance = reach - 0.5;
    for (int halving = 2; halving < 12; ++halving) {
      const bool is_beyond = is_solid(step, distance);
      if (is_beyond != is_solid(step, distance, aside)) return false;
      distance += std::ldexp(is_beyond ? -1 : 1, -halving);
    }
    return true;
  };
  CellCount count;
  if (is_solid({}, 0)) return count;
  for (int face = 0; face < 2 * domain.dimensions; ++face) {
    constexpr double just_off = 1e-6;
    const Cell step = face_normal(face / 2, face % 2);
    const double reach = is_solid(step, 1) ? 1 : 2;
    if (!is_solid(step, reach)) continue;
    count.is_in_layer = true;
    count.is_flat = count.is_flat && is_flat(step, reach);
    count.wall = wall_at(step, reach);
    count.faces += reach == 1 ? 1 : 0;
    count.is_oblique =
        count.is_oblique || is_solid(step, reach - 0.5 - just_off) || !is_solid(step, reach - 0.5 + just_off);
  }
  if (!count.is_in_layer) return count;
  for_each_link_direction(domain.dimensions,
                          [&](const Cell& direction) { count.links += is_solid(direction, 1) ? 1 : 0; });
  const Cell corner{2, 2, domain.dimensions == 3 ? 2 : 0};
  for_each_cell({-corner, corner + Cell{1, 1, 1}}, [&](const Cell& offset) {
    count.neighbors += count.is_oblique && dot(offset, offset) <= fit_reach_squared && !is_solid(offset, 1) ? 1 : 0;
  });
  return count;
}

}  // namespace

WallCensus count_walls(const std::vector<Wall>& walls, const Domain& domain, const Box& part, int fit_reach_squared) {
  constexpr double max_samples = 20000;
  // Irrational steps spread the samples evenly, and keep step with no array of pillars.
  constexpr Vec3 strides{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  WallCensus census;
  if (walls.empty()) return census;
  const ShapeSet shapes(walls);
  const double cells = 1.0 * part.extent(0) * part.extent(1) * part.extent(2);
  std::vector<CellCount> counts(static_cast<std::size_t>(std::min(cells, max_samples)));
  for_each_on_host("measuring the walls", static_cast<Index>(counts.size()), shapes.is_thread_safe(), [&](Index i) {
    Cell cell = cells <= max_samples ? part.cell(i) : part.lower;
    for (int axis = 0; axis < 3 && cells > max_samples; ++axis)
      cell[axis] += static_cast<int>(part.extent(axis) * std::fmod(static_cast<double>(i) * strides[axis], 1.0));
    counts[i] = count_around(shapes, domain, cell, fit_reach_squared);
  });

  const double weight = cells / static_cast<double>(counts.size());
  for (const CellCount& count : counts) {
    census.links += weight * count.links;
    census.faces += weight * count.faces;
    census.layer_cells += count.is_in_layer ? weight : 0;
    if (!count.is_oblique || (count.is_flat && count.faces == 0)) continue;
    const bool slides = walls[count.wall].velocity || walls[count.wall].unsteady_velocity;
    WallCensus::Oblique& touching = slides ? census.sliding : census.touching;
    WallCensus::Oblique& kind = count.is_flat ? census.flat : (count.faces == 0 ? census.near : touching);
    kind = {kind.cells + weight, kind.neighbors + weight * count.neighbors};
  }
  return census;
}

}  // namespace viscolb::detail
