#include "case/probes.hpp"

namespace viscolb::drivers {

std::vector<CellState> interpolate(const Simulation& simulation, const std::vector<Vec3>& points) {
  const Domain& domain = simulation.settings().domain;
  const Box corners{{}, {2, 2, domain.dimensions == 3 ? 2 : 1}};
  std::vector<Cell> cells;
  std::vector<double> weights;
  for (const Vec3& point : points) {
    cells.push_back(domain.nearest_cell(point));
    weights.push_back(0);
    for_each_cell(corners, [&](const Cell& corner) {
      Vec3 center{};
      double weight = 1;
      for (int axis = 0; axis < domain.dimensions; ++axis) {
        center[axis] = std::floor(point[axis] - 0.5) + corner[axis] + 0.5;
        weight *= 1 - std::abs(point[axis] - center[axis]);
      }
      cells.push_back(domain.nearest_cell(center));
      weights.push_back(weight);
    });
  }

  const std::vector<CellState> states = simulation.cells(cells);
  std::vector<CellState> results;
  const std::size_t per_point = 1 + corners.size();
  for (std::size_t own = 0; own < states.size(); own += per_point) {
    CellState& result = results.emplace_back();
    result.owner = states[own].owner;
    if (result.owner != fluid) continue;
    double total = 0;
    for (std::size_t i = own; i < own + per_point; ++i) total += states[i].owner == fluid ? weights[i] : 0;
    for (std::size_t i = own; i < own + per_point; ++i) {
      result.velocity += (weights[i] / total) * states[i].velocity;
      result.pressure += weights[i] / total * states[i].pressure;
      result.stress = result.stress + (weights[i] / total) * states[i].stress;
    }
  }
  return results;
}

}  // namespace viscolb::drivers
