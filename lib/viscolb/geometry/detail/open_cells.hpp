// The cells that the bulk kernels visit: all but the packs that are wholly wall.
#pragma once

#include <viscolb/geometry/detail/cell_map.hpp>
#include <viscolb/grid/detail/cell_set.hpp>

namespace viscolb::detail {

/// The rim is the packs with a cell that touches a cut, and the core is the rest.
enum class Zone { all, rim, core };

/// The owned ones, in the order of memory.
CellSet open_cells(const CellMap& map, Zone zone = Zone::all);

/// The same for a stencil, which also updates the cells near walls. Slabs of `slab_rows` along y are each swept along
/// z, which keeps the planes that it reads in cache.
CellSet open_cells_in_slabs(const CellMap& map, int slab_rows);

/// With the halo, for kernels that read no neighbour.
CellSet open_cells_with_halo(const CellMap& map);

}  // namespace viscolb::detail
