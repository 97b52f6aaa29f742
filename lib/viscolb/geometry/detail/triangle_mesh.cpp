#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/triangle_mesh.hpp>

namespace viscolb::detail {
namespace {

const std::vector<Triangle>& checked(const std::vector<Triangle>& triangles) {
  constexpr double farthest = 1e15;
  require(!triangles.empty(), "a mesh needs at least one triangle");
  require(static_cast<Index>(triangles.size()) <= max_triangles, "a mesh may have {} triangles, and not {}",
          max_triangles, triangles.size());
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

constexpr std::size_t line_tables = 127;

}  // namespace

TriangleMesh::TriangleMesh(const std::vector<Triangle>& triangles, ShellJoints joints)
    : topology_(checked(triangles), joints),
      tree_(triangles),
      nesting_(triangles, topology_, tree_),
      lines_(line_tables) {
  for (const Triangle& triangle : triangles) {
    for (const Vec3& corner : triangle.values) bounds_ |= Bounds::of(corner);
  }
  require(open_edges() == 0 || joints == ShellJoints::corners || encloses_anything(triangles),
          "the mesh is open and encloses nothing: it is a sheet with {} open edges, and needs a thickness",
          open_edges());
}

bool TriangleMesh::encloses_anything(const std::vector<Triangle>& triangles) const {
  constexpr std::size_t samples = 1000;
  constexpr double just_off = 1e-4;
  for (std::size_t i = 0; i < triangles.size(); i += 1 + triangles.size() / samples) {
    const Triangle& t = triangles[i];
    const Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
    if (norm(normal) == 0) continue;
    const Vec3 middle = (1.0 / 3) * (t[0] + t[1] + t[2]);
    if (contains(middle + (just_off / norm(normal)) * normal) || contains(middle - (just_off / norm(normal)) * normal))
      return true;
  }
  return false;
}

std::optional<std::vector<double>> TriangleMesh::surfaces_on_line(int axis, const Vec3& origin) const {
  constexpr double round_off = 1e-9;
  std::vector<double> surfaces;
  EnteredShells entered(topology_);
  for (const Piercing& piercing : tree_.pierce(origin, unit_vector(axis), -HUGE_VAL, HUGE_VAL)) {
    entered.pass(piercing);
    if (nesting_.is_solid(entered) == (surfaces.size() % 2 == 1)) continue;
    // Bodies that share a face have no gap between them.
    if (!surfaces.empty() && piercing.along - surfaces.back() < round_off) {
      surfaces.pop_back();
    } else {
      surfaces.push_back(piercing.along);
    }
  }
  if (!entered.entries().empty()) return {};
  return surfaces;
}

std::optional<bool> TriangleMesh::contains_as_seen_along(int axis, const Vec3& point) const {
  constexpr std::size_t max_lines = (1U << 21U) / line_tables;
  Vec3 origin = point;
  origin[axis] = 0;
  TracedLines& table = lines_[PointHash{}(origin) % line_tables];
  const std::lock_guard<std::mutex> lock(table.lock);
  if (table.by_axis[axis].size() >= max_lines) table.by_axis[axis].clear();
  const auto [line, is_new] = table.by_axis[axis].try_emplace(origin);
  std::optional<std::vector<double>>& surfaces = line->second;
  if (is_new) surfaces = surfaces_on_line(axis, origin);
  if (!surfaces) return {};
  return (std::upper_bound(surfaces->begin(), surfaces->end(), point[axis]) - surfaces->begin()) % 2 == 1;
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
  return with_traits(
      Shape([mesh](const Vec3& point) { return mesh->contains(point); }),
      {mesh->bounds(), true, [mesh](const Vec3& from, const Vec3& to) { return mesh->along(from, to); }});
}

}  // namespace viscolb::detail
