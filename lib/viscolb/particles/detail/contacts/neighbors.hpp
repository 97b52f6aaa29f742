// Verlet lists: for each ball, the balls and walls that it may come close to before the next update of the cell map.
#pragma once

#include <viscolb/geometry/detail/wall_layer.hpp>
#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/particles/detail/bins.hpp>
#include <viscolb/particles/detail/migration/sharing.hpp>
#include <viscolb/particles/detail/shell.hpp>

namespace viscolb::detail {

/// The widest gap that is listed, in cells. It includes a skin of one cell, for the approach within a stress interval.
constexpr double neighbor_gap = 1.7;

/// A wall, as the plane that touches it at its nearest point: on a patch, or else on the face of a cell.
struct WallPlane {
  /// `fluid` if there is no wall within reach.
  Owner owner;
  /// Into the wall.
  Vec3 normal;
  /// In the ball's unwrapped coordinates.
  Vec3 point;
  Vec3 velocity;
  /// The wall's mean curvature there.
  double curvature;
  /// The distance is the gap plus the ball's radius. Of two faces that are equally near, the first in the order of the
  /// search counts.
  double distance_squared;
  Index order;
  /// In a sheared domain, those along y of the image that the wall is in.
  double periods;
};

/// A ball has at most one wall in each of the six directions along the axes.
constexpr int planes_per_ball = 6;

struct NeighborsRef {
  /// A ball's entries run from offsets[ball] to offsets[ball + 1]. Both balls of a pair list the other.
  const Index* offsets;
  /// Another ball, or −1 − i for plane i. In rising order, so that no sum depends on the threads.
  const Index* entries;
  const WallPlane* planes;
};

class Neighbors {
 public:
  Neighbors(const Shells& shells, double largest_radius, WallLayer walls);

  /// Bins the mapped balls into a cell list, so that the cost is linear in their number. Copies get no entries. The
  /// sizes must be fetched between the two.
  void count(const Owner* owners, const Sharing& sharing, ListSizes& sizes);
  void list();

  NeighborsRef ref() const { return {offsets_.data(), entries_.data(), planes_.data()}; }
  Index entry_count() const { return entry_count_; }
  Index bytes() const;

 private:
  auto cell_list() const;

  Shells shells_;
  WallLayer walls_;
  Bins bins_;
  /// Bins share these, so that their number follows that of the balls, and not the size of the domain.
  Array<int> first_in_bin_;
  Array<int> next_in_bin_;
  Array<WallPlane> planes_;
  Array<Index> offsets_;
  Array<Index> entries_;
  Index entry_count_ = 0;
};

}  // namespace viscolb::detail
