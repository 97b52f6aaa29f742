#include <memory>
#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/triangle_mesh.hpp>
#include <viscolb/geometry/shape.hpp>

namespace viscolb {

using detail::Bounds;
using detail::is_finite;
using detail::require;
using detail::require_positive;
using detail::traits_of;

namespace {

Shape built_in(std::function<bool(const Vec3&)> contains, const Bounds& bounds = Bounds::everywhere()) {
  return detail::with_traits(Shape(std::move(contains)), {bounds, true});
}

/// `rule` takes a test for each of the two, so that it may leave the second out.
template <class Rule>
Shape combine(const Shape& a, const Shape& b, const Bounds& bounds, const Rule& rule) {
  const auto both = std::make_shared<const std::pair<Shape, Shape>>(a, b);
  const auto contains = [both, rule](const Vec3& p) {
    return rule([&] { return both->first.contains(p); }, [&] { return both->second.contains(p); });
  };
  const auto along = [both, rule](const Vec3& from, const Vec3& to) {
    return [rule, in_a = detail::along_segment(both->first, from, to),
            in_b = detail::along_segment(both->second, from, to)](double fraction) {
      return rule([&] { return in_a(fraction); }, [&] { return in_b(fraction); });
    };
  };
  return detail::with_traits(Shape(contains),
                             {bounds, traits_of(a).is_thread_safe && traits_of(b).is_thread_safe, along});
}

}  // namespace

Shape::Shape(std::function<bool(const Vec3&)> contains) : contains_(std::move(contains)) {
  require(static_cast<bool>(contains_), "a shape needs a function that tests points");
}

Shape Shape::half_space(const Vec3& point, const Vec3& inward) {
  require(is_finite(point), "the point of a half-space must be finite");
  require_positive(norm(inward), "the length of a half-space's normal");
  return built_in([=](const Vec3& p) { return dot(p - point, inward) > 0; });
}

Shape Shape::sphere(const Vec3& center, double radius) {
  require(is_finite(center), "the centre of a sphere must be finite");
  require_positive(radius, "the radius of a sphere");
  return built_in([=](const Vec3& p) { return norm(p - center) < radius; }, Bounds::of(center).widened(radius));
}

Shape Shape::cylinder(const Vec3& point_on_axis, const Vec3& axis, double radius) {
  require(is_finite(point_on_axis), "the point on a cylinder's axis must be finite");
  require_positive(norm(axis), "the length of a cylinder's axis");
  require_positive(radius, "the radius of a cylinder");
  const Vec3 direction = (1 / norm(axis)) * axis;
  Bounds bounds = Bounds::of(point_on_axis).widened(radius);
  for (int i = 0; i < 3; ++i) {
    if (direction[i] == 0) continue;
    bounds.lower[i] = -HUGE_VAL;
    bounds.upper[i] = HUGE_VAL;
  }
  return built_in([=](const Vec3& p) { return norm(cross(p - point_on_axis, direction)) < radius; }, bounds);
}

Shape Shape::box(const Vec3& lower, const Vec3& upper) {
  const auto ordered = [](const Vec3& a, const Vec3& b) { return a[0] <= b[0] && a[1] <= b[1] && a[2] <= b[2]; };
  require(ordered(lower, upper), "the lower corner of a box must not lie above its upper corner");
  return built_in([=](const Vec3& p) { return ordered(lower, p) && ordered(p, upper); }, {lower, upper});
}

Shape Shape::mesh(const std::vector<Triangle>& triangles) {
  return detail::shape_of(std::make_shared<const detail::TriangleMesh>(triangles));
}

Shape operator|(const Shape& a, const Shape& b) {
  return combine(a, b, traits_of(a).bounds | traits_of(b).bounds,
                 [](const auto& in_a, const auto& in_b) { return in_a() || in_b(); });
}

Shape operator&(const Shape& a, const Shape& b) {
  return combine(a, b, traits_of(a).bounds & traits_of(b).bounds,
                 [](const auto& in_a, const auto& in_b) { return in_a() && in_b(); });
}

Shape operator-(const Shape& a, const Shape& b) { return a & ~b; }

Shape operator~(const Shape& a) {
  const auto shared = std::make_shared<const Shape>(a);
  const auto along = [shared](const Vec3& from, const Vec3& to) {
    return [in_a = detail::along_segment(*shared, from, to)](double fraction) { return !in_a(fraction); };
  };
  return detail::with_traits(Shape([shared](const Vec3& p) { return !shared->contains(p); }),
                             {Bounds::everywhere(), traits_of(a).is_thread_safe, along, traits_of(a).to_original});
}

namespace detail {

SegmentTest along_segment(const Shape& shape, const Vec3& from, const Vec3& to) {
  if (traits_of(shape).along) return traits_of(shape).along(from, to);
  return [&shape, from, step = to - from](double fraction) { return shape.contains(from + fraction * step); };
}

const ShapeTraits& traits_of(const Shape& shape) { return shape.traits_; }

Shape with_traits(Shape shape, ShapeTraits traits) {
  shape.traits_ = std::move(traits);
  return shape;
}

}  // namespace detail
}  // namespace viscolb
