// Small dense linear systems, on the host and in kernels.
#pragma once

#include <cmath>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// Gauss-Jordan elimination with partial pivoting. Each row ends with its right-hand sides, which become the solutions.
/// Those of a singular system are not finite.
template <int Unknowns, int Columns>
VISCOLB_HOST_DEVICE void solve_in_place(Vector<Vector<double, Columns>, Unknowns>& rows) {
  for (int column = 0; column < Unknowns; ++column) {
    int pivot = column;
    for (int row = column + 1; row < Unknowns; ++row) {
      if (std::abs(rows[row][column]) > std::abs(rows[pivot][column])) pivot = row;
    }
    const Vector<double, Columns> normalized = (1 / rows[pivot][column]) * rows[pivot];
    rows[pivot] = rows[column];
    for (int row = 0; row < Unknowns; ++row) rows[row] -= rows[row][column] * normalized;
    rows[column] = normalized;
  }
}

}  // namespace viscolb::detail
