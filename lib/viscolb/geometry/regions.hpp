// The bodies of fluid that walls keep apart.
#pragma once

#include <vector>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

/// Two fluid cells are in one region if an open link joins them, since populations then pass between them.
/// The regions are numbered in the order of their first cells, and so alike on any number of ranks.
class Regions {
 public:
  explicit Regions(const CellMap& map);

  int count() const { return count_; }

  /// Of an owned fluid cell.
  int of(const Cell& cell) const { return labels_[box_.offset(cell)]; }

 private:
  /// Labels the pieces that faces join within this subdomain, and returns the offset in the domain of each one's first
  /// cell.
  std::vector<Index> flood(const CellMap& map);
  std::vector<Index> join_along_diagonals(const CellMap& map, const std::vector<Index>& first_cells);
  void relabel(const std::vector<int>& new_labels);
  void join_across_cuts(const CellMap& map, const std::vector<Index>& first_cells);

  Box box_;
  std::vector<int> labels_;
  int count_ = 0;
};

}  // namespace viscolb::detail
