#include <algorithm>
#include <viscolb/geometry/detail/bounds.hpp>
#include <viscolb/grid/box.hpp>
#include <viscolb/particles/detail/overlap.hpp>

namespace viscolb::detail {
namespace {

/// A rod along x, whose x in `point` is not used.
void add_rod(VolumeMoments& moments, Vec3 point, double from, double to, double cross_section) {
  const double volume = cross_section * (to - from);
  point[0] = (from + to) / 2;
  moments.volume += volume;
  moments.first += volume * point;
  for (int i = 0; i < 3; ++i) moments.second[i] += (volume * point[i]) * point;
  moments.second[0][0] += volume * (to - from) * (to - from) / 12;
}

}  // namespace

VolumeMoments overlap_of(const std::vector<Sphere>& spheres, int dimensions) {
  const auto bounds_of = [](const Sphere& sphere) { return Bounds::of(sphere.center).widened(sphere.radius); };
  Bounds shared;
  for (auto a = spheres.begin(); a != spheres.end(); ++a) {
    for (auto b = spheres.begin(); b != a; ++b) {
      if (norm(a->center - b->center) < (1 - 1e-9) * (a->radius + b->radius)) shared |= bounds_of(*a) & bounds_of(*b);
    }
  }
  VolumeMoments moments;
  if (shared.lower[0] > shared.upper[0]) return moments;

  const int lines = dimensions == 3 ? 400 : 10000;
  const Vec3 spacing = (1.0 / lines) * (shared.upper - shared.lower);
  std::vector<std::pair<double, double>> chords;
  for_each_cell({{}, {1, lines, dimensions == 3 ? lines : 1}}, [&](const Cell& line) {
    Vec3 point{};
    for (int axis = 1; axis < dimensions; ++axis) point[axis] = shared.lower[axis] + (line[axis] + 0.5) * spacing[axis];
    chords.clear();
    for (const Sphere& sphere : spheres) {
      const Vec3 aside{0, point[1] - sphere.center[1], point[2] - sphere.center[2]};
      const double squared = sphere.radius * sphere.radius - dot(aside, aside);
      if (squared > 0)
        chords.emplace_back(sphere.center[0] - std::sqrt(squared), sphere.center[0] + std::sqrt(squared));
    }
    std::sort(chords.begin(), chords.end());
    double covered_to = -HUGE_VAL;
    for (const auto& [from, to] : chords) {
      if (from < covered_to)
        add_rod(moments, point, from, std::min(to, covered_to), spacing[1] * (dimensions == 3 ? spacing[2] : 1));
      covered_to = std::max(covered_to, to);
    }
  });
  return moments;
}

}  // namespace viscolb::detail
