// The limits of the explicit coupling between polymer and lattice. They bound the stiffness (η_p/λ + |τ|)/η_L, which is
// a rate; η_L is the lattice's viscosity. With a stress update every k steps, the coupling is unstable where
// k × stiffness exceeds 2.
#pragma once

#include <algorithm>
#include <vector>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

/// On k × stiffness, for the automatic stress interval. A two-step method has half of this, and of the limit.
constexpr double max_stiffness_per_interval = 1.5;

/// On the stiffness in a step, for the choice of a built-in flow's speed. The automatic interval is 2 at least, and
/// the flow's peak stress is roughly known.
constexpr double max_stiffness_of_known_flow = 0.5;

/// The same for a case file's time step, where the peak stress is only estimated from that at a channel's wall.
constexpr double max_stiffness_of_estimated_flow = max_stiffness_of_known_flow / 2;

/// On (η_p/λ + |τ|) η_L in lattice units. A viscous lattice responds slowly to a force, which no shorter interval
/// cures.
constexpr double max_stress_times_viscosity = 0.05;

/// On k × the diffusivity of the stress. Its explicit step is unstable beyond 1/6 in 3D, and shares that with
/// advection.
constexpr double max_diffusion_number = 0.08;

/// On a local time step, over λ.
constexpr double longest_local_step = 0.25;

/// The limit on a step × (η_p/λ + |τ|), and its part η_p/λ.
struct BearableStress {
  double times_step;
  double modulus;
};

/// A mode that relaxes within a few steps is a viscosity, up to its normal stresses. This share of it is put on the
/// lattice, where it sets no limit: all up to 8 steps, and none from 16.
inline double fast_share(const PolymerMode& mode) { return std::clamp(2 - mode.relaxation_time / 8, 0.0, 1.0); }

/// Σ η_p/λ of what is left to the explicit coupling, if the lattice has this much added to it.
inline double slow_modulus(const std::vector<PolymerMode>& modes, double added_viscosity = HUGE_VAL) {
  double modulus = 0;
  for (const PolymerMode& mode : modes) {
    const double on_lattice = std::min(fast_share(mode) * mode.viscosity, added_viscosity);
    added_viscosity -= on_lattice;
    // What is left of a fast mode acts within an interval, and no sooner.
    modulus += (mode.viscosity - on_lattice) / std::max(mode.relaxation_time, 1.0);
  }
  return modulus;
}

}  // namespace viscolb::detail
