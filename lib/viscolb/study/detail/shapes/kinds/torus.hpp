// A ring: all that is within `tube_radius` of a circle.
#pragma once

#include <viscolb/study/detail/shapes/shape_kind.hpp>

namespace viscolb::detail::study {

inline Solid read_torus(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"center", "axis", "radius", "tube_radius"}));
  const bool is_planar = domain.dimensions == 2;
  if (is_planar) section.forbid({"axis"}, "belongs to a flow in 3D: in a plane the ring lies flat");
  const Vec3 center = section.position("center");
  const Vec3 axis = is_planar ? Vec3{0, 0, 1} : read_direction(section, "axis");
  const double radius = section.length("radius");
  const double tube_radius = section.length("tube_radius");
  const auto distance = [=](const Vec3& point) {
    return std::hypot(norm(cross(point - center, axis)) - radius, dot(point - center, axis)) - tube_radius;
  };
  return solid_within(distance, Bounds::of(center).widened(radius + tube_radius), domain);
}

inline const Registration<ShapeKind> torus_entry({"torus", read_torus});

}  // namespace viscolb::detail::study
