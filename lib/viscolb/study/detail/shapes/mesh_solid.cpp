#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/quaternion.hpp>
#include <viscolb/geometry/detail/triangle_mesh.hpp>
#include <viscolb/study/detail/shapes/mesh_solid.hpp>

namespace viscolb::detail::study {
namespace {

template <class Visitor>
void for_each_corner(std::vector<Triangle>& triangles, const Visitor& visit) {
  for (Triangle& triangle : triangles) std::for_each(triangle.values, triangle.values + 3, visit);
}

Quaternion read_rotation(const Section& section) {
  const std::vector<double> degrees = section.has("rotate") ? section.numbers("rotate") : std::vector<double>(3);
  if (degrees.size() != 3) section.fail("rotate", "must be a list of three angles: about x, then y, then z");
  Quaternion rotation;
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 turn{};
    turn[axis] = degrees[axis] * pi / 180;
    rotation = Quaternion::rotation(turn) * rotation;
  }
  return rotation;
}

}  // namespace

double read_file_unit(const Section& section) {
  if (section.units().is_si && !section.has("scale"))
    section.fail("scale", "is missing: give the file's unit in metres, as 1e-3 for mm");
  return section.number("scale", Interval::above(0), 1) / section.units().length;
}

void snap_to_half_cells(std::vector<Triangle>& triangles, double largest_coordinate) {
  const double tolerance = std::min(1e-6 * largest_coordinate, 1e-3);
  for_each_corner(triangles, [&](Vec3& corner) {
    for (double& coordinate : corner.values) {
      const double nearest = std::rint(2 * coordinate) / 2;
      if (std::abs(coordinate - nearest) < tolerance) coordinate = nearest;
    }
  });
}

std::vector<SurfacePoint> sample_surface(const std::vector<Triangle>& triangles, int dimensions) {
  std::vector<SurfacePoint> points;
  const std::size_t stride = 1 + triangles.size() / (dimensions == 3 ? surface_samples : 10 * surface_samples);
  for (std::size_t i = 0; i < triangles.size(); i += stride) {
    const Triangle& t = triangles[i];
    Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
    Vec3 position = (1.0 / 3) * (t[0] + t[1] + t[2]);
    if (dimensions == 2) {
      position = {};
      normal[2] = 0;
      int crossings = 0;
      for (int corner = 0; corner < 3; ++corner) {
        const Vec3& a = t[corner];
        const Vec3& b = t[(corner + 1) % 3];
        if ((a[2] > 0) == (b[2] > 0)) continue;
        position += 0.5 * (a + (a[2] / (a[2] - b[2])) * (b - a));
        ++crossings;
      }
      position[2] = 0;
      if (crossings == 0) continue;
    }
    if (norm(normal) > 0) points.push_back({position, (1 / norm(normal)) * normal});
  }
  return points;
}

Solid read_mesh_solid(const Section& section, const Domain& /*domain*/) {
  section.allow(with_shape_keys({"file", "scale", "rotate", "offset", "slice"}));
  const Units& units = section.units();
  if (units.dimensions == 3) section.forbid({"slice"}, "belongs to a planar flow");
  const double scale = read_file_unit(section);
  const Quaternion rotation = read_rotation(section);
  Vec3 shift = units.cell_position(section.vector("offset", Vec3{}));
  const Path path = section.path("file");

  std::vector<Triangle> triangles;
  for (const Facet& facet : section.locating("file", [&] { return section.context().files.mesh(path); })) {
    Triangle& triangle = triangles.emplace_back();
    for (int i = 0; i < 3; ++i) triangle[i] = rotation.rotate(scale * convert<double, 3>(facet[i]));
  }
  Bounds bounds;
  for_each_corner(triangles, [&](const Vec3& corner) { bounds |= Bounds::of(corner); });
  const auto [lower, upper] = bounds;
  if (units.dimensions == 2)
    shift[2] = -units.cells(section.number("slice", {}, (lower[2] + upper[2]) / 2 * units.length));
  for_each_corner(triangles, [&](Vec3& corner) { corner += shift; });
  snap_to_half_cells(triangles, std::max(norm(lower), norm(upper)));

  CaseContext& context = section.context();
  const auto joints = context.has_format_1_rules ? ShellJoints::corners : ShellJoints::edges;
  const auto mesh = section.locating("file", [&] { return std::make_shared<const TriangleMesh>(triangles, joints); });
  const Vec3 from = units.position(lower + shift);
  const Vec3 to = units.position(upper + shift);
  context.description.emplace_back(
      "mesh", fmt::format("{}: {} triangles, {} open edges, from ({:.4g}, {:.4g}, {:.4g}) to ({:.4g}, {:.4g}, {:.4g})",
                          path.filename().string(), triangles.size(), mesh->open_edges(), from[0], from[1], from[2],
                          to[0], to[1], to[2]));
  context.open_edges += mesh->open_edges();
  if (mesh->open_edges() > 0) {
    context.notes.push_back(
        fmt::format("{} is not watertight: it has {} open edges. Near them the inside is a guess, so look at "
                    "the picture from --check",
                    path.filename().string(), mesh->open_edges()));
  }
  return {shape_of(mesh), sample_surface(triangles, units.dimensions)};
}

}  // namespace viscolb::detail::study
