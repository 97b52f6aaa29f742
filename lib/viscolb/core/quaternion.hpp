// Orientations.
#pragma once

#include <cmath>
#include <viscolb/core/vector.hpp>

namespace viscolb {

/// A unit quaternion, which turns vectors from a body's frame into the domain's.
struct Quaternion {
  double scalar = 1;
  Vec3 vector{};

  /// The rotation about this vector, by its length in radians.
  VISCOLB_INLINE static Quaternion rotation(const Vec3& turn) {
    const double angle = norm(turn);
    if (angle == 0) return {};
    return {std::cos(angle / 2), (std::sin(angle / 2) / angle) * turn};
  }

  VISCOLB_INLINE Vec3 rotate(const Vec3& v) const { return v + 2.0 * cross(vector, cross(vector, v) + scalar * v); }

  VISCOLB_INLINE Quaternion inverse() const { return {scalar, -vector}; }

  /// First b, then a. The result is normalised, so that round-off cannot add up.
  VISCOLB_INLINE friend Quaternion operator*(const Quaternion& a, const Quaternion& b) {
    const double s = a.scalar * b.scalar - dot(a.vector, b.vector);
    const Vec3 v = a.scalar * b.vector + b.scalar * a.vector + cross(a.vector, b.vector);
    const double scale = 1 / std::sqrt(s * s + dot(v, v));
    return {scale * s, scale * v};
  }
};

}  // namespace viscolb
