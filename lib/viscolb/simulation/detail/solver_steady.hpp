// What the search for a steady state asks of the solver.
#pragma once

#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/simulation/detail/solver_step.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct SetLocalSteps {
  WorkItems items;
  UpdateRate<Real, D> rate;
  double longest;
  FieldRef<Real> steps;

  KOKKOS_FUNCTION void operator()(Index item) const {
    items.for_each_cell(item,
                        [&](Index cell) { steps(0, cell) = static_cast<Real>(1 / max(rate(cell), 1 / longest)); });
  }
};

template <class Real, int D>
void Solver<Real, D>::renew_local_steps() {
  updates_until_renewal_ = pseudo_time_->updates_between_renewals;
  const double interval = clock_.interval();
  UpdateRate<Real, D> rate = update_rate();
  // Each limit is about the largest at which the standard flows still converge.
  rate.strain_limit = 0.2;
  rate.cfl_limit = 0.2;
  constexpr double stiffness_per_step = 0.25;
  constexpr double most_intervals = 100;
  // A longer step makes the polymer as much stiffer to the lattice, whose own limits on that still hold.
  const double thickest = solvent_law(settings_.fluid).at_rest() + added_.viscosity;
  rate.max_stiffness =
      std::min({1.0, 2 * interval * max_stress_times_viscosity / (thickest * thickest), interval * stiffness_per_step});
  const CellSet& cells = lattice_.cells();
  for_each_item("viscolb::simulation::local_steps", cells.work_items(), cells.cells,
                SetLocalSteps<Real, D>{WorkItems(cells), rate, most_intervals * interval, polymer_->local_steps()});
  polymer_->spread_local_steps({rate.max_stiffness * rate.viscosity, rate.modulus});
}

template <class Real, int D>
Index Solver<Real, D>::steps_to_update() const {
  return (polymer_ || particles_) && !clock_.is_at_start(steps_) ? clock_.steps_left(steps_) : 0;
}

template <class Real, int D>
void Solver<Real, D>::set_pseudo_time(const std::optional<PseudoTime>& pseudo_time) {
  if (!polymer_) return;
  if (pseudo_time.has_value() != pseudo_time_.has_value()) clock_.review_soon();
  if (!pseudo_time) polymer_->drop_local_steps();
  pseudo_time_ = pseudo_time;
  updates_until_renewal_ = 0;
}

template <class Real, int D>
void Solver<Real, D>::skip_to(Index step) {
  if (step <= steps_) return;
  // Whatever comes round with the step's number keeps its phase.
  const Index skipped = Layout::round_up(step - steps_, steps_between_health_checks);
  steps_ += skipped;
  clock_.skip(skipped);
  update_drive();
  set_boundary_time(static_cast<double>(steps_));
  links_are_primed_ = false;
  update_forces();
}

template <class Real, int D>
void Solver<Real, D>::transfer_flow(Archive& archive) {
  lattice_.transfer_flow(archive);
  if (polymer_) polymer_->transfer_flow(archive);
  if (control_) control_->transfer_flow(archive);
  if (!archive.is_loading()) return;
  positivity_loss_.reset();
  links_are_primed_ = false;
  update_forces();
}

template <class Real, int D>
void Solver<Real, D>::complete_flow(const Exertions& exertions) {
  if (polymer_) polymer_->complete_from_cells();
  if (control_) control_->take_over(steps_, exertions.body_force - body_force());
  update_forces();
  // Without an outlet, a march keeps the mass that it began with.
  if (settings_.openings.outlets.empty()) {
    const Sums now = sums();
    lattice_.add_pressure(-now.pressure / static_cast<double>(now.fluid_cells));
  }
  readings_ = exertions.boundaries;
  if (particles_) shown_particles_ = exertions.particles;
}

}  // namespace viscolb::detail
