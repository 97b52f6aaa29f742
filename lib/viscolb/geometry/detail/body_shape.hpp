// The shape of one convex part of a particle, as kernels see it: a sphere or an ellipsoid, and in a planar flow their
// section. Points are given from its centre, along the domain's axes.
#pragma once

#include <viscolb/core/quaternion.hpp>
#include <viscolb/core/tensor.hpp>
#include <viscolb/geometry/detail/ellipsoid.hpp>

namespace viscolb::detail {

/// The part of a line along x that lies in a shape. It is empty if `to` is below `from`.
struct Chord {
  double from = 0;
  double to = -1;
};

struct BodyShape {
  /// The longest semi-axis.
  double radius;
  /// A sphere has shorter formulas, which read nothing below.
  bool is_round = true;
  Ellipsoid own{};
  Quaternion orientation{};

  /// No point of the surface is further from the centre, or nearer.
  VISCOLB_INLINE double bound() const { return radius; }
  VISCOLB_INLINE double least() const { return is_round ? radius : own.least(); }

  VISCOLB_INLINE bool holds(const Vec3& point) const {
    const Vec3 p = rounded(point);
    return dot(p, p) < radius * radius;
  }

  /// Negative inside.
  VISCOLB_INLINE double distance(const Vec3& point) const {
    if (is_round) return norm(point) - radius;
    const Vec3 p = to_own(point);
    const Vec3 foot = own.closest_point(p);
    return dot(p - foot, own.normal_at(foot));
  }

  /// The fraction of `step` after which it enters the shape, from a point outside.
  VISCOLB_INLINE double entry_fraction(const Vec3& point, const Vec3& step) const {
    const Vec3 p = rounded(point);
    const Vec3 s = rounded(step);
    const double approach = -dot(p, s);
    const double height = dot(p, p) - radius * radius;
    // This form of the smaller root loses no digits when the point is close to the surface.
    const double fraction = height / (approach + std::sqrt(max(approach * approach - dot(s, s) * height, 0.0)));
    return min(max(fraction, 0.0), 1.0);
  }

  /// With its foot at the closest point.
  VISCOLB_INLINE Patch patch_near(const Vec3& point, int dimensions) const {
    if (is_round) {
      const Vec3 normal = (1 / norm(point)) * point;
      Patch patch = Patch::plane(radius * normal, normal);
      patch.curvatures = {1 / radius, dimensions == 3 ? 1 / radius : 0};
      return patch;
    }
    Patch patch = own.patch_at(own.closest_point(to_own(point)), dimensions);
    for (Vec3* v : {&patch.foot, &patch.tangents[0], &patch.tangents[1], &patch.normal}) *v = orientation.rotate(*v);
    return patch;
  }

  /// For a point of the surface: the normal, and where the point lies when the shape is stretched into the unit sphere.
  VISCOLB_INLINE Vec3 normal_at(const Vec3& foot) const {
    return is_round ? (1 / norm(foot)) * foot : orientation.rotate(own.normal_at(to_own(foot)));
  }
  VISCOLB_INLINE Vec3 on_unit_sphere(const Vec3& foot) const {
    const Vec3 p = is_round ? foot : orientation.rotate(rounded(foot));
    return (1 / norm(p)) * p;
  }

  /// The tensor A of which √(n·A·n) is the support function: how far the shape reaches along a unit vector.
  VISCOLB_INLINE Tensor3 spread() const {
    if (is_round) return Tensor3::isotropic(radius * radius);
    Tensor3 sum{};
    for (int i = 0; i < 3; ++i) {
      Vec3 axis{};
      axis[i] = own.semi_axes[i];
      axis = orientation.rotate(axis);
      sum = sum + symmetric_product(axis, axis);
    }
    return sum;
  }
  VISCOLB_INLINE double extent(int axis) const { return is_round ? radius : std::sqrt(spread()(axis, axis)); }

  /// On the line through (0, y, z), this holds all that is within `margin` outside the surface. With a negative margin,
  /// it holds nothing that is within that depth. For a sphere it is exact.
  VISCOLB_INLINE Chord chord(double y, double z, double margin) const {
    const double of_sphere = max(radius + margin, 0.0) * (radius + margin) - (y * y + z * z);
    if (of_sphere <= 0) return {};
    const double half = std::sqrt(of_sphere);
    if (is_round) return {-half, half};
    const double scaled = max(radius * (1 + margin / least()), 0.0);
    const Vec3 start = rounded({0, y, z});
    const Vec3 along = rounded({1, 0, 0});
    const double middle = -dot(start, along) / dot(along, along);
    const double squared = middle * middle + (scaled * scaled - dot(start, start)) / dot(along, along);
    if (squared <= 0) return {};
    return {max(middle - std::sqrt(squared), -half), min(middle + std::sqrt(squared), half)};
  }

  /// These two are along the shape's own axes. Where a line along an axis leaves the shape, if it does so more steeply
  /// than lines along the other axes would there, or else 0. `passing` is its point that is closest to the centre.
  VISCOLB_INLINE double steepest_exit(int axis, const Vec3& passing) const {
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    if (is_round) {
      const double squared = radius * radius - passing[u] * passing[u] - passing[v] * passing[v];
      return squared >= max(passing[u] * passing[u], passing[v] * passing[v]) ? std::sqrt(squared) : 0;
    }
    const Vec3 p = own.to_unit_sphere(passing);
    const Vec3 slopes = own.to_unit_sphere(p);
    const double out = std::sqrt(max(1 - dot(p, p), 0.0));
    return out / own.semi_axes[axis] >= max(std::abs(slopes[u]), std::abs(slopes[v])) ? out * own.semi_axes[axis] : 0;
  }
  /// No line with such an exit is further from the centre along the axis `across`.
  VISCOLB_INLINE double steep_half_width(int axis, int across) const {
    if (is_round) return 0.7072 * radius;
    const Vec3& a = own.semi_axes;
    return 1.0001 * a[across] * a[across] / std::sqrt(a[across] * a[across] + a[axis] * a[axis]);
  }

 private:
  VISCOLB_INLINE Vec3 to_own(const Vec3& v) const { return orientation.inverse().rotate(v); }
  /// The map that makes the shape a sphere of its radius.
  VISCOLB_INLINE Vec3 rounded(const Vec3& v) const { return is_round ? v : radius * own.to_unit_sphere(to_own(v)); }
};

}  // namespace viscolb::detail
