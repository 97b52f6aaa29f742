// Many shapes, of which only those near a point are asked.
#pragma once

#include <viscolb/geometry/detail/bounds_tree.hpp>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/domain.hpp>

namespace viscolb::detail {

class ShapeSet {
 public:
  static constexpr int none = -1;

  explicit ShapeSet(std::vector<Shape> shapes);
  explicit ShapeSet(const std::vector<Wall>& walls);

  int last_containing(const Vec3& point) const;
  /// Whether any of them holds a point of the segment. The set must outlive the result.
  SegmentTest along(const Vec3& from, const Vec3& to) const;

  const Bounds& bounds() const { return bounds_; }
  bool is_thread_safe() const { return is_thread_safe_; }

 private:
  std::vector<Shape> shapes_;
  BoundsTree tree_;
  Bounds bounds_;
  bool is_thread_safe_ = true;
};

Shape union_of(std::vector<Shape> shapes);

/// With its periodic images. One that has no end along an axis gets the image on either side.
Shape repeated(const Shape& shape, const Domain& domain);

}  // namespace viscolb::detail
