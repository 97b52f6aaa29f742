#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <viscolb/geometry/detail/triangle_tree.hpp>

namespace viscolb::detail {
namespace {

constexpr int triangles_per_leaf = 8;

/// So that round-off cannot make a line miss the box of a triangle that it touches.
constexpr double box_margin = 1e-7;

void enclose(Vec3& lower, Vec3& upper, const Vec3& point) {
  for (int axis = 0; axis < 3; ++axis) {
    lower[axis] = std::min(lower[axis], point[axis]);
    upper[axis] = std::max(upper[axis], point[axis]);
  }
}

int longest_axis(const Vec3& v) {
  const auto is_shorter = [](double a, double b) { return std::abs(a) < std::abs(b); };
  return static_cast<int>(std::max_element(v.values, v.values + 3, is_shorter) - v.values);
}

/// Shears space until the line is an axis, after Woop, Benthin and Wald (2013).
class Line {
 public:
  Line(const Vec3& origin, const Vec3& direction)
      : origin_(origin), direction_(direction), w_(longest_axis(direction)), u_((w_ + 1) % 3), v_((w_ + 2) % 3) {
    for (int axis = 0; axis < 3; ++axis) inverse_[axis] = direction[axis] == 0 ? 0 : 1 / direction[axis];
  }

  bool meets_box(const Vec3& lower, const Vec3& upper, double first, double last) const {
    for (int axis = 0; axis < 3; ++axis) {
      const double below = lower[axis] - box_margin - origin_[axis];
      const double above = upper[axis] + box_margin - origin_[axis];
      if (direction_[axis] == 0) {
        if (below > 0 || above < 0) return false;
      } else {
        first = std::max(first, std::min(below * inverse_[axis], above * inverse_[axis]));
        last = std::min(last, std::max(below * inverse_[axis], above * inverse_[axis]));
      }
    }
    return first <= last;
  }

  std::optional<Piercing> pierce(const Triangle& triangle, int number) const {
    const Triangle seen{sheared(triangle[0]), sheared(triangle[1]), sheared(triangle[2])};
    Vec3 weights{};
    int turns = 0;
    for (int corner = 0; corner < 3; ++corner) {
      const Vec3& a = seen[(corner + 1) % 3];
      const Vec3& b = seen[(corner + 2) % 3];
      weights[corner] = twice_area(a, b);
      turns += side_of(weights[corner], a, b);
    }
    if (std::abs(turns) != 3) return {};
    const double rise = weights[1] * (seen[1][2] - seen[0][2]) + weights[2] * (seen[2][2] - seen[0][2]);
    return Piercing{(seen[0][2] + rise / (weights[0] + weights[1] + weights[2])) * inverse_[w_], number, turns / 3};
  }

 private:
  // A corner must come out the same in each of its triangles, so the compiler gets no choice in what to fuse.
  Vec3 sheared(const Vec3& corner) const {
    const Vec3 p = corner - origin_;
    return {std::fma(-direction_[u_] * inverse_[w_], p[w_], p[u_]),
            std::fma(-direction_[v_] * inverse_[w_], p[w_], p[v_]), p[w_]};
  }

  /// Kahan's determinant, whose sign is exact.
  static double twice_area(const Vec3& a, const Vec3& b) {
    const double product = a[1] * b[0];
    return std::fma(a[0], b[1], -product) + std::fma(-a[1], b[0], product);
  }

  /// A tie is broken as if the line lay aside by (ε, ε²).
  static int side_of(double area, const Vec3& a, const Vec3& b) {
    for (const double term : {area, a[1] - b[1], b[0] - a[0]}) {
      if (term != 0) return term > 0 ? 1 : -1;
    }
    return 0;
  }

  Vec3 origin_;
  Vec3 direction_;
  Vec3 inverse_{};
  int w_;
  int u_;
  int v_;
};

}  // namespace

struct TriangleTree::Centroid {
  Vector<float, 3> position;
  int triangle;
};

TriangleTree::TriangleTree(const std::vector<Triangle>& triangles) {
  std::vector<Centroid> centroids(triangles.size());
  for (int i = 0; i < static_cast<int>(triangles.size()); ++i) {
    centroids[i] = {convert<float, 3>((1.0 / 3) * (triangles[i][0] + triangles[i][1] + triangles[i][2])), i};
  }
  entries_.reserve(triangles.size());
  build(triangles, centroids, 0, static_cast<int>(triangles.size()));
}

void TriangleTree::build(const std::vector<Triangle>& triangles, std::vector<Centroid>& centroids, int begin, int end) {
  const std::size_t self = nodes_.size();
  Node node{Vec3::filled(HUGE_VAL), Vec3::filled(-HUGE_VAL), begin, end, 0};
  nodes_.push_back(node);
  if (end - begin <= triangles_per_leaf) {
    for (int i = begin; i < end; ++i) {
      const Entry& entry = entries_.emplace_back(Entry{triangles[centroids[i].triangle], centroids[i].triangle});
      for (const Vec3& corner : entry.corners.values) enclose(node.lower, node.upper, corner);
    }
  } else {
    constexpr int samples = 64;
    for (int i = begin; i < end; i += 1 + (end - begin) / samples) {
      enclose(node.lower, node.upper, convert<double, 3>(centroids[i].position));
    }
    const int axis = longest_axis(node.upper - node.lower);
    const int middle = begin + (end - begin) / 2;
    std::nth_element(centroids.begin() + begin, centroids.begin() + middle, centroids.begin() + end,
                     [=](const Centroid& a, const Centroid& b) { return a.position[axis] < b.position[axis]; });
    build(triangles, centroids, begin, middle);
    node.second_child = static_cast<int>(nodes_.size());
    build(triangles, centroids, middle, end);
    for (const Node& child : {nodes_[self + 1], nodes_[node.second_child]}) {
      enclose(node.lower, node.upper, child.lower);
      enclose(node.lower, node.upper, child.upper);
    }
  }
  nodes_[self] = node;
}

std::vector<Piercing> TriangleTree::pierce(const Vec3& origin, const Vec3& direction, double first, double last) const {
  const Line line(origin, direction);
  std::vector<Piercing> found;
  // Each level halves the triangles, and leaves one node waiting.
  std::array<int, 40> waiting{};
  for (int count = 1; count > 0;) {
    const int index = waiting[--count];
    const Node& node = nodes_[index];
    if (!line.meets_box(node.lower, node.upper, first, last)) continue;
    if (node.second_child != 0) {
      waiting[count++] = node.second_child;
      waiting[count++] = index + 1;
      continue;
    }
    for (int i = node.begin; i < node.end; ++i) {
      const std::optional<Piercing> piercing = line.pierce(entries_[i].corners, entries_[i].number);
      if (piercing && piercing->along >= first && piercing->along <= last) found.push_back(*piercing);
    }
  }
  std::sort(found.begin(), found.end(), [](const Piercing& a, const Piercing& b) { return a.along < b.along; });
  return found;
}

}  // namespace viscolb::detail
