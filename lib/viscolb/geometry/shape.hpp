// Regions of space, in lattice units, and the ways to combine them.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/geometry/detail/bounds.hpp>

namespace viscolb {

using Triangle = Vector<Vec3, 3>;

class Shape;

namespace detail {

/// Whether a shape holds the point at some fraction of a segment.
using SegmentTest = std::function<bool(double fraction)>;

/// For many tests on one segment, which a mesh answers faster than as many points. The shape must outlive the result.
SegmentTest along_segment(const Shape& shape, const Vec3& from, const Vec3& to);

/// What is known of a shape beside its test of a point.
struct ShapeTraits {
  Bounds bounds = Bounds::everywhere();
  /// A user's own test may keep state, and is called by one thread alone.
  bool is_thread_safe = false;
  /// The short cut for along_segment(), if there is one.
  std::function<SegmentTest(const Vec3& from, const Vec3& to)> along = {};
  /// For a shape with periodic images: from a point at the surface of one to the same point on the original.
  VectorField to_original = {};
};

const ShapeTraits& traits_of(const Shape& shape);
Shape with_traits(Shape shape, ShapeTraits traits);

inline Vec3 on_original(const Shape& shape, const Vec3& point) {
  return traits_of(shape).to_original ? traits_of(shape).to_original(point) : point;
}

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
  /// What the triangles enclose, whichever way they face. Shells that overlap or touch are united, and one that
  /// lies wholly within another is a cavity.
  static Shape mesh(const std::vector<Triangle>& triangles);

  bool contains(const Vec3& point) const { return contains_(point); }

 private:
  friend const detail::ShapeTraits& detail::traits_of(const Shape& shape);
  friend Shape detail::with_traits(Shape shape, detail::ShapeTraits traits);

  std::function<bool(const Vec3&)> contains_;
  detail::ShapeTraits traits_;
};

/// The union.
Shape operator|(const Shape& a, const Shape& b);
/// The intersection.
Shape operator&(const Shape& a, const Shape& b);
/// What is in a, and not in b.
Shape operator-(const Shape& a, const Shape& b);
/// The complement.
Shape operator~(const Shape& a);

}  // namespace viscolb
