#include <algorithm>
#include <set>
#include <viscolb/core/disjoint_sets.hpp>
#include <viscolb/geometry/regions.hpp>
#include <viscolb/grid/halo.hpp>

namespace viscolb::detail {

namespace {

/// A piece of a region is known to all ranks by its first cell.
struct Meeting {
  Cell cell;
  Index piece;
};

using PiecePair = Vector<Index, 2>;

}  // namespace

Regions::Regions(const CellMap& map) : box_(map.layout().owned) {
  const std::vector<Index> first_cells = join_along_diagonals(map, flood(map));
  if (map.partition().is_split()) join_across_cuts(map, first_cells);
}

std::vector<Index> Regions::flood(const CellMap& map) {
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
    for (int face = 0; face < 2 * domain.dimensions; ++face) {
      const Cell aside = face_normal(face / 2, face % 2);
      seed_row(first + aside, end[0] + aside[0]);
    }
  };
  std::vector<Index> first_cells;
  for_each_cell(box_, [&](const Cell& start) {
    if (of(start) != unvisited) return;
    first_cells.push_back(domain.box().offset(start));
    for (seeds = {start}; !seeds.empty();) {
      const Cell seed = seeds.back();
      seeds.pop_back();
      if (of(seed) == unvisited) flood_run(seed);
    }
    ++count_;
  });
  return first_cells;
}

std::vector<Index> Regions::join_along_diagonals(const CellMap& map, const std::vector<Index>& first_cells) {
  const Domain& domain = map.layout().domain;
  DisjointSets sets(first_cells.size());
  for (const Cell& cell : map.cells_near_walls()) {
    for_each_link_direction(domain.dimensions, [&](const Cell& direction) {
      const Cell other = domain.wrap(cell + direction);
      if (box_.contains(other) && of(other) != of(cell) && map.is_open(cell, direction))
        sets.merge(of(cell), of(other));
    });
  }
  const std::vector<int> joined = sets.numbered();
  relabel(joined);
  std::vector<Index> kept;
  for (std::size_t piece = 0; piece < joined.size(); ++piece) {
    if (joined[piece] == static_cast<int>(kept.size())) kept.push_back(first_cells[piece]);
  }
  count_ = static_cast<int>(kept.size());
  return kept;
}

void Regions::relabel(const std::vector<int>& new_labels) {
  for (int& label : labels_) {
    if (label >= 0) label = new_labels[label];
  }
}

void Regions::join_across_cuts(const CellMap& map, const std::vector<Index>& first_cells) {
  const Communicator& communicator = map.communicator();
  ByRank<Meeting> outgoing(communicator.size());
  for_each_image(map.layout(), 1, [&](const Cell& image, const Cell& original) {
    if (box_.contains(original) || !map.is_fluid(image)) return;
    std::set<int> pieces;
    for_each_cell(intersection({image - Cell{1, 1, 1}, image + Cell{2, 2, 2}}, box_), [&](const Cell& cell) {
      if (dot(cell - image, cell - image) <= 2 && map.is_fluid(cell) && map.is_open(cell, image - cell)) {
        pieces.insert(of(cell));
      }
    });
    for (const int piece : pieces)
      outgoing[map.partition().rank_of(original)].push_back({original, first_cells[piece]});
  });
  std::set<std::pair<Index, Index>> distinct;
  for (const std::vector<Meeting>& meetings : deliver(communicator, outgoing)) {
    for (const Meeting& meeting : meetings) distinct.emplace(meeting.piece, first_cells[of(meeting.cell)]);
  }
  std::vector<PiecePair> joined;
  joined.reserve(distinct.size());
  for (const auto& [theirs, mine] : distinct) joined.push_back({theirs, mine});

  std::vector<Index> pieces = gather(communicator, first_cells);
  std::sort(pieces.begin(), pieces.end());
  const auto number_of = [&](Index piece) {
    return static_cast<int>(std::lower_bound(pieces.begin(), pieces.end(), piece) - pieces.begin());
  };
  DisjointSets sets(pieces.size());
  for (const PiecePair& pair : gather(communicator, joined)) sets.merge(number_of(pair[0]), number_of(pair[1]));
  const std::vector<int> regions = sets.numbered();
  count_ = *std::max_element(regions.begin(), regions.end()) + 1;

  std::vector<int> of_label(first_cells.size());
  for (std::size_t i = 0; i < of_label.size(); ++i) of_label[i] = regions[number_of(first_cells[i])];
  relabel(of_label);
}

}  // namespace viscolb::detail
