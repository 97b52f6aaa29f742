// Sums over the whole domain, for checking conservation and for frames of reference.
#pragma once

#include <viscolb/core/tensor.hpp>

namespace viscolb {

struct Totals {
  /// Those that are neither wall nor particle.
  Index fluid_cells = 0;
  /// Of the fluid and the particles together. Only applied forces and walls change it.
  Vec3 momentum{};
  /// Over all that is not wall, particles included.
  Vec3 mean_velocity{};
  /// The polymer stress, summed over the fluid cells.
  Tensor3 stress{};
};

}  // namespace viscolb
