// What a user chooses about the polymer: its modes, and the schemes that advance their stress.
#pragma once

#include <viscolb/core/tensor.hpp>

namespace viscolb {

/// One Oldroyd-B mode, in lattice units.
struct PolymerMode {
  double viscosity = 0;
  double relaxation_time = 0;
  /// Zero if empty.
  TensorField initial_stress = {};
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

}  // namespace viscolb
