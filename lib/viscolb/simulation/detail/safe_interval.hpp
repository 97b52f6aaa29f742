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
  double modulus;
  /// The stress that the solvent can follow in an interval of one step.
  double bearable_stress;
  /// Central fluxes grow by (k u)²/2 in an update, which relaxation, k/λ, must outweigh. Zero for other fluxes.
  double central_relaxation_time;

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
    const double coupling = (modulus + std::sqrt(double{dot(tau, tau)})) / bearable_stress;
    const double advection = max(speed / max_cfl, speed * speed * central_relaxation_time);
    return max(advection, max(std::sqrt(gradient_squared) / max_strain, coupling));
  }
};

/// The halo of the velocity must be current.
template <class Real, int D>
double longest_safe_interval(const Settings& settings, const Layout& layout, const CellSet& cells, const Owner* owners,
                             const FieldRef<Real>& velocity, const FieldRef<Real>& stress) {
  const double bearable_stress =
      (is_multistep(settings) ? 0.5 : 1) * max_stiffness_per_interval * settings.fluid.solvent_viscosity;
  UpdateRate<Real, D> rate{owners, layout, velocity, stress, 0, bearable_stress, 0};
  double relaxation_rate = 0;
  for (const PolymerMode& mode : settings.fluid.modes) {
    rate.modulus += mode.viscosity / mode.relaxation_time;
    relaxation_rate = std::max(relaxation_rate, 1 / mode.relaxation_time);
    if (settings.scheme.advection == Advection::central) {
      rate.central_relaxation_time = std::max(rate.central_relaxation_time, mode.relaxation_time);
    }
  }
  return 1 / std::max(relaxation_rate / max_relaxation, max_over_cells("viscolb::simulation::review", cells, rate));
}

}  // namespace viscolb::detail
