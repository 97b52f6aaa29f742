// Small fixed-size vectors over any value type: a scalar or a SIMD pack.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <viscolb/core/detail/bounds_check.hpp>
#include <viscolb/core/detail/portability.hpp>

namespace viscolb {

using Index = std::int64_t;

template <class T, int N>
struct Vector {
  using value_type = T;
  T values[N];

  VISCOLB_INLINE constexpr T& operator[](int i) {
    VISCOLB_CHECK_INDEX(i, N);
    return values[i];
  }
  VISCOLB_INLINE constexpr const T& operator[](int i) const {
    VISCOLB_CHECK_INDEX(i, N);
    return values[i];
  }

  VISCOLB_INLINE static Vector filled(const T& value) {
    Vector result;
    VISCOLB_UNROLL
    for (int i = 0; i < N; ++i) result[i] = value;
    return result;
  }

  VISCOLB_INLINE Vector& operator+=(const Vector& other) {
    VISCOLB_UNROLL
    for (int i = 0; i < N; ++i) values[i] += other[i];
    return *this;
  }
  VISCOLB_INLINE Vector& operator-=(const Vector& other) {
    VISCOLB_UNROLL
    for (int i = 0; i < N; ++i) values[i] -= other[i];
    return *this;
  }
  VISCOLB_INLINE Vector& operator*=(const T& factor) {
    VISCOLB_UNROLL
    for (int i = 0; i < N; ++i) values[i] *= factor;
    return *this;
  }

  VISCOLB_INLINE friend Vector operator+(Vector a, const Vector& b) { return a += b; }
  VISCOLB_INLINE friend Vector operator-(Vector a, const Vector& b) { return a -= b; }
  VISCOLB_INLINE friend Vector operator-(Vector a) { return a *= T(-1); }
  VISCOLB_INLINE friend Vector operator*(T factor, Vector a) { return a *= factor; }
  VISCOLB_INLINE friend bool operator==(const Vector& a, const Vector& b) {
    for (int i = 0; i < N; ++i) {
      if (a[i] != b[i]) return false;
    }
    return true;
  }
  VISCOLB_INLINE friend bool operator!=(const Vector& a, const Vector& b) { return !(a == b); }
};

/// A point or a direction in lattice units. Planar flows have z = 0.
using Vec3 = Vector<double, 3>;

using VectorField = std::function<Vec3(const Vec3& position)>;

template <class T, int N>
VISCOLB_INLINE T dot(const Vector<T, N>& a, const Vector<T, N>& b) {
  T sum = a[0] * b[0];
  VISCOLB_UNROLL
  for (int i = 1; i < N; ++i) sum += a[i] * b[i];
  return sum;
}

VISCOLB_INLINE double norm(const Vec3& a) { return std::sqrt(dot(a, a)); }

VISCOLB_INLINE Vec3 cross(const Vec3& a, const Vec3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

namespace detail {

constexpr double pi = 3.14159265358979323846;

/// Of a sphere, or the area of a disc.
VISCOLB_INLINE double volume_of(double radius, int dimensions) {
  return dimensions == 3 ? 4 * pi / 3 * radius * radius * radius : pi * radius * radius;
}

/// Changes the value type, and drops components or adds zeros.
template <class To, int M, class From, int N>
VISCOLB_INLINE Vector<To, M> convert(const Vector<From, N>& a) {
  auto result = Vector<To, M>::filled(To(0));
  constexpr int shared = std::min(M, N);
  VISCOLB_UNROLL
  for (int i = 0; i < shared; ++i) result[i] = static_cast<To>(a[i]);
  return result;
}

template <int N>
bool is_finite(const Vector<double, N>& a) {
  for (const double value : a.values) {
    if (!std::isfinite(value)) return false;
  }
  return true;
}

}  // namespace detail
}  // namespace viscolb
