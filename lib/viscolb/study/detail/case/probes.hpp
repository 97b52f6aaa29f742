// The solution at points between the cells.
#pragma once

#include <viscolb/simulation/simulation.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>

namespace viscolb::detail::study {

/// Whether a point lies in a wall, and not merely on its surface.
Owner wall_around(const WallFinder& walls, const Vec3& point);

/// Linear along each axis where the cells around a point are all fluid, or mirror images of it. Beside a solid or an
/// opening, a quadratic is fitted to the fluid nearby. A point within a solid gets its owner, and zeros. All ranks must
/// call it together.
std::vector<CellState> interpolate(const Simulation& simulation, const WallFinder& walls,
                                   const std::vector<Vec3>& points);

}  // namespace viscolb::detail::study
