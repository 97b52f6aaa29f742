// The bins of a cell list. Two spheres that are closer than the width of a bin lie in the same or in adjacent ones.
#pragma once

#include <viscolb/grid/domain.hpp>

namespace viscolb::detail {

struct Bins {
  Cell domain_cells;
  /// A bin is one of its cells.
  Images grid;

  Bins(const Domain& domain, const Cell& counts) : domain_cells(domain.cells), grid{counts, domain.images().periodic} {}

  VISCOLB_INLINE Box box() const { return {{}, grid.cells}; }

  /// A point beyond a face gets the nearest bin.
  VISCOLB_INLINE Cell bin_of(const Vec3& point) const {
    Cell bin{};
    for (int axis = 0; axis < 3; ++axis) {
      const auto place = static_cast<int>(point[axis] * grid.cells[axis] / domain_cells[axis]);
      if (place > 0) bin[axis] = place < grid.cells[axis] ? place : grid.cells[axis] - 1;
    }
    return bin;
  }

  /// Visits a bin and each adjacent one, once.
  template <class Visitor>
  VISCOLB_INLINE void for_each_around(const Cell& center, const Visitor& visit) const {
    Box around{center - Cell{1, 1, 1}, center + Cell{2, 2, 2}};
    for (int axis = 0; axis < 3; ++axis) {
      // With fewer than three bins, the two sides of a periodic axis would be the same bin.
      if (grid.cells[axis] >= 3) continue;
      around.lower[axis] = 0;
      around.upper[axis] = grid.cells[axis];
    }
    for (Index i = 0; i < around.size(); ++i) {
      const Cell bin = grid.wrap(around.cell(i));
      if (box().contains(bin)) visit(bin);
    }
  }
};

}  // namespace viscolb::detail
