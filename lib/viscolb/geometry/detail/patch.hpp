// A piece of a solid's surface, to second order. Kernels see the geometry of walls and particles through this alone.
#pragma once

#include <viscolb/core/detail/scalars.hpp>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// The distance of (aside, height) from a circle that touches height = 0 at the origin, and bends away downwards.
template <class V>
VISCOLB_INLINE V height_over_circle(const V& aside, const V& height, const V& curvature) {
  const V power = V(2) * height + curvature * (aside * aside + height * height);
  return power / (V(1) + sqrt(max(V(1) + curvature * power, V(0))));
}

/// How much longer an arc is at some height than on the surface. The bound keeps clear of the centre of a hollow.
template <class V>
VISCOLB_INLINE V arc_stretch(const V& height, const V& curvature) {
  return max(V(1) + curvature * height, V(0.25));
}

/// Exact for a plane, a cylinder and a sphere. Points are given from one origin, which is usually a cell's centre.
struct Patch {
  /// A point of the surface.
  Vec3 foot;
  /// The principal directions. In a planar flow the second is z.
  Vector<Vec3, 2> tangents;
  /// Into the fluid.
  Vec3 normal;
  /// Positive where the solid is convex.
  Vector<double, 2> curvatures;

  /// Flat, with any tangents.
  VISCOLB_INLINE static Patch plane(const Vec3& foot, const Vec3& normal) {
    const Vec3 across = cross(std::abs(normal[2]) < 0.7 ? Vec3{0, 0, 1} : Vec3{1, 0, 0}, normal);
    const Vec3 first = (1 / norm(across)) * across;
    return {foot, {first, cross(normal, first)}, normal, {}};
  }

  /// Along the two tangents and the normal.
  VISCOLB_INLINE Vec3 coordinates(const Vec3& point) const {
    const Vec3 from_foot = point - foot;
    return {dot(from_foot, tangents[0]), dot(from_foot, tangents[1]), dot(from_foot, normal)};
  }

  /// Negative inside the solid.
  VISCOLB_INLINE double distance(const Vec3& point) const {
    const Vec3 p = coordinates(point);
    return height_over_circle(p[1], height_over_circle(p[0], p[2], curvatures[0]), curvatures[1]);
  }

  /// The normal at the closest point, scaled so that its part along this patch's own normal is one.
  VISCOLB_INLINE Vec3 tilted_normal(const Vec3& point) const {
    const Vec3 p = coordinates(point);
    return normal + (turning(0, p[2]) * p[0]) * tangents[0] + (turning(1, p[2]) * p[1]) * tangents[1];
  }

  /// The angle by which the normal turns per length along a tangent, at some height.
  VISCOLB_INLINE double turning(int tangent, double height) const {
    return curvatures[tangent] / arc_stretch(height, curvatures[tangent]);
  }

  /// The same surface, with its foot at the point that is closest to this one.
  VISCOLB_INLINE Patch closest_to(const Vec3& point) const {
    const Vec3 tilted = tilted_normal(point);
    const Vec3 there = (1 / norm(tilted)) * tilted;
    const Vec3 along = tangents[0] - dot(tangents[0], there) * there;
    const Vec3 first = (1 / norm(along)) * along;
    return {point - distance(point) * there, {first, cross(there, first)}, there, curvatures};
  }

  /// With points given from another origin.
  VISCOLB_INLINE Patch seen_from(const Vec3& origin) const { return {foot - origin, tangents, normal, curvatures}; }
};

}  // namespace viscolb::detail
