// The same flow on a coarser grid. Cells and steps grow alike, so speeds and stresses keep their lattice values.
#pragma once

#include <viscolb/simulation/detail/engine.hpp>

namespace viscolb::detail {

/// With cells about twice as large, unless that would leave too few for the domain or for a particle.
std::optional<Settings> coarser(const Settings& fine);

/// How many cells of `fine` one of `coarse` is long, in the mean over the axes.
double cell_ratio(const Domain& fine, const Domain& coarse);
/// The most by which one axis differs from that mean, relatively. An odd number of cells cannot be halved.
double distortion(const Domain& fine, const Domain& coarse);

/// Gives `target` the flow of `source`, which is on another grid.
void resample(Engine& source, Engine& target);

}  // namespace viscolb::detail
