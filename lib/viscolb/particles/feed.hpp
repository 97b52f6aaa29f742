// Particles that come in through an inlet.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <viscolb/geometry/shape.hpp>
#include <viscolb/particles/particle.hpp>

namespace viscolb {

/// They come at even intervals, at places that are drawn in proportion to the inflow. Each appears three cells beyond
/// the face, and moves as the fluid did there. Give one of `rate` and `volume_fraction`.
struct ParticleFeed {
  /// Its name.
  std::string inlet;
  /// What each is like. Its position and velocities do not count.
  Particle particle;
  /// Particles in a step.
  double rate = 0;
  /// Of what flows in.
  double volume_fraction = 0;
  /// The standard deviation of the logarithm of their size. The force and the torque on each go with its volume.
  double size_spread = 0;
  /// Otherwise each has the particle's.
  bool random_orientation = true;
  std::uint64_t seed = 1;
  /// Where their centres may appear. Anywhere if empty.
  std::optional<Shape> region = {};
};

/// Moves a domain along with one of its particles, by whole cells. The walls must run straight along those axes.
struct Following {
  std::size_t particle = 0;
  Vector<bool, 3> axes{true, false, false};
};

}  // namespace viscolb
