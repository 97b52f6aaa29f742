// A copy of the solution on the host.
#pragma once

#include <vector>
#include <viscolb/core/tensor.hpp>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/box.hpp>

namespace viscolb {

/// In lattice units. Everything but the owner is zero in a solid.
struct CellState {
  Vec3 velocity{};
  /// On the level of the outlets, or else relative to that at the start. It is without the mean gradient that drives.
  double pressure = 0;
  /// The polymer stress, summed over the modes.
  Tensor3 stress{};
  Owner owner = fluid;
  /// The solvent's, which varies only if it thins.
  double viscosity = 0;
};

struct Fields {
  Box box;
  /// In the order of Box::offset().
  std::vector<CellState> cells;

  const CellState& operator[](const Cell& cell) const {
    for (int axis = 0; axis < 3; ++axis) VISCOLB_CHECK_INDEX(cell[axis] - box.lower[axis], box.extent(axis));
    return cells[box.offset(cell)];
  }
};

}  // namespace viscolb
