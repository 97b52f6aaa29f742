// Walls as data.
#pragma once

#include <cstdint>
#include <string>
#include <viscolb/core/signal.hpp>
#include <viscolb/geometry/shape.hpp>

namespace viscolb {

/// A solid that stays in place, and whose surface may slide. It takes the cells whose centres its shape contains,
/// those beyond the domain's closed faces too: a half-space outside a face turns that face into this wall.
struct Wall {
  std::string name;
  Shape shape;
  /// The velocity at a point of the surface; at rest if empty.
  VectorField velocity = {};
  /// Multiplies the velocity.
  Signal modulation = {};
  /// The point that its torque refers to.
  Vec3 pivot{};
  /// In place of `velocity` and `modulation`.
  UnsteadyField unsteady_velocity = {};
};

/// Where the fluid meets walls and particles.
enum class Surfaces {
  /// On their true surface, by interpolated bounce-back.
  interpolated,
  /// On the faces of their cells, by the paper's plain bounce-back.
  staircase
};

/// A force or a torque on a solid, by its cause.
struct Load {
  /// Pressure and viscous stress.
  Vec3 solvent{};
  Vec3 polymer{};
  /// Lubrication and repulsion across gaps that the grid does not resolve.
  Vec3 contact{};
  /// The push of a mean pressure gradient on its volume.
  Vec3 pressure_gradient{};

  Vec3 total() const { return solvent + polymer + contact + pressure_gradient; }
};

/// What fills a cell: `fluid`, i + 1 for wall i, or −(i + 1) for particle i. Where walls overlap, the later one counts.
using Owner = std::int32_t;
constexpr Owner fluid = 0;

}  // namespace viscolb
