#include "case/solid.hpp"

#include <algorithm>
#include <viscolb/geometry/shape_set.hpp>

#include "case/periodic_axes.hpp"

namespace viscolb::drivers {
namespace {

/// Signed, and negative inside.
using Distance = std::function<double(const Vec3&)>;

/// Moves the points of a coarse grid over `bounds` onto the surface.
std::vector<SurfacePoint> sample_surface(const Distance& distance, Vec3 lower, Vec3 upper, const Domain& domain) {
  constexpr double nudge = 1e-4;
  const int count = domain.dimensions == 3 ? 8 : 20;
  for (int axis = 0; axis < 3; ++axis) {
    lower[axis] = std::clamp<double>(lower[axis], 0, domain.cells[axis]);
    upper[axis] = std::clamp<double>(upper[axis], 0, domain.cells[axis]);
  }
  std::vector<SurfacePoint> points;
  for_each_cell({{}, {count, count, domain.dimensions == 3 ? count : 1}}, [&](const Cell& at) {
    Vec3 seed{};
    for (int axis = 0; axis < domain.dimensions; ++axis)
      seed[axis] = lower[axis] + (at[axis] + 0.5) / count * (upper[axis] - lower[axis]);
    Vec3 slope{};
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      Vec3 step{};
      step[axis] = nudge;
      slope[axis] = (distance(seed + step) - distance(seed - step)) / (2 * nudge);
    }
    // On a ridge between two faces there is no nearest point.
    if (std::abs(norm(slope) - 1) < 1e-3) points.push_back({seed - distance(seed) * slope, slope});
  });
  return points;
}

const Vec3 everywhere = Vec3::filled(HUGE_VAL);

Vec3 read_direction(const Section& section, const std::string& key) {
  const Vec3 direction = section.vector(key);
  if (!(norm(direction) > 0 && std::isfinite(norm(direction)))) section.fail(key, "must have a length");
  return (1 / norm(direction)) * direction;
}

Solid read_sphere(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"center", "radius"}));
  const Vec3 center = section.position("center");
  const double radius = section.length("radius");
  const auto distance = [&](const Vec3& p) { return norm(p - center) - radius; };
  return {section.locating("", [&] { return Shape::sphere(center, radius); }),
          sample_surface(distance, center - Vec3::filled(radius), center + Vec3::filled(radius), domain)};
}

Solid read_box(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"lower", "upper"}));
  const Vec3 lower = section.position("lower");
  const Vec3 upper = section.position("upper");
  const auto distance = [&](const Vec3& p) {
    double farthest = -HUGE_VAL;
    for (int axis = 0; axis < domain.dimensions; ++axis)
      farthest = std::max({farthest, lower[axis] - p[axis], p[axis] - upper[axis]});
    return farthest;
  };
  return {section.locating("", [&] { return Shape::box(lower, upper); }),
          sample_surface(distance, lower, upper, domain)};
}

Solid read_plane(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"point", "normal"}));
  const Vec3 point = section.position("point");
  const Vec3 normal = read_direction(section, "normal");
  const auto distance = [&](const Vec3& p) { return dot(p - point, normal); };
  return {section.locating("", [&] { return Shape::half_space(point, -normal); }),
          sample_surface(distance, -everywhere, everywhere, domain)};
}

Solid read_cylinder(const Section& section, const Domain& domain) {
  if (domain.dimensions == 2) return read_sphere(section, domain);
  section.allow(with_shape_keys({"center", "axis", "radius", "length"}));
  const Vec3 center = section.position("center");
  const Vec3 axis = read_direction(section, "axis");
  const double radius = section.length("radius");
  const double half = section.has("length") ? section.length("length") / 2 : HUGE_VAL;
  Shape shape = section.locating("", [&] { return Shape::cylinder(center, axis, radius); });
  if (section.has("length")) {
    const Shape slab([=](const Vec3& p) { return std::abs(dot(p - center, axis)) < half; });
    shape = shape &
            detail::with_traits(
                slab,
                {(detail::Bounds::of(center - half * axis) | detail::Bounds::of(center + half * axis)).widened(radius),
                 true});
  }
  const auto distance = [&](const Vec3& p) {
    return std::max(norm(cross(p - center, axis)) - radius, std::abs(dot(p - center, axis)) - half);
  };
  return {shape, sample_surface(distance, -everywhere, everywhere, domain)};
}

Solid read_formula_solid(const Section& section) {
  section.allow(with_shape_keys({"inside"}));
  const Formula inside = section.formula("inside", Varies::in_space);
  const Shape shape([inside, units = section.units(), where = section.where()](const Vec3& p) {
    const double answer = inside(units.position(p));
    if (answer != 0 && answer != 1)
      throw InputError(where + ": inside must be a comparison, such as \"x^2 + y^2 < 1\"");
    return answer != 0;
  });
  return {detail::with_traits(shape, {detail::Bounds::everywhere(), true})};
}

/// In halves, so that a long list does not nest deeply.
Shape intersection_of(const std::vector<Shape>& parts, std::size_t begin, std::size_t end) {
  if (end - begin == 1) return parts[begin];
  return intersection_of(parts, begin, (begin + end) / 2) & intersection_of(parts, (begin + end) / 2, end);
}

Solid read_combination(const Section& section, const std::string& type, const Domain& domain) {
  section.allow(with_shape_keys({"of"}));
  std::vector<Shape> parts;
  std::vector<SurfacePoint> surface;
  const std::vector<Section> sections = section.tables("of");
  if (sections.empty()) section.fail("of", "must list at least one shape");
  // A long list gets no more points in all than a few parts would.
  const std::size_t stride = 1 + sections.size() / 16;
  for (const Section& part : sections) {
    const Solid solid = read_solid(part, domain);
    parts.push_back(solid.shape);
    for (std::size_t i = 0; i < solid.surface.size(); i += stride) surface.push_back(solid.surface[i]);
  }
  if (type == "union" || parts.size() == 1) return {detail::union_of(parts), surface};
  if (type == "difference") return {parts.front() - detail::union_of({parts.begin() + 1, parts.end()}), surface};
  return {intersection_of(parts, 0, parts.size()), surface};
}

Solid read_by_type(const Section& section, const Domain& domain) {
  const std::string type = section.word("type", {"sphere", "box", "cylinder", "plane", "mesh", "drawing", "image",
                                                 "formula", "union", "intersection", "difference"});
  if (type == "sphere") return read_sphere(section, domain);
  if (type == "box") return read_box(section, domain);
  if (type == "cylinder") return read_cylinder(section, domain);
  if (type == "plane") return read_plane(section, domain);
  if (type == "mesh") return read_mesh_solid(section);
  if (type == "drawing") return read_drawing_solid(section, domain);
  if (type == "image") return read_image_solid(section, domain);
  if (type == "formula") return read_formula_solid(section);
  return read_combination(section, type, domain);
}

}  // namespace

Words with_shape_keys(Words own) {
  own.insert(own.begin(), "type");
  own.insert(own.end(), {"repeat", "invert"});
  return own;
}

Solid read_solid(const Section& section, const Domain& domain) {
  Solid solid = read_by_type(section, domain);
  if (section.has("repeat") && section.flag("repeat", false)) {
    if (periodic_axes(domain) == 0) section.fail("repeat", "has no effect, since no axis is periodic");
    solid.shape = detail::repeated(solid.shape, domain);
  }
  if (section.flag("invert", false)) solid.shape = ~solid.shape;
  return solid;
}

}  // namespace viscolb::drivers
