// Rigid particles, as users describe them and read them back. In a planar flow every sphere is a disc, and
// every ellipsoid an ellipse.
#pragma once

#include <vector>
#include <viscolb/core/quaternion.hpp>
#include <viscolb/geometry/wall.hpp>

namespace viscolb {

/// The squirmer's slip: u_θ = b1 sin θ + b2 sin θ cos θ and u_φ = 3 swirl sin θ cos θ, with θ measured from the axis.
/// It swims along the axis, and b2/b1 > 0 makes it a puller.
struct Slip {
  double b1 = 0;
  double b2 = 0;
  double swirl = 0;
  /// In the particle's frame.
  Vec3 axis{1, 0, 0};
};

struct Sphere {
  /// In the particle's frame, from its centre of mass.
  Vec3 center{};
  double radius = 0;
  Slip slip = {};
  /// Stretches it into an ellipsoid: the semi-axes along the particle's own axes, over the radius.
  /// Particle::ellipsoid() sets it.
  Vec3 proportions{1, 1, 1};
};

enum class Motion {
  /// Driven by the fluid, by contacts, and by the applied force or torque.
  free,
  /// Keeps the velocity that it was given.
  prescribed,
  /// Does not move.
  fixed
};

namespace detail {

/// The integrals of 1, r and r r over a volume.
struct VolumeMoments {
  double volume = 0;
  Vec3 first{};
  Vector<Vec3, 3> second{};
};

}  // namespace detail

struct Particle {
  /// One, or a rigid cluster. They may overlap each other. Only a single one may be stretched.
  std::vector<Sphere> spheres;
  /// Of the centre of mass.
  Vec3 position{};
  Quaternion orientation = {};
  Vec3 velocity{};
  Vec3 angular_velocity{};
  /// Relative to the fluid. It sets the inertia alone: give the weight as a force.
  double density = 1;
  /// Applied, beside what the fluid and contacts exert. So is the torque.
  Vec3 force{};
  Vec3 torque{};
  Motion translation = Motion::free;
  Motion rotation = Motion::free;
  /// Set by united().
  detail::VolumeMoments overlap = {};

  static Particle sphere(const Vec3& position, double radius);
  /// The semi-axes lie along its own x, y and z, which `orientation` turns. In a planar flow the third is 0.
  static Particle ellipsoid(const Vec3& position, const Vec3& semi_axes);
  /// Takes spheres where they lie in the domain, and finds their centre of mass. The mass counts an overlap twice.
  static Particle cluster(std::vector<Sphere> spheres, int dimensions = 3);
  /// Takes spheres where they lie in the domain, and gives them the volume, centre and inertia of their union.
  static Particle united(std::vector<Sphere> spheres, int dimensions = 3);
};

struct ParticleState {
  /// Unwrapped: it keeps counting across periodic faces, and as a domain follows it. In a sheared domain, the velocity
  /// is that in the image which it has moved into.
  Vec3 position{};
  Quaternion orientation;
  Vec3 velocity{};
  Vec3 angular_velocity{};
  /// In the last step, without the applied force and torque. The torque is about the position.
  Load force;
  Load torque;
  /// The least distance to a wall or another particle since the start, or one cell if it was never closer.
  double smallest_gap = 1;
  /// For one that came from a feed: its index in the settings, and the factor on the size of its particle.
  int feed = -1;
  double size = 1;
  /// For one that has left: the outlet's index in the settings, and the step. The rest is then as it last was.
  int outlet = -1;
  Index left_at = 0;

  bool has_left() const { return outlet >= 0; }
};

/// What acts across gaps that the grid cannot resolve, between particles and against walls.
struct Contacts {
  bool lubrication = true;
  /// The gap, in cells, below which surfaces repel: their roughness. 0 turns that off.
  double repulsion_range = 0.05;
};

namespace detail {

/// Whether its semi-axes are all the same. An ellipse's third, which is 0, does not count.
VISCOLB_INLINE bool is_round(const Sphere& sphere) {
  const Vec3& p = sphere.proportions;
  return p[0] == 1 && p[1] == 1 && (p[2] == 1 || p[2] == 0);
}

/// With all its lengths times a factor.
Particle scaled(Particle particle, double factor, int dimensions);

/// From its position to the farthest point of its surface.
double reach_of(const Particle& particle);

/// In its own frame.
VolumeMoments moments_of(const Particle& particle, int dimensions);

inline double volume_of(const Particle& particle, int dimensions) { return moments_of(particle, dimensions).volume; }

}  // namespace detail

}  // namespace viscolb
