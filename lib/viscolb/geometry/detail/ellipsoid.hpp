// An ellipsoid about the origin, with its semi-axes along x, y and z.
#pragma once

#include <viscolb/geometry/detail/patch.hpp>

namespace viscolb::detail {

struct Ellipsoid {
  Vec3 semi_axes;

  VISCOLB_INLINE double least() const { return min(min(semi_axes[0], semi_axes[1]), semi_axes[2]); }

  /// The map that makes it the unit sphere. Applied twice to a point of the surface, it gives a normal.
  VISCOLB_INLINE Vec3 to_unit_sphere(const Vec3& v) const {
    return {v[0] / semi_axes[0], v[1] / semi_axes[1], v[2] / semi_axes[2]};
  }

  VISCOLB_INLINE Vec3 normal_at(const Vec3& foot) const {
    const Vec3 gradient = to_unit_sphere(to_unit_sphere(foot));
    return (1 / norm(gradient)) * gradient;
  }

  /// The closest point is x_i = a_i² p_i / (a_i² + t), for the largest t that puts it on the surface. That is the
  /// secular equation of a trust region, which Newton's method solves from below (Moré & Sorensen 1983).
  VISCOLB_HOST_DEVICE Vec3 closest_point(Vec3 point) const {
    // Off the planes of symmetry, the closest point is unique.
    constexpr double nudge = 1e-30;
    constexpr int max_rounds = 40;
    Vec3 poles;
    double root = 0;
    for (int i = 0; i < 3; ++i) {
      poles[i] = semi_axes[i] * semi_axes[i] - least() * least();
      if (point[i] == 0 && poles[i] == 0) point[i] = nudge;
      root = max(root, semi_axes[i] * std::abs(point[i]) - poles[i]);
    }
    Vec3 on_sphere{};
    for (int round = 0; round < max_rounds; ++round) {
      double slope = 0;
      for (int i = 0; i < 3; ++i) {
        const double inverse = 1 / (root + poles[i]);
        on_sphere[i] = semi_axes[i] * point[i] * inverse;
        slope += on_sphere[i] * on_sphere[i] * inverse;
      }
      const double length = norm(on_sphere);
      if (length < 1 + 1e-14) break;
      root += (length - 1) * length * length / slope;
    }
    return {semi_axes[0] * on_sphere[0], semi_axes[1] * on_sphere[1], semi_axes[2] * on_sphere[2]};
  }

  /// At a point of the surface. In a planar flow it is the cylinder over the section at z = 0.
  VISCOLB_HOST_DEVICE Patch patch_at(const Vec3& foot, int dimensions) const {
    Patch patch = Patch::plane(foot, normal_at(foot));
    const double scale = 1 / norm(to_unit_sphere(to_unit_sphere(foot)));
    const Vec3 first = to_unit_sphere(patch.tangents[0]);
    const Vec3 second = to_unit_sphere(patch.tangents[1]);
    patch.curvatures = {scale * dot(first, first), dimensions == 3 ? scale * dot(second, second) : 0};
    const double twist = scale * dot(first, second);
    if (dimensions == 2 || twist == 0) return patch;

    // One Jacobi rotation gives the principal directions.
    const double cotangent = (patch.curvatures[1] - patch.curvatures[0]) / (2 * twist);
    const double tangent = std::copysign(1.0, cotangent) / (std::abs(cotangent) + std::sqrt(1 + cotangent * cotangent));
    const double cosine = 1 / std::sqrt(1 + tangent * tangent);
    patch.tangents = {cosine * (patch.tangents[0] - tangent * patch.tangents[1]),
                      cosine * (patch.tangents[1] + tangent * patch.tangents[0])};
    patch.curvatures += {-tangent * twist, tangent * twist};
    return patch;
  }
};

}  // namespace viscolb::detail
