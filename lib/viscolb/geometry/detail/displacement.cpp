#include <viscolb/geometry/detail/displacement.hpp>
#include <viscolb/geometry/detail/regions.hpp>

namespace viscolb::detail {
namespace {

template <class Visitor>
void for_each_wall_cell(const CellMap& map, const Box& box, const Visitor& visit) {
  for_each_cell(intersection(box, map.layout().owned), [&](const Cell& cell) {
    if (!map.is_fluid(cell)) visit(cell, map.owners()[map.layout().index(cell)] - 1);
  });
}

/// Around the axis, or else from the one of its faces to the other.
std::vector<bool> pieces_that_span(const CellMap& map, const Regions& pieces, int axis) {
  const Domain& domain = map.layout().domain;
  std::vector<bool> spans(pieces.count(), true);
  for (const int side : {0, 1}) {
    std::vector<std::uint64_t> touching(pieces.count());
    for_each_wall_cell(map, cells_at(face_of(axis, side), domain),
                       [&](const Cell& cell, int /*wall*/) { ++touching[pieces.of(cell)]; });
    add_over_ranks(map.communicator(), touching);
    for (int piece = 0; piece < pieces.count(); ++piece)
      spans[piece] = domain.periodic[axis] ? pieces.winds_around(piece, axis) : spans[piece] && touching[piece] > 0;
  }
  return spans;
}

}  // namespace

std::vector<Displacement> find_displacements(const CellMap& map) {
  const Domain& domain = map.layout().domain;
  const std::vector<Wall>& walls = map.walls();
  std::vector<Displacement> displacements(walls.size());
  if (walls.empty()) return displacements;
  const Regions pieces(map, Regions::Of::wall_cells);
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    const std::vector<bool> spans = pieces_that_span(map, pieces, axis);
    std::vector<std::uint64_t> spanning_cells(walls.size());
    for_each_wall_cell(map, domain.box(),
                       [&](const Cell& cell, int wall) { spanning_cells[wall] += spans[pieces.of(cell)] ? 1 : 0; });
    add_over_ranks(map.communicator(), spanning_cells);
    std::vector<Shape> shapes;
    std::vector<int> spanning_walls;
    for (int wall = 0; wall < static_cast<int>(walls.size()); ++wall) {
      if (spanning_cells[wall] == 0) continue;
      shapes.push_back(walls[wall].shape);
      spanning_walls.push_back(wall);
    }
    const ShapeSet spanning(shapes);

    for_each_wall_cell(map, domain.box(), [&](const Cell& cell, int wall) {
      if (spans[pieces.of(cell)]) return;
      // The part of a body that is sunk into a wall along the flow displaces nothing.
      const int around = spanning.last_containing(domain.center(cell));
      if (around != ShapeSet::none && spanning_walls[around] != wall) return;
      displacements[wall].volume[axis] += 1;
      displacements[wall].moment[axis] += on_original(walls[wall].shape, domain.center(cell)) - walls[wall].pivot;
    });
  }
  return displacements;
}

}  // namespace viscolb::detail
