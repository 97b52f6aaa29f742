// Keeps the cell map in step with the particles. A rank works out its halo across the cuts for itself.
#pragma once

#include <viscolb/particles/detail/shell.hpp>

namespace viscolb::detail {

/// Marks the cells that the balls' last jump has covered or uncovered. Periodic images keep the old map until
/// settle_cells().
/// A wall keeps its cells, and of two balls that reach a cell at once the first gets it.
void mark_changed_cells(const Shells& shells, Owner* owners);

/// Turns the marks into plain owners, in the halo too.
void settle_cells(const Shells& shells, Owner* owners);

/// Lays whole balls onto the fluid cells of a map.
void paint_balls(const Shells& shells, Owner* owners);

/// That halo is a copy of no cells, so a new map must paint it anew.
void clear_beyond_shear_planes(const Layout& layout, Owner* owners);

/// A map names each ball by its place among those that the rank holds, and a portable one by its number among all.
void make_portable(const Array<Owner>& owners, const Bodies& held);
void make_local(const Array<Owner>& owners, const Bodies& held);

}  // namespace viscolb::detail
