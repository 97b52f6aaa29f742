// Set-ups and measures that several tests share.
#pragma once

#include <algorithm>
#include <cmath>
#include <viscolb/viscolb.hpp>

namespace viscolb::test {

inline Vec3 along(int axis, double length) {
  Vec3 result{};
  result[axis] = length;
  return result;
}

inline VectorField uniform(const Vec3& value) {
  return [=](const Vec3& /*position*/) { return value; };
}

/// Closed across `normal`, and short and periodic along the other axes.
inline Settings channel(int dimensions, int normal, int width) {
  Settings settings;
  settings.domain = {dimensions, {3, 2, dimensions == 3 ? 2 : 1}};
  settings.domain.cells[normal] = width;
  settings.domain.periodic[normal] = false;
  return settings;
}

inline Settings shear_cell(int dimensions, int normal, int width, const Vec3& wall_velocity) {
  Settings settings = channel(dimensions, normal, width);
  settings.walls = {{"top", Shape::half_space(along(normal, width), along(normal, 1)), uniform(wall_velocity)}};
  return settings;
}

inline Fields fields_after(const Settings& settings, Index steps) {
  Simulation simulation(settings);
  simulation.advance(steps);
  return simulation.fields();
}

inline CellState total(const Fields& fields) {
  CellState sum;
  for (const CellState& cell : fields.cells) {
    sum.velocity += cell.velocity;
    sum.pressure += cell.pressure;
    sum.stress.components += cell.stress.components;
  }
  return sum;
}

/// The Euclidean distance over all quantities; infinite if either is not finite.
inline double distance(const CellState& a, const CellState& b) {
  const auto stress = a.stress.components - b.stress.components;
  const double result =
      std::hypot(norm(a.velocity - b.velocity), a.pressure - b.pressure, std::sqrt(dot(stress, stress)));
  return std::isfinite(result) ? result : HUGE_VAL;
}

template <class Error>
double worst_cell(const Fields& fields, const Error& error) {
  double worst = 0;
  for_each_cell(fields.box, [&](const Cell& cell) {
    const double value = std::abs(error(cell, fields[cell]));
    worst = std::isnan(value) ? HUGE_VAL : std::max(worst, value);
  });
  return worst;
}

inline double distance(const Fields& a, const Fields& b) {
  return worst_cell(a, [&](const Cell& cell, const CellState& state) { return distance(state, b[cell]); });
}

}  // namespace viscolb::test
