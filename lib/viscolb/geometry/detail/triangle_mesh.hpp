// The solid that triangles enclose: the union of their shells, less the cavities. The triangles may face either way.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <viscolb/core/detail/hash.hpp>
#include <viscolb/geometry/detail/shell_nesting.hpp>

namespace viscolb::detail {

constexpr Index max_triangles = 100'000'000;

class TriangleMesh {
 public:
  /// Throws InputError.
  explicit TriangleMesh(const std::vector<Triangle>& triangles, ShellJoints joints = ShellJoints::edges);

  Index open_edges() const { return topology_.open_edges; }
  const Bounds& bounds() const { return bounds_; }

  /// In an open mesh, the lines along the three axes vote, but for those that pass through a hole.
  bool contains(const Vec3& point) const;

  SegmentTest along(const Vec3& from, const Vec3& to) const;

 private:
  /// Empty if the line through the point enters and never leaves.
  std::optional<bool> contains_as_seen_along(int axis, const Vec3& point) const;
  std::optional<std::vector<double>> surfaces_on_line(int axis, const Vec3& origin) const;
  bool encloses_anything(const std::vector<Triangle>& triangles) const;

  /// The cells of a row share one line, so each is traced once. They are keyed by their point nearest to the origin.
  struct TracedLines {
    Vector<std::unordered_map<Vec3, std::optional<std::vector<double>>, PointHash>, 3> by_axis;
    std::mutex lock;
  };

  MeshTopology topology_;
  TriangleTree tree_;
  ShellNesting nesting_;
  Bounds bounds_;
  /// Spread by their hash, so that threads seldom wait for each other.
  mutable std::vector<TracedLines> lines_;
};

Shape shape_of(const std::shared_ptr<const TriangleMesh>& mesh);

}  // namespace viscolb::detail
