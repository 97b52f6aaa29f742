// What a user chooses about the polymer: its modes, and the schemes that advance their stress.
#pragma once

#include <viscolb/core/tensor.hpp>
#include <viscolb/polymer/model.hpp>

namespace viscolb {

/// One mode of the polymer, in lattice units.
struct PolymerMode {
  /// η_p
  double viscosity = 0;
  /// λ, in steps.
  double relaxation_time = 0;
  Model model = {};
  /// Zero if empty.
  TensorField initial_stress = {};
  /// Gordon and Schowalter's ξ, with 0 ≤ ξ < 1. Oldroyd-B with it is Johnson-Segalman.
  double slip_parameter = 0;
  /// The diffusivity of the stress, in cells² a step.
  double stress_diffusion = 0;
};

/// A viscosity that the lattice gets beyond the solvent's, and that an explicit stress takes off again. It keeps a
/// fluid with little solvent or fast modes stable, and what is left of it is of second order in the cell's size.
struct AddedViscosity {
  double viscosity = 0;
  /// The steps in which that stress follows the flow. Faster waves are damped by the whole addition.
  double fading_time = 0;
};

/// The variable that is carried and stretched by the flow.
enum class Formulation {
  /// The symmetric square root of the conformation, which therefore stays positive definite.
  square_root,
  /// The conformation itself, as in the paper.
  direct
};

enum class Advection {
  /// Second order, with Koren's limiter.
  limited,
  /// First order, as in the paper.
  upwind,
  /// Second order, and prone to wiggles.
  central
};

enum class WallStress {
  /// A quadratic one-sided velocity gradient, and stress extrapolated linearly onto the wall.
  second_order,
  /// A linear one-sided velocity gradient, and the paper's constant extrapolation.
  constant
};

/// Over the fluid cells and the modes. The conformation is the identity at rest.
struct ConformationRange {
  /// Not above 1.
  double smallest_eigenvalue = 1;
  double largest_trace = 3;
};

}  // namespace viscolb
