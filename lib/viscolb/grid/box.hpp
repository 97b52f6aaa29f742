// Cells and half-open boxes of cells.
#pragma once

#include <algorithm>
#include <viscolb/core/vector.hpp>

namespace viscolb {

/// Cell (i, j, k) spans [i, i + 1) × [j, j + 1) × [k, k + 1). Planar flows have k = 0.
using Cell = Vector<int, 3>;

/// The cells from `lower` up to, but not including, `upper`.
struct Box {
  Cell lower{};
  Cell upper{};

  VISCOLB_INLINE int extent(int axis) const { return upper[axis] - lower[axis]; }
  VISCOLB_INLINE Index size() const { return Index{extent(0)} * extent(1) * extent(2); }

  VISCOLB_INLINE bool contains(const Cell& cell) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (cell[axis] < lower[axis] || cell[axis] >= upper[axis]) return false;
    }
    return true;
  }

  /// The place of a cell when the box is counted along x first, then y, then z.
  VISCOLB_INLINE Index offset(const Cell& cell) const {
    const Cell local = cell - lower;
    return local[0] + extent(0) * (local[1] + Index{extent(1)} * local[2]);
  }

  /// The inverse of offset().
  VISCOLB_INLINE Cell cell(Index offset) const {
    const Index row = offset / extent(0);
    return lower + Cell{static_cast<int>(offset % extent(0)), static_cast<int>(row % extent(1)),
                        static_cast<int>(row / extent(1))};
  }
};

namespace detail {

/// Empty, with no negative extent, if they do not meet.
inline Box intersection(const Box& a, const Box& b) {
  Box common;
  for (int axis = 0; axis < 3; ++axis) {
    common.lower[axis] = std::max(a.lower[axis], b.lower[axis]);
    common.upper[axis] = std::max(common.lower[axis], std::min(a.upper[axis], b.upper[axis]));
  }
  return common;
}

}  // namespace detail

/// Visits the cells on the host, in the order of Box::offset().
template <class Visitor>
void for_each_cell(const Box& box, const Visitor& visit) {
  for (int z = box.lower[2]; z < box.upper[2]; ++z) {
    for (int y = box.lower[1]; y < box.upper[1]; ++y) {
      for (int x = box.lower[0]; x < box.upper[0]; ++x) visit(Cell{x, y, z});
    }
  }
}

}  // namespace viscolb
