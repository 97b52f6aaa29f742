#include <algorithm>
#include <viscolb/study/detail/shapes/shape_kind.hpp>

namespace viscolb::detail::study {

std::vector<SurfacePoint> sample_surface(const SignedDistance& distance, Bounds bounds, const Domain& domain) {
  constexpr double nudge = 1e-4;
  const int count = domain.dimensions == 3 ? 8 : 20;
  auto& [lower, upper] = bounds;
  for (int axis = 0; axis < 3; ++axis) {
    lower[axis] = std::clamp<double>(lower[axis], 0, domain.cells[axis]);
    upper[axis] = std::clamp<double>(upper[axis], 0, domain.cells[axis]);
  }
  std::vector<SurfacePoint> points;
  for_each_cell({{}, {count, count, domain.dimensions == 3 ? count : 1}}, [&](const Cell& at) {
    Vec3 seed{};
    for (int axis = 0; axis < domain.dimensions; ++axis)
      seed[axis] = bounds.lower[axis] + (at[axis] + 0.5) / count * (bounds.upper[axis] - bounds.lower[axis]);
    Vec3 slope{};
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      Vec3 step{};
      step[axis] = nudge;
      slope[axis] = (distance(seed + step) - distance(seed - step)) / (2 * nudge);
    }
    // On a ridge between two faces there is no nearest point.
    if (std::abs(norm(slope) - 1) < 1e-3) points.push_back({seed - distance(seed) * slope, slope});
  });
  return points;
}

Solid solid_within(const SignedDistance& distance, const Bounds& bounds, const Domain& domain) {
  return {with_traits(Shape([distance](const Vec3& point) { return distance(point) < 0; }), {bounds, true}),
          sample_surface(distance, bounds, domain)};
}

Vec3 read_direction(const Section& section, const std::string& key) {
  const Vec3 direction = section.vector(key);
  if (!(norm(direction) > 0 && std::isfinite(norm(direction)))) section.fail(key, "must have a length");
  return (1 / norm(direction)) * direction;
}

}  // namespace viscolb::detail::study
