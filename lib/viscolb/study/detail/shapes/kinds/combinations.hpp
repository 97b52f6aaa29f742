// Unions, intersections and differences of other shapes.
#pragma once

#include <viscolb/geometry/detail/shape_set.hpp>
#include <viscolb/study/detail/shapes/shape_kind.hpp>

namespace viscolb::detail::study {

/// In halves, so that a long list does not nest deeply.
inline Shape intersection_of(const std::vector<Shape>& parts, std::size_t begin, std::size_t end) {
  if (end - begin == 1) return parts[begin];
  return intersection_of(parts, begin, (begin + end) / 2) & intersection_of(parts, (begin + end) / 2, end);
}

enum class Combination { united, intersected, subtracted };

template <Combination How>
Solid read_combination(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"of"}));
  std::vector<Shape> parts;
  std::vector<SurfacePoint> surface;
  const std::vector<Section> sections = section.tables("of");
  if (sections.empty()) section.fail("of", "must list at least one shape");
  // A long list gets no more points in all than a few parts would.
  const std::size_t stride = 1 + sections.size() / 16;
  for (const Section& part : sections) {
    const Solid solid = read_solid(part, domain);
    parts.push_back(solid.shape);
    for (std::size_t i = 0; i < solid.surface.size(); i += stride) surface.push_back(solid.surface[i]);
  }
  if (How == Combination::united || parts.size() == 1) return {union_of(parts), surface};
  if (How == Combination::subtracted) return {parts.front() - union_of({parts.begin() + 1, parts.end()}), surface};
  return {intersection_of(parts, 0, parts.size()), surface};
}

inline const Registration<ShapeKind> union_entry({"union", read_combination<Combination::united>});
inline const Registration<ShapeKind> intersection_entry({"intersection", read_combination<Combination::intersected>});
inline const Registration<ShapeKind> difference_entry({"difference", read_combination<Combination::subtracted>});

}  // namespace viscolb::detail::study
