// The solution at points between the cells.
#pragma once

#include <viscolb/simulation/simulation.hpp>

namespace viscolb::drivers {

/// Linear along each axis, over those of the nearest cells that are fluid. A point whose own cell is solid gets that
/// cell's state. All ranks must call it together.
std::vector<CellState> interpolate(const Simulation& simulation, const std::vector<Vec3>& points);

}  // namespace viscolb::drivers
