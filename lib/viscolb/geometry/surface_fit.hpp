// What can be fitted in a cell that touches an oblique wall: the wall's plane, and a gradient that heeds it.
#pragma once

#include <vector>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

/// From the nearest point of the wall to the cell's centre. It is zero if walls on several sides leave no such plane.
Vec3 offset_from_wall(const CellMap& map, const Cell& cell);

/// The gradient is Σ weight × (neighbour − cell).
struct GradientTerm {
  /// Of the flat index.
  Index shift;
  Vec3 weight;
};

/// Least squares over the fluid within two cells: a quadratic, and a cubic along the normal. That tells a slow change
/// along the wall from a steep one across it, which differences along the axes cannot. Empty if there is too little
/// fluid for it.
std::vector<GradientTerm> fit_gradient(const CellMap& map, const Cell& cell, const Vec3& from_wall);

}  // namespace viscolb::detail
