#include <algorithm>
#include <set>
#include <tuple>
#include <viscolb/geometry/detail/regions.hpp>
#include <viscolb/grid/detail/halo.hpp>

namespace viscolb::detail {
namespace {

constexpr int unvisited = -1;
constexpr int left_out = -2;

int place_among(const std::vector<Index>& pieces, Index piece) {
  return static_cast<int>(std::lower_bound(pieces.begin(), pieces.end(), piece) - pieces.begin());
}

Owner owner_of(const CellMap& map, const Cell& cell) { return map.owners()[map.layout().index(cell)]; }

}  // namespace

Regions::Regions(const CellMap& map, Of kind) : kind_(kind), box_(map.layout().owned) {
  const std::vector<Index> first_cells = flood(map);
  std::vector<Index> pieces = gather(map.communicator(), first_cells);
  std::sort(pieces.begin(), pieces.end());
  const std::vector<int> regions = join(pieces, gather(map.communicator(), find_joints(map, first_cells)));
  std::vector<int> of_label(first_cells.size());
  for (std::size_t i = 0; i < of_label.size(); ++i) of_label[i] = regions[place_among(pieces, first_cells[i])];
  for (int& label : labels_) {
    if (label >= 0) label = of_label[label];
  }
}

bool Regions::takes(const CellMap& map, const Cell& cell) const {
  return map.is_fluid(cell) == (kind_ == Of::fluid_cells);
}

bool Regions::joins(const CellMap& map, const Cell& cell, const Cell& direction) const {
  return kind_ == Of::fluid_cells ? map.is_open(cell, direction)
                                  : owner_of(map, cell + direction) == owner_of(map, cell);
}

std::vector<Index> Regions::flood(const CellMap& map) {
  const Domain& domain = map.layout().domain;
  labels_.reserve(box_.size());
  for_each_cell(box_, [&](const Cell& cell) { labels_.push_back(takes(map, cell) ? unvisited : left_out); });

  // A scanline flood fill, which takes whole runs along x at a time. Each run seeds the runs that touch it in the rows
  // around.
  std::vector<Index> first_cells;
  std::vector<Cell> seeds;
  Owner owner = fluid;
  const auto is_unvisited = [&](const Cell& cell) {
    return box_.contains(cell) && of(cell) == unvisited && owner_of(map, cell) == owner;
  };
  const auto seed_row = [&](Cell cell, int end) {
    for (bool in_run = false; cell[0] < end; ++cell[0]) {
      const bool open = is_unvisited(cell);
      if (open && !in_run) seeds.push_back(cell);
      in_run = open;
    }
  };
  const auto flood_run = [&](Cell first) {
    while (is_unvisited(first - Cell{1, 0, 0})) --first[0];
    Cell end = first;
    for (; is_unvisited(end); ++end[0]) labels_[box_.offset(end)] = static_cast<int>(first_cells.size());
    for (int face = 2; face < 2 * domain.dimensions; ++face) seed_row(first + face_normal(face / 2, face % 2), end[0]);
  };
  for_each_cell(box_, [&](const Cell& start) {
    if (of(start) != unvisited) return;
    owner = owner_of(map, start);
    for (seeds = {start}; !seeds.empty();) {
      const Cell seed = seeds.back();
      seeds.pop_back();
      if (of(seed) == unvisited) flood_run(seed);
    }
    first_cells.push_back(domain.box().offset(start));
  });
  return first_cells;
}

std::vector<Regions::Joint> Regions::find_joints(const CellMap& map, const std::vector<Index>& first_cells) const {
  const Domain& domain = map.layout().domain;
  std::set<std::tuple<Index, Index, int, int, int>> distinct;
  const auto join_along_diagonals = [&](const Cell& cell) {
    if (of(cell) == left_out) return;
    for_each_link_direction(domain.dimensions, [&](const Cell& direction) {
      const Cell other = cell + direction;
      if (box_.contains(other) && of(other) > of(cell) && joins(map, cell, direction))
        distinct.emplace(first_cells[of(cell)], first_cells[of(other)], 0, 0, 0);
    });
  };
  if (kind_ == Of::wall_cells) for_each_cell(box_, join_along_diagonals);
  if (kind_ == Of::fluid_cells)
    std::for_each(map.cells_near_walls().begin(), map.cells_near_walls().end(), join_along_diagonals);

  // Across cuts and periodic faces, only the owner of the other cell knows its piece.
  struct Meeting {
    Cell image;
    Index piece;
  };
  ByRank<Meeting> outgoing(map.communicator().size());
  for_each_image(map.layout(), 1, [&](const Cell& image, const Cell& original) {
    int last = left_out;
    for_each_cell(intersection({image - Cell{1, 1, 1}, image + Cell{2, 2, 2}}, box_), [&](const Cell& cell) {
      if (of(cell) == left_out || of(cell) == last || dot(cell - image, cell - image) > 2 ||
          !joins(map, cell, image - cell))
        return;
      last = of(cell);
      outgoing[map.partition().rank_of(original)].push_back({image, first_cells[last]});
    });
  });
  for (const Meeting& meeting : end_to_end(deliver(map.communicator(), outgoing))) {
    const Cell original = domain.wrap(meeting.image);
    const auto periods = [&](int axis) { return (meeting.image[axis] - original[axis]) / domain.cells[axis]; };
    distinct.emplace(meeting.piece, first_cells[of(original)], periods(0), periods(1), periods(2));
  }
  std::vector<Joint> joints;
  joints.reserve(distinct.size());
  for (const auto& [from, to, x, y, z] : distinct) joints.push_back({from, to, {x, y, z}});
  return joints;
}

// A region winds around an axis if one of its pieces can be reached in two different periods.
std::vector<int> Regions::join(const std::vector<Index>& pieces, const std::vector<Joint>& joints) {
  std::vector<std::vector<std::pair<int, Cell>>> neighbors(pieces.size());
  for (const Joint& joint : joints) {
    neighbors[place_among(pieces, joint.from)].emplace_back(place_among(pieces, joint.to), joint.periods);
    neighbors[place_among(pieces, joint.to)].emplace_back(place_among(pieces, joint.from), -joint.periods);
  }
  std::vector<int> regions(pieces.size(), unvisited);
  std::vector<Cell> periods(pieces.size());
  for (int first = 0; first < static_cast<int>(pieces.size()); ++first) {
    if (regions[first] != unvisited) continue;
    regions[first] = count();
    Vector<bool, 3>& winds = winds_.emplace_back();
    for (std::vector<int> waiting{first}; !waiting.empty();) {
      const int piece = waiting.back();
      waiting.pop_back();
      for (const auto& [other, between] : neighbors[piece]) {
        if (regions[other] == unvisited) {
          regions[other] = regions[first];
          periods[other] = periods[piece] + between;
          waiting.push_back(other);
        }
        for (int axis = 0; axis < 3; ++axis)
          winds[axis] = winds[axis] || periods[other][axis] != periods[piece][axis] + between[axis];
      }
    }
  }
  return regions;
}

}  // namespace viscolb::detail
