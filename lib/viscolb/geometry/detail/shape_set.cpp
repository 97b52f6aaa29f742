#include <memory>
#include <utility>
#include <viscolb/geometry/detail/shape_set.hpp>

namespace viscolb::detail {
namespace {

std::vector<Shape> shapes_of(const std::vector<Wall>& walls) {
  std::vector<Shape> shapes;
  shapes.reserve(walls.size());
  for (const Wall& wall : walls) shapes.push_back(wall.shape);
  return shapes;
}

Shape shifted(const std::shared_ptr<const Shape>& shape, const Vec3& by) {
  const ShapeTraits& traits = traits_of(*shape);
  return with_traits(Shape([=](const Vec3& p) { return shape->contains(p - by); }),
                     {{traits.bounds.lower + by, traits.bounds.upper + by},
                      traits.is_thread_safe,
                      [=](const Vec3& from, const Vec3& to) { return along_segment(*shape, from - by, to - by); }});
}

/// To the images that come near the domain, with the shortest first.
std::vector<Vec3> image_shifts(const Bounds& bounds, const Domain& domain) {
  constexpr double margin = 3;
  constexpr double max_images = 16;
  Vec3 first{};
  Cell counts{1, 1, 1};
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    if (!domain.periodic[axis]) continue;
    const double lowest = std::ceil((-margin - bounds.upper[axis]) / domain.cells[axis]);
    const double count = std::floor((margin - bounds.lower[axis]) / domain.cells[axis]) + 2 - lowest;
    const bool has_ends = count >= 1 && count <= max_images;
    first[axis] = has_ends ? lowest : -1;
    counts[axis] = has_ends ? static_cast<int>(count) : 3;
  }
  std::vector<Vec3> shifts;
  for_each_cell({{}, counts},
                [&](const Cell& image) { shifts.push_back(domain.images().shift(first + convert<double, 3>(image))); });
  std::stable_sort(shifts.begin(), shifts.end(), [](const Vec3& a, const Vec3& b) { return norm(a) < norm(b); });
  return shifts;
}

/// Takes a point at the surface of an image back by the shift of that image which holds the nearest cell.
Vec3 shifted_back(const Shape& shape, const std::vector<Vec3>& shifts, const Domain& domain, const Vec3& point) {
  std::vector<Vec3> candidates;
  for (const Vec3& shift : shifts) {
    if (traits_of(shape).bounds.widened(2).meets(Bounds::of(point - shift))) candidates.push_back(point - shift);
  }
  if (candidates.size() == 1) return candidates.front();
  const Cell reach{1, 1, domain.dimensions - 2};
  Vec3 best = point;
  double min_distance = HUGE_VAL;
  for (const Vec3& p : candidates) {
    const Cell own = convert<int, 3>(Vec3{std::floor(p[0]), std::floor(p[1]), std::floor(p[2])});
    for_each_cell({own - reach, own + reach + Cell{1, 1, 1}}, [&](const Cell& cell) {
      const double distance = norm(domain.center(cell) - p);
      if (distance > min_distance - 1e-9 || !shape.contains(domain.center(cell))) return;
      min_distance = distance;
      best = p;
    });
  }
  return best;
}

}  // namespace

ShapeSet::ShapeSet(std::vector<Shape> shapes) : shapes_(std::move(shapes)) {
  std::vector<Bounds> items;
  for (const Shape& shape : shapes_) {
    // A shape decides for itself about a point that round-off has put on its edge.
    bounds_ |= items.emplace_back(traits_of(shape).bounds.widened(1e-6));
    is_thread_safe_ = is_thread_safe_ && traits_of(shape).is_thread_safe;
  }
  tree_ = BoundsTree(items);
}

ShapeSet::ShapeSet(const std::vector<Wall>& walls) : ShapeSet(shapes_of(walls)) {}

int ShapeSet::last_containing(const Vec3& point) const {
  int last = none;
  tree_.for_each_meeting(Bounds::of(point), [&](int shape) {
    if (shape > last && shapes_[shape].contains(point)) last = shape;
  });
  return last;
}

SegmentTest ShapeSet::along(const Vec3& from, const Vec3& to) const {
  std::vector<SegmentTest> tests;
  tree_.for_each_meeting(Bounds::of(from) | Bounds::of(to),
                         [&](int shape) { tests.push_back(along_segment(shapes_[shape], from, to)); });
  if (tests.size() == 1) return tests.front();
  return [tests = std::move(tests)](double fraction) {
    return std::any_of(tests.begin(), tests.end(), [=](const SegmentTest& holds) { return holds(fraction); });
  };
}

Shape union_of(std::vector<Shape> shapes) {
  if (shapes.size() == 1) return shapes.front();
  const auto set = std::make_shared<const ShapeSet>(std::move(shapes));
  return with_traits(
      Shape([set](const Vec3& p) { return set->last_containing(p) != ShapeSet::none; }),
      {set->bounds(), set->is_thread_safe(), [set](const Vec3& from, const Vec3& to) { return set->along(from, to); }});
}

Shape repeated(const Shape& shape, const Domain& domain) {
  const auto original = std::make_shared<const Shape>(shape);
  const std::vector<Vec3> shifts = image_shifts(traits_of(shape).bounds, domain);
  std::vector<Shape> images;
  images.reserve(shifts.size());
  for (const Vec3& shift : shifts) images.push_back(shifted(original, shift));
  const Shape all = union_of(std::move(images));
  ShapeTraits traits = traits_of(all);
  traits.to_original = [=](const Vec3& point) { return shifted_back(*original, shifts, domain, point); };
  return with_traits(all, traits);
}

}  // namespace viscolb::detail
