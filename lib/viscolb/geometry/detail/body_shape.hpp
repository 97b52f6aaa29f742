// The shape of one convex part of a particle, as kernels see it: a sphere, or a disc. Points are given from its centre.
#pragma once

#include <viscolb/geometry/detail/patch.hpp>

namespace viscolb::detail {

struct BodyShape {
  double radius;

  /// No point of the surface is further from the centre.
  VISCOLB_INLINE double bound() const { return radius; }

  VISCOLB_INLINE bool holds(const Vec3& point) const { return dot(point, point) < radius * radius; }
  VISCOLB_INLINE double distance(const Vec3& point) const { return norm(point) - radius; }

  /// The fraction of `step` after which it enters the shape, from a point outside.
  VISCOLB_INLINE double entry_fraction(const Vec3& point, const Vec3& step) const {
    const double approach = -dot(point, step);
    const double height = dot(point, point) - radius * radius;
    // This form of the smaller root loses no digits when the point is close to the surface.
    const double fraction = height / (approach + std::sqrt(max(approach * approach - dot(step, step) * height, 0.0)));
    return min(max(fraction, 0.0), 1.0);
  }

  /// With its foot at the closest point.
  VISCOLB_INLINE Patch patch_near(const Vec3& point, int dimensions) const {
    const Vec3 normal = (1 / norm(point)) * point;
    Patch patch = Patch::plane(radius * normal, normal);
    patch.curvatures = {1 / radius, dimensions == 3 ? 1 / radius : 0};
    return patch;
  }

  /// Where a line along an axis leaves the shape, if it does so more steeply than lines along the other axes would
  /// there, or else 0. The line passes the centre at (u, v).
  VISCOLB_INLINE double steepest_exit(double u, double v) const {
    const double squared = radius * radius - u * u - v * v;
    return squared >= max(u * u, v * v) ? std::sqrt(squared) : 0;
  }
  /// No line with such an exit is further from the centre along u or v.
  VISCOLB_INLINE double steep_half_width() const { return 0.7072 * radius; }
};

}  // namespace viscolb::detail
