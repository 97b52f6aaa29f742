// A hierarchy of bounding boxes over triangles, and where a line pierces them.
#pragma once

#include <vector>
#include <viscolb/geometry/shape.hpp>

namespace viscolb::detail {

struct Piercing {
  /// The point is origin + along × direction.
  double along;
  int triangle;
  /// 1 or −1, by the side from which this line meets the triangle.
  int sense;
};

class TriangleTree {
 public:
  explicit TriangleTree(const std::vector<Triangle>& triangles);

  /// In rising order, from `first` to `last`. A line through an edge or a corner is taken to pass it on one side, the
  /// same for all triangles, so that it never slips between two or meets both.
  std::vector<Piercing> pierce(const Vec3& origin, const Vec3& direction, double first, double last) const;

 private:
  struct Entry {
    Triangle corners;
    int number;
  };

  /// The first child follows its parent. A leaf has no second one.
  struct Node {
    Vec3 lower;
    Vec3 upper;
    int begin;
    int end;
    int second_child;
  };

  struct Centroid;

  void build(const std::vector<Triangle>& triangles, std::vector<Centroid>& centroids, int begin, int end);

  std::vector<Entry> entries_;
  std::vector<Node> nodes_;
};

}  // namespace viscolb::detail
