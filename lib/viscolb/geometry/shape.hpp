// Regions of space, in lattice units, and the ways to combine them.
#pragma once

#include <functional>
#include <viscolb/core/vector.hpp>

namespace viscolb {

class Shape {
 public:
  /// Any region at all, given by the test of whether a point is in it.
  explicit Shape(std::function<bool(const Vec3&)> contains);

  /// The side of the plane through `point` towards which `inward` points.
  static Shape half_space(const Vec3& point, const Vec3& inward);
  static Shape sphere(const Vec3& center, double radius);
  /// Infinitely long.
  static Shape cylinder(const Vec3& point_on_axis, const Vec3& axis, double radius);
  /// Faces count as inside, so a planar box may have no height along z.
  static Shape box(const Vec3& lower, const Vec3& upper);

  bool contains(const Vec3& point) const { return contains_(point); }

 private:
  std::function<bool(const Vec3&)> contains_;
};

/// Union, intersection, difference and complement.
Shape operator|(const Shape& a, const Shape& b);
Shape operator&(const Shape& a, const Shape& b);
Shape operator-(const Shape& a, const Shape& b);
Shape operator~(const Shape& a);

}  // namespace viscolb
