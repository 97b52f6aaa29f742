// The sphere, box, plane and cylinder, and the region where a formula holds.
#pragma once

#include <viscolb/study/detail/shapes/shape_kind.hpp>

namespace viscolb::detail::study {

inline Solid read_sphere(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"center", "radius"}));
  const Vec3 center = section.position("center");
  const double radius = section.length("radius");
  const auto distance = [&](const Vec3& p) { return norm(p - center) - radius; };
  return {section.locating("", [&] { return Shape::sphere(center, radius); }),
          sample_surface(distance, Bounds::of(center).widened(radius), domain)};
}

inline Solid read_box(const Section& section, const Domain& domain) {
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
          sample_surface(distance, {lower, upper}, domain)};
}

inline Solid read_plane(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"point", "normal"}));
  const Vec3 point = section.position("point");
  const Vec3 normal = read_direction(section, "normal");
  const auto distance = [&](const Vec3& p) { return dot(p - point, normal); };
  return {section.locating("", [&] { return Shape::half_space(point, -normal); }),
          sample_surface(distance, Bounds::everywhere(), domain)};
}

inline Solid read_cylinder(const Section& section, const Domain& domain) {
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
            with_traits(slab,
                        {(Bounds::of(center - half * axis) | Bounds::of(center + half * axis)).widened(radius), true});
  }
  const auto distance = [&](const Vec3& p) {
    return std::max(norm(cross(p - center, axis)) - radius, std::abs(dot(p - center, axis)) - half);
  };
  return {shape, sample_surface(distance, Bounds::everywhere(), domain)};
}

inline Solid read_formula_solid(const Section& section, const Domain& /*domain*/) {
  section.allow(with_shape_keys({"inside"}));
  const Formula inside = section.formula("inside", Varies::in_space);
  const Shape shape([inside, units = section.units(), where = section.where()](const Vec3& p) {
    const double answer = inside(units.position(p));
    if (answer != 0 && answer != 1)
      throw InputError(where + ": inside must be a comparison, such as \"x^2 + y^2 < 1\"");
    return answer != 0;
  });
  return {with_traits(shape, {Bounds::everywhere(), true})};
}

inline const Registration<ShapeKind> sphere_entry({"sphere", read_sphere});
inline const Registration<ShapeKind> box_entry({"box", read_box});
inline const Registration<ShapeKind> cylinder_entry({"cylinder", read_cylinder});
inline const Registration<ShapeKind> plane_entry({"plane", read_plane});
inline const Registration<ShapeKind> formula_entry({"formula", read_formula_solid});

}  // namespace viscolb::detail::study
