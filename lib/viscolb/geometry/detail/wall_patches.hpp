// The walls, sampled into patches. A wall is known only by where links cross it, so any shape will do.
#pragma once

#include <unordered_map>
#include <vector>
#include <viscolb/geometry/detail/cell_map.hpp>
#include <viscolb/geometry/detail/patch.hpp>

namespace viscolb::detail {

/// The wall beside one fluid cell that touches it with a face.
struct WallSample {
  /// From the cell's centre, with its foot at the closest point.
  Patch patch;
  Cell cell;
  Owner wall;
  /// The foot, where the wall's velocity is asked for.
  Vec3 point;
  /// For a cell of the halo: the owned cell of some rank that it stands for, and −1 along the axes that are mirrored.
  Cell original;
  Cell parity;
};

/// A cell has no sample where the wall follows the faces of the cells, nor at an edge, in a gap of one cell, or on a
/// surface that is rough on the scale of a cell. All ranks must build theirs together.
class WallPatches {
 public:
  WallPatches() = default;
  explicit WallPatches(const CellMap& map);

  /// Those of the owned cells come first, in the order of memory. The halo's follow.
  const std::vector<WallSample>& samples() const { return samples_; }
  int owned_count() const { return owned_count_; }
  bool exist_on_any_rank() const { return exist_on_any_rank_; }

  static constexpr int none = -1;
  /// The place in samples() of a flat index.
  int of(Index cell) const {
    const auto found = places_.find(cell);
    return found == places_.end() ? none : found->second;
  }

 private:
  void add(const Layout& layout, const WallSample& sample);
  void copy_to_images(const CellMap& map);
  void copy_to_ghosts(const CellMap& map);

  std::vector<WallSample> samples_;
  std::unordered_map<Index, int> places_;
  int owned_count_ = 0;
  bool exist_on_any_rank_ = false;
};

}  // namespace viscolb::detail
