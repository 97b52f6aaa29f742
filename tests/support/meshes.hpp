// Triangles for the tests.
#pragma once

#include <viscolb/viscolb.hpp>

namespace viscolb::test {

/// Between two heights, over a convex outline.
inline std::vector<Triangle> prism(const std::vector<Vec3>& outline, double bottom, double top) {
  std::vector<Triangle> triangles;
  const auto at = [&](std::size_t i, double z) { return outline[i % outline.size()] + Vec3{0, 0, z}; };
  for (std::size_t i = 0; i < outline.size(); ++i) {
    triangles.push_back({at(i, bottom), at(i + 1, bottom), at(i + 1, top)});
    triangles.push_back({at(i, bottom), at(i + 1, top), at(i, top)});
    if (i < 2) continue;
    triangles.push_back({at(0, bottom), at(i, bottom), at(i - 1, bottom)});
    triangles.push_back({at(0, top), at(i - 1, top), at(i, top)});
  }
  return triangles;
}

inline std::vector<Triangle> brick(const Vec3& lower, const Vec3& upper) {
  return prism({{lower[0], lower[1], 0}, {upper[0], lower[1], 0}, {upper[0], upper[1], 0}, {lower[0], upper[1], 0}},
               lower[2], upper[2]);
}

inline std::vector<Triangle> faceted_cylinder(const Vec3& center, double radius, int sides) {
  std::vector<Vec3> outline(sides);
  for (int i = 0; i < sides; ++i) {
    outline[i] = center + radius * Vec3{std::cos(2 * detail::pi * i / sides), std::sin(2 * detail::pi * i / sides), 0};
  }
  return prism(outline, -1, 1);
}

inline std::vector<Triangle> operator+(std::vector<Triangle> a, const std::vector<Triangle>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

}  // namespace viscolb::test
