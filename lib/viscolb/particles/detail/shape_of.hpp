// The shape that a user's sphere or ellipsoid has for the kernels.
#pragma once

#include <viscolb/geometry/detail/body_shape.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb::detail {

VISCOLB_INLINE BodyShape shape_of(const Sphere& sphere, const Quaternion& orientation) {
  Vec3 semi_axes = sphere.radius * sphere.proportions;
  // An ellipse is the section of an ellipsoid. With the longest semi-axis along z, closest points stay in the plane.
  if (semi_axes[2] == 0) semi_axes[2] = sphere.radius;
  return {sphere.radius, is_round(sphere), {semi_axes}, orientation};
}

}  // namespace viscolb::detail
