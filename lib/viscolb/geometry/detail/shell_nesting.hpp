// Which shells of a mesh lie wholly within which others.
#pragma once

#include <viscolb/geometry/detail/mesh_topology.hpp>
#include <viscolb/geometry/detail/triangle_tree.hpp>

namespace viscolb::detail {

/// The shells that a line is in, as it passes through their triangles.
class EnteredShells {
 public:
  explicit EnteredShells(const MeshTopology& topology) : topology_(topology) {}

  void pass(const Piercing& piercing);

  struct Entry {
    int shell;
    int winding;
  };

  const std::vector<Entry>& entries() const { return entries_; }

 private:
  const MeshTopology& topology_;
  std::vector<Entry> entries_;
};

class ShellNesting {
 public:
  ShellNesting(const std::vector<Triangle>& triangles, const MeshTopology& topology, const TriangleTree& tree);

  /// Whether one of the shells is a body, and none of them a cavity in that body.
  bool is_solid(const EnteredShells& entered) const;

 private:
  /// By shell, in rising order.
  std::vector<std::vector<int>> containers_;
  std::vector<bool> is_cavity_;
};

}  // namespace viscolb::detail
