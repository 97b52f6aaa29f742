// How much wall a grid will have, from a sample of its cells and before anything is allocated.
#pragma once

#include <viscolb/geometry/detail/shape_set.hpp>

namespace viscolb::detail {

/// Each is a number of fluid cells or of their links, good to a few per cent.
struct WallCensus {
  double links = 0;
  double faces = 0;
  /// Those with a solid cell within two along an axis.
  double layer_cells = 0;

  /// Of those, the ones at a surface that cuts through the cells: that touch it, and that do not. With them go the
  /// numbers of the fluid cells within the reach of their fits.
  struct Oblique {
    double cells = 0;
    double neighbors = 0;
  };

  Oblique touching;
  Oblique near;
  /// Those that touch a wall which slides.
  Oblique sliding;
  /// Those that touch a plane which is parallel to the grid, and are in none of the above.
  Oblique flat;
};

/// The faces of the domain are left out, since they grow more slowly than its volume.
WallCensus count_walls(const std::vector<Wall>& walls, const Domain& domain, const Box& part, int fit_reach_squared);

}  // namespace viscolb::detail
