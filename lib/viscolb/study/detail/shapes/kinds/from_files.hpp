// Meshes, drawings, pictures and scans.
#pragma once

#include <viscolb/study/detail/shapes/shape_kind.hpp>

namespace viscolb::detail::study {

Solid read_mesh_solid(const Section& section, const Domain& domain);
Solid read_drawing_solid(const Section& section, const Domain& domain);
Solid read_image_solid(const Section& section, const Domain& domain);

inline const Registration<ShapeKind> mesh_entry({"mesh", read_mesh_solid});
inline const Registration<ShapeKind> drawing_entry({"drawing", read_drawing_solid});
inline const Registration<ShapeKind> image_entry({"image", read_image_solid});

}  // namespace viscolb::detail::study
