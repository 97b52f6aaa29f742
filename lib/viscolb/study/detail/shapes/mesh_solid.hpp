// What meshes and drawings have in common.
#pragma once

#include <viscolb/study/detail/shapes/solid.hpp>

namespace viscolb::detail::study {

/// The key `scale`, in cells.
double read_file_unit(const Section& section);

/// Such files have seven digits. A face that was drawn on the cells' faces or centres is put back exactly there.
void snap_to_half_cells(std::vector<Triangle>& triangles, double largest_coordinate);

/// In a planar flow, of the line along which each triangle crosses the plane.
std::vector<SurfacePoint> sample_surface(const std::vector<Triangle>& triangles, int dimensions);

}  // namespace viscolb::detail::study
