// How much viscosity the lattice needs beyond the solvent's. See polymer/detail/compensation.hpp.
#pragma once

#include <optional>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

/// The lattice's least viscosity, as a share of the polymer's at rest. The polymer cannot see the velocity's odd-even
/// modes, and at curved walls it feeds them: with a quarter of this, flows no longer settle.
constexpr double min_lattice_share = 0.04;

/// In lattice units.
struct ExpectedFlow {
  /// At the walls.
  double shear_rate;
  /// Of all modes together.
  double peak_stress;
  double speed = 0;
  /// What the user has asked for.
  std::optional<double> added_viscosity = {};
  /// Elastic waves that the solvent hardly damps would show an addition, so a run that follows them gets less.
  bool is_transient = false;
  /// What a creeping transient needs to damp its elastic waves, in place of the least share.
  std::optional<AddedViscosity> damping = {};
};

AddedViscosity choose_added_viscosity(const Fluid& material, const ExpectedFlow& flow);

/// The scheme's, or else that for a Weissenberg number of 2 at the walls.
AddedViscosity added_viscosity_of(const Settings& settings);

/// What a choice of the time step, or an estimate of the settling time, may count on the lattice to have.
double planned_lattice_viscosity(const Fluid& material, double shear_rate = 0);

}  // namespace viscolb::detail
