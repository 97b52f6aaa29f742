// The longest stress interval k that the present flow allows.
#pragma once

#include <algorithm>
#include <cmath>
#include <viscolb/core/tensor.hpp>
#include <viscolb/grid/detail/field.hpp>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/simulation/detail/footprint.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

/// The CFL number k Σ|u_i|. The limited flux adds no extremum up to 0.5, but there it steepens ripples, and flows never
/// quite settle.
constexpr double max_cfl = 0.3;
/// The strain in an update, k |∇u|. The stretching is first order in time.
constexpr double max_strain = 0.05;
/// k / λ. Relaxation is exact, but it acts on a velocity that is frozen for the interval.
constexpr double max_relaxation = 0.05;
/// How far a particle moves, in cells, or turns, in radians, while the cell map shows it at rest.
constexpr double max_travel = 0.2;

/// The largest of the fluid's limits, as 1/k, in one cell.
template <class Real, int D>
struct UpdateRate {
  const Owner* owners;
  Layout layout;
  FieldRef<Real> velocity;
  FieldRef<Real> stress;
  /// The lattice's, if it varies.
  FieldRef<Real> viscosities;
  double viscosity = 0;
  double modulus = 0;
  double max_stiffness = 0;
  /// Central fluxes grow by (k u)²/2 in an update, which relaxation, k/λ, must outweigh. Zero for other fluxes.
  double central_relaxation_time = 0;
  double strain_limit = max_strain;
  double cfl_limit = max_cfl;

  VISCOLB_INLINE double operator()(Index cell) const {
    if (owners[cell] != fluid) return 0;
    const auto u = velocity.template get<Real, D>(cell);
    double speed = 0;
    double gradient_squared = 0;
    for (int axis = 0; axis < D; ++axis) {
      speed += std::abs(u[axis]);
      // The steeper side counts, so that a mirrored flow gets the same interval.
      double steepest = 0;
      for (int side = -1; side <= 1; side += 2) {
        const Index next = cell + side * layout.stride[axis];
        if (owners[next] != fluid) continue;
        const auto change = velocity.template get<Real, D>(next) - u;
        steepest = max(steepest, double{dot(change, change)});
      }
      gradient_squared += steepest;
    }
    const auto tau = stress.template get<Real, Symmetric<Real, D>::size>(cell);
    const double bearable_stress = max_stiffness * (viscosities ? viscosities(0, cell) : viscosity);
    const double coupling = (modulus + std::sqrt(double{dot(tau, tau)})) / bearable_stress;
    const double advection = max(speed / cfl_limit, speed * speed * central_relaxation_time);
    return max(advection, max(std::sqrt(gradient_squared) / strain_limit, coupling));
  }
};

template <class Real, int D>
UpdateRate<Real, D> with_limits_of(const Settings& settings, double added, UpdateRate<Real, D> rate) {
  rate.viscosity = settings.fluid.solvent_viscosity + added;
  rate.modulus = slow_modulus(settings.fluid.modes, added);
  rate.max_stiffness = (is_multistep(settings) ? 0.5 : 1) * max_stiffness_per_interval;
  if (settings.scheme.advection == Advection::central)
    rate.central_relaxation_time = longest_relaxation_time(settings.fluid);
  return rate;
}

/// The halo of the velocity must be current.
template <class Real, int D>
double longest_safe_interval(const Settings& settings, Index step, const CellSet& cells,
                             const UpdateRate<Real, D>& rate) {
  double of_modes = 0;
  for (const PolymerMode& mode : settings.fluid.modes) {
    // Once its own start-up is over, a mode that does not set the flow's time only follows that flow.
    const bool leads = mode.relaxation_time == longest_relaxation_time(settings.fluid) && fast_share(mode) == 0;
    const double time = std::max(mode.relaxation_time, leads ? 0 : static_cast<double>(step));
    of_modes = std::max({of_modes, 1 / (max_relaxation * time), mode.stress_diffusion / max_diffusion_number});
  }
  return 1 / std::max(of_modes, max_over_cells("viscolb::simulation::review", cells, rate));
}

}  // namespace viscolb::detail
