// Regions of space, in lattice units, and the ways to combine them.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/core/vector.hpp>

namespace viscolb {

using Triangle = Vector<Vec3, 3>;

class Shape;

namespace detail {

/// Whether a shape holds the point at some fraction of a segment.
using SegmentTest = std::function<bool(double fraction)>;

/// For many tests on one segment, which a mesh answers faster than as many points. The shape must outlive the result.
SegmentTest along_segment(const Shape& shape, const Vec3& from, const Vec3& to);

/// A shape that has such a short cut.
Shape with_segment_test(Shape shape, std::function<SegmentTest(const Vec3& from, const Vec3& to)> along);

}  // namespace detail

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
  /// What the triangles enclose, whichever way they face. Shells that overlap are united, and one that lies wholly
  /// within another is a cavity.
  static Shape mesh(const std::vector<Triangle>& triangles);

  bool contains(const Vec3& point) const { return contains_(point); }

 private:
  friend detail::SegmentTest detail::along_segment(const Shape& shape, const Vec3& from, const Vec3& to);
  friend Shape detail::with_segment_test(Shape shape,
                                         std::function<detail::SegmentTest(const Vec3&, const Vec3&)> along);

  std::function<bool(const Vec3&)> contains_;
  std::function<detail::SegmentTest(const Vec3&, const Vec3&)> along_;
};

/// Union, intersection, difference and complement.
Shape operator|(const Shape& a, const Shape& b);
Shape operator&(const Shape& a, const Shape& b);
Shape operator-(const Shape& a, const Shape& b);
Shape operator~(const Shape& a);

}  // namespace viscolb
