// A drawing's outlines, extruded into a mesh.
#include <fmt/format.h>

#include <algorithm>
#include <viscolb/study/detail/shapes/mesh_solid.hpp>

namespace viscolb::detail::study {
namespace {

/// The lids are fans, whose overlaps cancel.
void add_prism(const std::vector<Vec3>& corners, double half_height, std::vector<Triangle>& triangles) {
  const Vec3 up{0, 0, half_height};
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec3& a = corners[i];
    const Vec3& b = corners[(i + 1) % corners.size()];
    triangles.insert(triangles.end(), {{a - up, b - up, b + up}, {a - up, b + up, a + up}});
    if (i == 0 || i + 1 == corners.size()) continue;
    triangles.insert(triangles.end(), {{corners[0] + up, a + up, b + up}, {corners[0] - up, b - up, a - up}});
  }
}

/// Positive if it runs anticlockwise.
double twice_area_of(const Outline& outline) {
  double sum = 0;
  for (std::size_t i = 2; i < outline.size(); ++i) {
    sum += cross(convert<double, 3>(outline[i - 1] - outline[0]), convert<double, 3>(outline[i] - outline[0]))[2];
  }
  return sum;
}

/// In a planar flow too, where only the middle counts.
std::vector<Triangle> extrude(const std::vector<std::vector<Vec3>>& outlines, const std::vector<double>& areas,
                              const Domain& domain) {
  // A smaller outline is the lower, so that one within another is a cavity. All reach beyond the domain.
  std::vector<double> sizes = areas;
  std::sort(sizes.begin(), sizes.end());
  std::vector<Triangle> triangles;
  for (std::size_t i = 0; i < outlines.size(); ++i) {
    const auto rank = static_cast<double>(std::lower_bound(sizes.begin(), sizes.end(), areas[i]) - sizes.begin());
    add_prism(outlines[i], domain.cells[2] + 4 + 1e-3 * rank, triangles);
  }
  return triangles;
}

}  // namespace

Solid read_drawing_solid(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"file", "layer", "scale", "offset"}));
  const Units& units = section.units();
  const double scale = read_file_unit(section);
  const Vec3 shift = units.cell_position(section.vector("offset", Vec3{}));
  const Words layers = section.texts("layer");
  const Path path = section.path("file");

  std::vector<std::vector<Vec3>> outlines;
  std::vector<double> areas;
  Bounds bounds;
  for (Outline& outline : section.locating("file", [&] { return section.context().files.drawing(path, layers); })) {
    // The direction in which an outline was drawn means nothing.
    if (twice_area_of(outline) < 0) std::reverse(outline.begin(), outline.end());
    areas.push_back(twice_area_of(outline));
    std::vector<Vec3>& corners = outlines.emplace_back();
    for (const auto& corner : outline) {
      bounds |= Bounds::of(corners.emplace_back(Vec3{scale * corner[0] + shift[0], scale * corner[1] + shift[1], 0}));
    }
  }
  std::vector<Triangle> triangles = extrude(outlines, areas, domain);
  snap_to_half_cells(triangles, norm(bounds.upper - bounds.lower));
  const Vec3 from = units.position(bounds.lower);
  const Vec3 to = units.position(bounds.upper);
  section.context().description.emplace_back(
      "drawing", fmt::format("{}: {} outlines, from ({:.4g}, {:.4g}) to ({:.4g}, {:.4g})", path.filename().string(),
                             outlines.size(), from[0], from[1], to[0], to[1]));
  Solid solid{section.locating("file", [&] { return Shape::mesh(triangles); }), sample_surface(triangles, 2)};
  for (SurfacePoint& point : solid.surface) point.position[2] = domain.center({0, 0, domain.cells[2] / 2})[2];
  return solid;
}

}  // namespace viscolb::detail::study
