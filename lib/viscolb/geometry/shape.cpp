#include <utility>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/shape.hpp>

namespace viscolb {

using detail::is_finite;
using detail::require;
using detail::require_positive;

Shape::Shape(std::function<bool(const Vec3&)> contains) : contains_(std::move(contains)) {
  require(static_cast<bool>(contains_), "a shape needs a function that tests points");
}

Shape Shape::half_space(const Vec3& point, const Vec3& inward) {
  require(is_finite(point), "the point of a half-space must be finite");
  require_positive(norm(inward), "the length of a half-space's normal");
  return Shape([=](const Vec3& p) { return dot(p - point, inward) > 0; });
}

Shape Shape::sphere(const Vec3& center, double radius) {
  require(is_finite(center), "the centre of a sphere must be finite");
  require_positive(radius, "the radius of a sphere");
  return Shape([=](const Vec3& p) { return norm(p - center) < radius; });
}

Shape Shape::cylinder(const Vec3& point_on_axis, const Vec3& axis, double radius) {
  require(is_finite(point_on_axis), "the point on a cylinder's axis must be finite");
  require_positive(norm(axis), "the length of a cylinder's axis");
  require_positive(radius, "the radius of a cylinder");
  const Vec3 direction = (1 / norm(axis)) * axis;
  return Shape([=](const Vec3& p) { return norm(cross(p - point_on_axis, direction)) < radius; });
}

Shape Shape::box(const Vec3& lower, const Vec3& upper) {
  const auto ordered = [](const Vec3& a, const Vec3& b) { return a[0] <= b[0] && a[1] <= b[1] && a[2] <= b[2]; };
  require(ordered(lower, upper), "the lower corner of a box must not lie above its upper corner");
  return Shape([=](const Vec3& p) { return ordered(lower, p) && ordered(p, upper); });
}

Shape operator|(const Shape& a, const Shape& b) {
  return Shape([=](const Vec3& p) { return a.contains(p) || b.contains(p); });
}

Shape operator&(const Shape& a, const Shape& b) {
  return Shape([=](const Vec3& p) { return a.contains(p) && b.contains(p); });
}

Shape operator-(const Shape& a, const Shape& b) { return a & ~b; }

Shape operator~(const Shape& a) {
  return Shape([=](const Vec3& p) { return !a.contains(p); });
}

}  // namespace viscolb
