// The particles of a table that gives a count or a volume fraction.
#pragma once

#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {

/// The standard deviation of the logarithm of their size. Fails if the smallest would be too small for the grid.
double read_size_spread(const Section& section, const Particle& model);

/// Clear of the walls as the grid shows them, of the open faces, and of the particles that are there already.
void add_at_random(const Section& section, const Particle& model, Settings& settings);

}  // namespace viscolb::detail::study
