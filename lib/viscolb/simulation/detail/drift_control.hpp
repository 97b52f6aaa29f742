// Takes back the mass and the momentum that shear planes make. The two parts of a particle on a plane lie differently
// on their grids, so what leaves one side is not quite what enters the other.
#pragma once

#include <algorithm>
#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

class DriftControl {
 public:
  explicit DriftControl(const Settings& settings) : keeps_momentum_(conserves_momentum(settings)) {}

  static bool is_due(Index step) { return step % interval == 0; }

  /// On all the fluid together.
  const Vec3& force() const { return force_; }

  /// Along x, what crosses a plane gains momentum by right. A drift there is only a change of frame.
  void steer(Index step, const Vec3& momentum) {
    if (step == 0) first_momentum_ = momentum;
    for (int axis = 1; axis < 3 && keeps_momentum_; ++axis)
      force_[axis] = (first_momentum_[axis] - momentum[axis]) / interval;
  }

  void transfer(Archive& archive) {
    archive.scalars("drift_control", force_[1], force_[2], first_momentum_[1], first_momentum_[2]);
  }

 private:
  static constexpr Index interval = 127;

  /// Otherwise something holds the fluid in place, or is meant to speed it up.
  static bool conserves_momentum(const Settings& settings) {
    Vec3 total{};
    double gross = 0;
    for (const Particle& particle : settings.particles) {
      if (particle.translation != Motion::free) return false;
      total += particle.force;
      gross += norm(particle.force);
    }
    return (settings.counterforce || norm(total) <= 1e-12 * gross) && settings.walls.empty() &&
           !has_force_field(settings) && !settings.held_flow_rate && settings.body_force == Vec3{} &&
           settings.pressure_gradient == Vec3{};
  }

  bool keeps_momentum_;
  Vec3 force_{};
  Vec3 first_momentum_{};
};

}  // namespace viscolb::detail
