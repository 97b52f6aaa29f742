// Translation and rotation as one vector of six, and the matrices that act on it.
#pragma once

#include <cmath>
#include <viscolb/core/detail/dense.hpp>

namespace viscolb::detail {

/// Velocity and angular velocity, or force and torque.
using Vec6 = Vector<double, 6>;

VISCOLB_INLINE Vec6 join(const Vec3& a, const Vec3& b) { return {a[0], a[1], a[2], b[0], b[1], b[2]}; }
VISCOLB_INLINE Vec3 linear(const Vec6& v) { return {v[0], v[1], v[2]}; }
VISCOLB_INLINE Vec3 angular(const Vec6& v) { return {v[3], v[4], v[5]}; }

/// A force with its torque. Dotted with a body's velocity, it gives the speed of that point along the force.
VISCOLB_INLINE Vec6 acting_at(const Vec3& lever, const Vec3& force) { return join(force, cross(lever, force)); }

VISCOLB_INLINE Vec3 velocity_at(const Vec3& lever, const Vec6& velocity) {
  return linear(velocity) + cross(angular(velocity), lever);
}

struct Mat6 {
  Vector<Vec6, 6> rows;

  VISCOLB_INLINE Mat6& operator+=(const Mat6& other) {
    rows += other.rows;
    return *this;
  }

  /// Adds weight × a bᵀ.
  VISCOLB_INLINE void add_outer(double weight, const Vec6& a, const Vec6& b) {
    VISCOLB_UNROLL
    for (int i = 0; i < 6; ++i) rows[i] += (weight * a[i]) * b;
  }

  VISCOLB_INLINE friend Vec6 operator*(const Mat6& m, const Vec6& v) {
    Vec6 result{};
    for (int i = 0; i < 6; ++i) result[i] = dot(m.rows[i], v);
    return result;
  }
};

VISCOLB_INLINE Mat6 inverse(Mat6 m) {
  Vector<Vector<double, 12>, 6> augmented{};
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) augmented[i][j] = m.rows[i][j];
    augmented[i][6 + i] = 1;
  }
  solve_in_place(augmented);
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) m.rows[i][j] = augmented[i][6 + j];
  }
  return m;
}

}  // namespace viscolb::detail
