// What is known of the domain as a whole.
#pragma once

#include <vector>
#include <viscolb/core/tensor.hpp>
#include <viscolb/grid/box.hpp>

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
  /// The root of the mean square, over the fluid cells.
  double rms_speed = 0;
};

/// The mean stress of a sheared domain, without the pressure and without the momentum that the flow carries along.
struct BulkStress {
  /// That of the imposed shear, or in a solvent that thins the mean of its own.
  Tensor3 solvent{};
  /// The polymer's, integrated over the fluid, and divided by the whole volume.
  Tensor3 polymer{};
  /// The first moments of the fluid's traction on the particles, without their trace.
  Tensor3 stresslets{};
  /// Those of the lubrication that the grid misses, and of the repulsion.
  Tensor3 contacts{};

  Tensor3 total() const { return solvent + polymer + stresslets + contacts; }
};

/// The volumes that passed in the last step, in the order of the settings.
struct FlowRates {
  /// Into the domain.
  std::vector<double> inlets;
  /// Out of the domain.
  std::vector<double> outlets;
  /// Into the domain, by walls that move across their own surface.
  double walls = 0;
};

/// Where and when the conformation was first found not to be positive definite.
struct PositivityLoss {
  Index step;
  Cell cell;
};

}  // namespace viscolb
