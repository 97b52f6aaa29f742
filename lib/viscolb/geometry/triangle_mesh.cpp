#include <algorithm>
#include <iterator>
#include <set>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/triangle_mesh.hpp>

namespace viscolb::detail {
namespace {

const std::vector<Triangle>& checked(const std::vector<Triangle>& triangles) {
  constexpr double farthest = 1e15;
  require(!triangles.empty(), "a mesh needs at least one triangle");
  require(static_cast<Index>(triangles.size()) <= most_triangles, "a mesh may have {} triangles, and not {}",
          most_triangles, triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    for (const Vec3& corner : triangles[i].values) {
      require(norm(corner) < farthest, "triangle {} of a mesh has a corner that is not finite", i + 1);
    }
  }
  return triangles;
}

Vec3 unit_vector(int axis) {
  Vec3 direction{};
  direction[axis] = 1;
  return direction;
}

/// Returns whether the member is in the set now.
bool toggle(std::set<int>& members, int member) { return members.erase(member) == 0 && members.insert(member).second; }

}  // namespace

TriangleMesh::TriangleMesh(const std::vector<Triangle>& triangles)
    : topology_(checked(triangles)), tree_(triangles), signs_(topology_.shell_count, 1) {
  if (topology_.shell_count > 1) find_cavities(triangles);
}

std::vector<int> TriangleMesh::shells_around(const Vec3& point) const {
  std::set<int> shells;
  for (const Piercing& piercing : tree_.pierce(point, unit_vector(0), 0, HUGE_VAL)) {
    toggle(shells, topology_.shell_of_triangle[piercing.triangle]);
  }
  return {shells.begin(), shells.end()};
}

// A shell lies within another if its outermost corners do. It is a cavity if it lies within an odd number of them.
void TriangleMesh::find_cavities(const std::vector<Triangle>& triangles) {
  std::vector<std::vector<Vec3>> outermost(signs_.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    std::vector<Vec3>& corners = outermost[topology_.shell_of_triangle[i]];
    for (const Vec3& corner : triangles[i].values) {
      corners.resize(6, corner);
      for (int axis = 0; axis < 3; ++axis) {
        if (corner[axis] < corners[axis][axis]) corners[axis] = corner;
        if (corner[axis] > corners[3 + axis][axis]) corners[3 + axis] = corner;
      }
    }
  }
  for (int shell = 0; shell < topology_.shell_count; ++shell) {
    if (outermost[shell].empty()) continue;
    std::vector<int> around = shells_around(outermost[shell].front());
    around.erase(std::remove(around.begin(), around.end(), shell), around.end());
    for (std::size_t i = 1; i < outermost[shell].size() && !around.empty(); ++i) {
      const std::vector<int> here = shells_around(outermost[shell][i]);
      std::vector<int> common;
      std::set_intersection(around.begin(), around.end(), here.begin(), here.end(), std::back_inserter(common));
      around = common;
    }
    signs_[shell] = around.size() % 2 == 0 ? 1 : -1;
  }
}

std::vector<double> TriangleMesh::surfaces_on_line(int axis, const Vec3& origin) const {
  std::vector<double> surfaces;
  std::set<int> entered;
  int depth = 0;
  for (const Piercing& piercing : tree_.pierce(origin, unit_vector(axis), -HUGE_VAL, HUGE_VAL)) {
    const int shell = topology_.shell_of_triangle[piercing.triangle];
    depth += toggle(entered, shell) ? signs_[shell] : -signs_[shell];
    if ((depth > 0) != (surfaces.size() % 2 == 1)) surfaces.push_back(piercing.along);
  }
  return surfaces;
}

std::optional<bool> TriangleMesh::contains_as_seen_along(int axis, const Vec3& point) const {
  constexpr std::size_t most_lines = 1U << 21U;
  Vec3 origin = point;
  origin[axis] = 0;
  const std::lock_guard<std::mutex> lock(lines_lock_);
  if (lines_[axis].size() >= most_lines) lines_[axis].clear();
  const auto [line, is_new] = lines_[axis].try_emplace(origin);
  std::vector<double>& surfaces = line->second;
  if (is_new) surfaces = surfaces_on_line(axis, origin);
  if (surfaces.size() % 2 == 1) return {};
  return (std::upper_bound(surfaces.begin(), surfaces.end(), point[axis]) - surfaces.begin()) % 2 == 1;
}

bool TriangleMesh::contains(const Vec3& point) const {
  int votes = 0;
  for (int axis = 0; axis < (open_edges() == 0 ? 1 : 3); ++axis) {
    if (const std::optional<bool> inside = contains_as_seen_along(axis, point)) votes += *inside ? 1 : -1;
  }
  return votes > 0;
}

SegmentTest TriangleMesh::along(const Vec3& from, const Vec3& to) const {
  // A surface through one of the ends must not be lost to round-off.
  constexpr double overhang = 1e-9;
  const bool at_start = contains(from);
  const std::vector<Piercing> piercings = tree_.pierce(from, to - from, -overhang, 1 + overhang);
  if (piercings.size() == (at_start == contains(to) ? 0 : 1)) {
    const double change = piercings.empty() ? HUGE_VAL : piercings.front().along;
    return [=](double fraction) { return at_start == (fraction < change); };
  }
  return [this, from, step = to - from](double fraction) { return contains(from + fraction * step); };
}

Shape shape_of(const std::shared_ptr<const TriangleMesh>& mesh) {
  return with_segment_test(Shape([mesh](const Vec3& point) { return mesh->contains(point); }),
                           [mesh](const Vec3& from, const Vec3& to) { return mesh->along(from, to); });
}

}  // namespace viscolb::detail
