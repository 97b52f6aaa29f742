// The solid that triangles enclose. A point is inside a shell if a line from it crosses that an odd number of times,
// so the triangles may face either way.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <viscolb/core/hash.hpp>
#include <viscolb/geometry/mesh_topology.hpp>
#include <viscolb/geometry/triangle_tree.hpp>

namespace viscolb::detail {

constexpr Index most_triangles = 100'000'000;

class TriangleMesh {
 public:
  /// Throws InputError.
  explicit TriangleMesh(const std::vector<Triangle>& triangles);

  Index open_edges() const { return topology_.open_edges; }

  /// In an open mesh, the lines along the three axes vote, but for those that pass through a hole.
  bool contains(const Vec3& point) const;

  SegmentTest along(const Vec3& from, const Vec3& to) const;

 private:
  /// Empty if the line through the point enters and never leaves.
  std::optional<bool> contains_as_seen_along(int axis, const Vec3& point) const;
  std::vector<double> surfaces_on_line(int axis, const Vec3& origin) const;
  std::vector<int> shells_around(const Vec3& point) const;
  void find_cavities(const std::vector<Triangle>& triangles);

  MeshTopology topology_;
  TriangleTree tree_;
  /// By shell: 1 if it encloses solid, and −1 for a cavity.
  std::vector<int> signs_;

  /// The cells of a row share one line, so each is traced once. They are keyed by their point nearest to the origin.
  mutable Vector<std::unordered_map<Vec3, std::vector<double>, PointHash>, 3> lines_;
  mutable std::mutex lines_lock_;
};

Shape shape_of(const std::shared_ptr<const TriangleMesh>& mesh);

}  // namespace viscolb::detail
