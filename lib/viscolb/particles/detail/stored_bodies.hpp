// The bodies in a checkpoint. What the settings give, or the cell map implies, is not stored.
#pragma once

#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/particles/detail/bodies.hpp>

namespace viscolb::detail {

void transfer_bodies(Archive& archive, BodyList& all);

/// Puts the bodies where another run left them. Those that are free move as they did there, times `speed_ratio`.
void seed_bodies(Archive& archive, double speed_ratio, const Domain& domain, double its_shear_rate, BodyList& all);

}  // namespace viscolb::detail
