// The types of shape that a case file knows.
#pragma once

#include <viscolb/core/detail/registry.hpp>
#include <viscolb/geometry/detail/bounds.hpp>
#include <viscolb/study/detail/shapes/solid.hpp>

namespace viscolb::detail::study {

struct ShapeKind {
  const char* name;
  Solid (*read)(const Section& section, const Domain& domain);
};

/// In cells, and negative inside. Any thread may call it.
using SignedDistance = std::function<double(const Vec3&)>;

/// Moves the points of a coarse grid over the bounds onto the surface.
std::vector<SurfacePoint> sample_surface(const SignedDistance& distance, Bounds bounds, const Domain& domain);

/// All that a new shape needs. The distance need be exact only near the surface.
Solid solid_within(const SignedDistance& distance, const Bounds& bounds, const Domain& domain);

/// A unit vector.
Vec3 read_direction(const Section& section, const std::string& key);

}  // namespace viscolb::detail::study
