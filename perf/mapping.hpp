// What it costs to lay a mesh onto the grid, in steps of that grid.
#pragma once

#include <viscolb/core/vector.hpp>

namespace viscolb::perf {

/// Prints a table, for meshes of a tenth of that many triangles, of that many, and of ten times as many.
void time_mapping(int edge, Index triangles, Index repeats);

}  // namespace viscolb::perf
