// Connected components: the bodies of fluid that walls keep apart, or the separate pieces of each wall.
#pragma once

#include <vector>
#include <viscolb/geometry/detail/cell_map.hpp>

namespace viscolb::detail {

/// The regions are numbered in the order of their first cells, and so alike on any number of ranks.
class Regions {
 public:
  enum class Of {
    /// Two cells are in one region if an open link joins them, since populations then pass between them.
    fluid_cells,
    /// They are if they are neighbours, and belong to the same wall.
    wall_cells
  };

  /// All ranks must build theirs together.
  explicit Regions(const CellMap& map, Of kind = Of::fluid_cells);

  int count() const { return static_cast<int>(winds_.size()); }

  /// Of an owned cell of the right kind.
  int of(const Cell& cell) const { return labels_[box_.offset(cell)]; }

  /// Whether a path within it leads around a periodic axis.
  bool winds_around(int region, int axis) const { return winds_[region][axis]; }

 private:
  /// Two pieces, each known to all ranks by its first cell, and the periods that lie between them.
  struct Joint {
    Index from;
    Index to;
    Cell periods;
  };

  bool takes(const CellMap& map, const Cell& cell) const;
  bool joins(const CellMap& map, const Cell& cell, const Cell& direction) const;

  /// Labels the pieces that faces join within this subdomain, and returns the offset in the domain of each one's first
  /// cell.
  std::vector<Index> flood(const CellMap& map);
  std::vector<Joint> find_joints(const CellMap& map, const std::vector<Index>& first_cells) const;
  /// Returns the region of each of the pieces, which are sorted.
  std::vector<int> join(const std::vector<Index>& pieces, const std::vector<Joint>& joints);

  Of kind_;
  Box box_;
  std::vector<int> labels_;
  std::vector<Vector<bool, 3>> winds_;
};

}  // namespace viscolb::detail
