// Small dense linear systems, on the host.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// Gauss-Jordan elimination. Each row ends with its right-hand sides, which become the solutions. Those of a singular
/// system are not finite.
template <int Unknowns, int Columns>
void solve_in_place(Vector<Vector<double, Columns>, Unknowns>& rows) {
  for (int column = 0; column < Unknowns; ++column) {
    const auto is_smaller = [&](const auto& a, const auto& b) { return std::abs(a[column]) < std::abs(b[column]); };
    std::swap(rows[column], *std::max_element(rows.values + column, rows.values + Unknowns, is_smaller));
    rows[column] = (1 / rows[column][column]) * rows[column];
    for (int row = 0; row < Unknowns; ++row) {
      if (row != column) rows[row] -= rows[row][column] * rows[column];
    }
  }
}

}  // namespace viscolb::detail
