// A cone from a disc to its tip, or cut off at a second disc. In a plane it is a triangle or a trapezoid.
#pragma once

#include <viscolb/study/detail/shapes/shape_kind.hpp>

namespace viscolb::detail::study {

inline Solid read_cone(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"base", "tip", "radius", "tip_radius"}));
  const Vec3 base = section.position("base");
  const Vec3 tip = section.position("tip");
  const double radius = section.length("radius");
  const double tip_radius = section.units().cells(section.number("tip_radius", Interval::from(0), 0));
  const double height = norm(tip - base);
  if (!(height > 0)) section.fail("tip", "must differ from the base");
  const Vec3 axis = (1 / height) * (tip - base);
  const double slope = (tip_radius - radius) / height;
  const auto distance = [=](const Vec3& point) {
    const double along = dot(point - base, axis);
    const double from_side = (norm(cross(point - base, axis)) - radius - slope * along) / std::hypot(1.0, slope);
    return std::max({from_side, -along, along - height});
  };
  return solid_within(distance, Bounds::of(base).widened(radius) | Bounds::of(tip).widened(tip_radius), domain);
}

inline const Registration<ShapeKind> cone_entry({"cone", read_cone});

}  // namespace viscolb::detail::study
