// The limits of the explicit coupling between polymer and solvent. They bound the stiffness (η_p/λ + |τ|)/η_n, which is
// a rate. With a stress update every k steps, the coupling is unstable where k × stiffness exceeds 2.
#pragma once

namespace viscolb::detail {

/// On k × stiffness, for the automatic stress interval. A two-step method has half of this, and of the limit.
constexpr double max_stiffness_per_interval = 1.5;

/// On the stiffness in a step, for the choice of a built-in flow's speed. The automatic interval is 2 at least, and
/// the flow's peak stress is roughly known.
constexpr double max_stiffness_of_known_flow = 0.5;

/// The same for a case file's time step, where the peak stress is only estimated from that at a channel's wall.
constexpr double max_stiffness_of_estimated_flow = max_stiffness_of_known_flow / 2;

/// On (η_p/λ + |τ|) η_n in lattice units. A viscous lattice responds slowly to a force, which no shorter interval
/// cures.
constexpr double max_stress_times_viscosity = 0.05;

}  // namespace viscolb::detail
