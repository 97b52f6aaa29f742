// The shapes of a case file, in cells.
#pragma once

#include <viscolb/geometry/shape.hpp>
#include <viscolb/grid/domain.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {

struct SurfacePoint {
  Vec3 position;
  /// A unit vector, to either side.
  Vec3 normal;
};

struct Solid {
  Shape shape;
  /// A sample of the surfaces of its parts, where thin features are looked for.
  std::vector<SurfacePoint> surface = {};
};

/// About as many points as a part has.
constexpr int surface_samples = 4000;

Solid read_solid(const Section& section, const Domain& domain);

/// Which of the keys of a shape's table every kind has.
Words with_shape_keys(Words own);

}  // namespace viscolb::detail::study
