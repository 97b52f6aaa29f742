// Everything that defines a simulation, in lattice units: the cell, the step and the density are one.
#pragma once

#include <optional>
#include <vector>
#include <viscolb/core/communicator.hpp>
#include <viscolb/geometry/openings.hpp>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/domain.hpp>
#include <viscolb/lb/thinning.hpp>
#include <viscolb/particles/feed.hpp>
#include <viscolb/polymer/options.hpp>

namespace viscolb {

struct Fluid {
  /// It may be 0 if there are modes, or if the solvent thins.
  double solvent_viscosity = 1.0 / 6;
  /// None for a Newtonian fluid.
  std::vector<PolymerMode> modes = {};
  /// False drops the convective term, so that steady states do not depend on the lattice speed. ∂u/∂t stays.
  bool inertia = true;
  /// Makes the solvent's viscosity a function of the shear rate.
  std::optional<Thinning> thinning = {};
};

enum class Precision { double_precision, single_precision };

/// How the equations are solved, as opposed to which.
struct Scheme {
  Advection advection = Advection::limited;
  WallStress wall_stress = WallStress::second_order;
  /// Lattice Boltzmann steps per update of the stress and of the particles' cells. If empty, it follows the flow.
  std::optional<int> stress_interval = {};
  Precision precision = Precision::double_precision;
  Surfaces surfaces = Surfaces::interpolated;
  Formulation formulation = Formulation::square_root;
  /// For the automatic interval, which knows nothing of how fast a modulation changes. Beyond the default the stress
  /// costs too little for a longer one to pay.
  int longest_stress_interval = 31;
  /// The ranks along each axis. Where it is 0, the library chooses so that the cuts are small.
  Cell decomposition{};
  /// If empty, it is chosen from the fluid.
  std::optional<AddedViscosity> added_viscosity = {};
};

/// A uniform force that is steered so that this volume passes along a periodic axis in each step.
struct HeldFlowRate {
  int axis = 0;
  double flow_rate = 0;
  Signal modulation = {};
};

struct Settings {
  Domain domain;
  Fluid fluid;
  Scheme scheme;
  std::vector<Wall> walls;
  Openings openings;
  std::vector<Particle> particles;
  Contacts contacts;
  /// Spreads the opposite of the forces applied to the particles evenly over the fluid, along the periodic axes.
  bool counterforce = false;
  /// A uniform force per volume. The fluid feels it, and the particles do not.
  Vec3 body_force{};
  /// A force per volume as a function of position, which is added to `body_force`.
  VectorField force_field;
  /// Multiplies `body_force`, `force_field` and `unsteady_force`.
  Signal force_modulation;
  std::optional<HeldFlowRate> held_flow_rate;
  /// If empty, it is at rest, or in a sheared domain's mean flow.
  VectorField initial_velocity;
  /// In place of `force_field`. With a polymer it is renewed once in each stress interval.
  UnsteadyField unsteady_force;
  /// A uniform gradient that drives the flow. Unlike a body force it pushes particles too, and counts in the force on
  /// bodies.
  Vec3 pressure_gradient{};
  /// The particles keep their places while their velocities are free, and a sheared domain's images keep theirs. That
  /// is the response of one configuration at high frequency, in a fluid without a polymer. With one, the particles must
  /// be spheres that only spin.
  bool frozen = false;
  std::vector<ParticleFeed> feeds = {};
  std::optional<Following> following = {};
};

/// Throws InputError if a setting is out of range, or if the grid cannot fit in memory. Needs a Runtime.
/// `host_bytes_per_cell` is what the caller will need besides, for instance to hold Fields.
void validate(const Settings& settings, double host_bytes_per_cell = 0, const Communicator& communicator = {});

namespace detail {

inline double zero_shear_viscosity(const Fluid& material) {
  double viscosity = material.thinning ? material.thinning->zero_shear_viscosity : material.solvent_viscosity;
  for (const PolymerMode& mode : material.modes) viscosity += mode.viscosity;
  return viscosity;
}

/// 0 for a Newtonian fluid.
inline double longest_relaxation_time(const Fluid& material) {
  double longest = 0;
  for (const PolymerMode& mode : material.modes) longest = std::max(longest, mode.relaxation_time);
  return longest;
}

/// Pairs that all but touch count in a suspension's stress, so there they start as close as they can come.
inline double packing_clearance(const Settings& settings) {
  return settings.frozen ? 0 : (settings.domain.is_sheared() ? Contacts{}.repulsion_range : 0.2);
}

/// Creeping flow keeps ∂u/∂t, and so depends on the frame. Particles in a sheared domain move in many.
inline bool needs_galilean_invariance(const Settings& settings) {
  return settings.domain.is_sheared() && !settings.particles.empty() && !settings.frozen;
}

inline bool has_particles(const Settings& settings) { return !settings.particles.empty() || !settings.feeds.empty(); }

/// One of a feed, at a factor on its size.
Particle fed_particle(const Settings& settings, std::size_t feed, double size);
/// What the particle is like that has this number and state.
inline Particle particle_of(const Settings& settings, std::size_t number, const ParticleState& state) {
  return state.feed < 0 ? settings.particles[number] : fed_particle(settings, state.feed, state.size);
}
/// The particles, and then the largest of each feed.
std::vector<Particle> kinds_of_particles(const Settings& settings);

inline bool has_bulk_stress(const Settings& settings) { return settings.domain.is_sheared() && settings.walls.empty(); }

inline bool has_force_field(const Settings& settings) { return settings.force_field || settings.unsteady_force; }

}  // namespace detail

}  // namespace viscolb
