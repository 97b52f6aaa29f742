// Where each cell of a subdomain and its halo sits in memory. All fields share one layout, and so one flat index.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>
#include <viscolb/grid/domain.hpp>

namespace viscolb::detail {

/// How the flat index changes from a cell to another.
VISCOLB_INLINE Index flat_shift(const Cell& by, const Vector<Index, 3>& stride) {
  return by[0] + by[1] * stride[1] + by[2] * stride[2];
}

/// Two ghost layers, since the limited flux reads two cells upwind.
constexpr int halo_width = 2;

struct Layout {
  Domain domain;
  /// The cells that this process updates.
  Box owned;
  /// The owned cells and their halo.
  Box stored;
  Vector<Index, 3> stride{};
  /// The first owned cell of every row has an index that is a multiple of this.
  int alignment = 1;
  /// The index of stored.lower.
  Index start = 0;
  /// The length of one component of a field.
  Index size = 0;

  Layout(const Domain& whole, int row_alignment) : Layout(whole, row_alignment, whole.box()) {}

  Layout(const Domain& whole, int row_alignment, const Box& part)
      : domain(whole), owned(part), stored(owned), alignment(row_alignment) {
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      stored.lower[axis] -= halo_width;
      stored.upper[axis] += halo_width;
    }
    const Index row = pitch(owned.extent(0), alignment);
    stride = {1, row, row * stored.extent(1)};
    start = round_up(halo_width, alignment) - halo_width;
    // The spare pack at the end is for the last row, whose last pack may reach beyond it.
    size = round_up(start + stride[2] * stored.extent(2), alignment) + alignment;
  }

  VISCOLB_INLINE static constexpr Index round_up(Index value, Index step) { return (value + step - 1) / step * step; }

  /// A row's last pack may run into its own halo, but not into that of the next row, which another thread may hold.
  static constexpr Index pitch(Index cells, Index alignment) {
    return round_up(round_up(cells, alignment) + 2 * Index{halo_width}, alignment);
  }

  /// Whether other ranks have cells along this axis.
  VISCOLB_INLINE bool is_cut(int axis) const { return owned.extent(axis) != domain.cells[axis]; }

  /// Whether the halo along this axis is no plain copy of this rank's own cells: across a cut, or a shear plane.
  VISCOLB_INLINE bool has_own_halo(int axis) const { return is_cut(axis) || (axis == 1 && domain.is_sheared()); }
  VISCOLB_INLINE bool is_beyond_shear_plane(const Cell& cell) const {
    return domain.is_sheared() && (cell[1] < 0 || cell[1] >= domain.cells[1]);
  }

  /// The periodic image of a cell that this rank may hold: an owned one or, across a cut, one in the halo. No cell is
  /// taken across a shear plane.
  VISCOLB_INLINE Cell wrap(const Cell& cell) const {
    Cell first{};
    for (int axis = 0; axis < 3; ++axis) first[axis] = is_cut(axis) ? stored.lower[axis] : 0;
    Cell image = first + domain.wrap(cell - first);
    if (domain.is_sheared()) image[1] = cell[1];
    return image;
  }

  /// The owned cells, and `depth` more across each cut and shear plane.
  Box owned_and_across_cuts(int depth) const {
    Box box = owned;
    for (int axis = 0; axis < 3; ++axis) {
      if (!has_own_halo(axis)) continue;
      if (domain.periodic[axis] || owned.lower[axis] > 0) box.lower[axis] -= depth;
      if (domain.periodic[axis] || owned.upper[axis] < domain.cells[axis]) box.upper[axis] += depth;
    }
    return box;
  }

  /// A search for the largest size − index finds the first cell of some kind, or 0 if there is none.
  std::optional<Cell> cell_from_end(double from_end) const {
    if (from_end == 0) return {};
    return cell(size - static_cast<Index>(from_end));
  }

  /// Names one of the `slots` places of a cell, whichever rank has it and however it is stored.
  Index key(Index index, int slot, int slots) const {
    return domain.box().offset(domain.wrap(cell(index))) * slots + slot;
  }

  /// The change of the flat index over a displacement.
  VISCOLB_INLINE Index shift(const Cell& by) const { return flat_shift(by, stride); }

  VISCOLB_INLINE Index index(const Cell& cell) const { return start + shift(cell - stored.lower); }

  VISCOLB_INLINE Cell cell(Index index) const {
    const Index in_plane = (index - start) % stride[2];
    return stored.lower + Cell{static_cast<int>(in_plane % stride[1]), static_cast<int>(in_plane / stride[1]),
                               static_cast<int>((index - start) / stride[2])};
  }
};

/// Sorts a list that is in the order of memory into tiles. The lines that a cell shares with its neighbours along z are
/// then still in cache when their turn comes, and each thread still keeps to its own part of memory.
template <class Item, class Locator>
void sort_into_tiles(std::vector<Item>& items, const Locator& cell_of) {
  constexpr int planes = 32;
  constexpr int rows = 8;
  std::stable_sort(items.begin(), items.end(), [&](const Item& a, const Item& b) {
    return std::pair(cell_of(a)[2] / planes, cell_of(a)[1] / rows) <
           std::pair(cell_of(b)[2] / planes, cell_of(b)[1] / rows);
  });
}

/// One cell along an axis: downwards for side 0, upwards for side 1.
VISCOLB_INLINE Cell face_normal(int axis, int side) {
  Cell normal{};
  normal[axis] = 2 * side - 1;
  return normal;
}

}  // namespace viscolb::detail
