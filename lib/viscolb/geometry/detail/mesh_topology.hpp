// How the triangles of a mesh hang together. Corners are one if their coordinates are the same.
#pragma once

#include <vector>
#include <viscolb/geometry/shape.hpp>

namespace viscolb::detail {

/// What makes two triangles part of one shell.
enum class ShellJoints {
  edges,
  /// Bodies that share a corner then cancel where they overlap. It is how checkpoints of format 1 have their walls.
  corners
};

struct Shell {
  /// All the pieces that enclose nothing by themselves form one shell, which is open.
  bool is_open = false;
  /// Whether all its triangles face the same side.
  bool is_oriented = true;
};

struct MeshTopology {
  MeshTopology(const std::vector<Triangle>& triangles, ShellJoints joints);

  /// Those that an odd number of triangles share.
  Index open_edges = 0;
  std::vector<Shell> shells;
  std::vector<int> shell_of_triangle;
};

}  // namespace viscolb::detail
