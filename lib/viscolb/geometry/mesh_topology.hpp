// How the triangles of a mesh hang together. Corners are one if their coordinates are the same.
#pragma once

#include <vector>
#include <viscolb/geometry/shape.hpp>

namespace viscolb::detail {

struct MeshTopology {
  explicit MeshTopology(const std::vector<Triangle>& triangles);

  /// Those that an odd number of triangles share.
  Index open_edges = 0;
  /// A shell is a set of triangles that are joined by their corners.
  int shell_count = 0;
  std::vector<int> shell_of_triangle;
};

}  // namespace viscolb::detail
