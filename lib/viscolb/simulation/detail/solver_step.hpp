// The time step.
#pragma once

#include <algorithm>
#include <viscolb/core/detail/profiling.hpp>
#include <viscolb/simulation/detail/footprint.hpp>
#include <viscolb/simulation/detail/health.hpp>
#include <viscolb/simulation/detail/solver.hpp>

namespace viscolb::detail {

constexpr Index steps_between_health_checks = 128;

template <class Real, int D>
void upload_vectors(const Layout& layout, const VectorField& vector_at, const FieldRef<Real>& field) {
  upload(
      layout, [&](const Vec3& position) { return convert<Real, D>(vector_at(position)); },
      StoreInField<Real, D>{field});
}

template <class Real, int D>
void Solver<Real, D>::advance(Index steps) {
  update_drive();
  in_step(communicator(), [&] {
    for (Index i = 0; i < steps; ++i) step(i + 1 == steps);
  });
  wait_for_device();
}

template <class Real, int D>
void Solver<Real, D>::step(bool is_last) {
  readings_.reset();
  bulk_stress_.reset();
  pushes_of_last_interval_.reset();
  shown_particles_.reset();
  if (traffic_ && clock_.is_at_start(steps_)) direct_traffic();
  if (settings_.following && clock_.is_at_start(steps_)) follow_particle();
  if (control_ && FlowControl::is_due(steps_)) steer();
  if (drift_ && DriftControl::is_due(steps_)) take_back_drift();
  const Drive next_drive = drive_solvent();
  const Forcing<Real, D> force = advance_solvent();
  const bool is_solved = !particles_ || couple_particles(force);
  ++steps_;
  drive_ = next_drive;
  if (!polymer_ && !particles_) shear_.show(static_cast<double>(steps_));
  show_shear_offset();
  if (!is_solved) {
    check_health();
    report_unsolved_contacts(steps_, particles_->all_bodies());
  }

  const bool interval_is_over = (polymer_ || particles_) && clock_.steps_left(steps_) == 0;
  if (interval_is_over) {
    if (is_last) pushes_of_last_interval_ = pushes_of_interval();
    if (is_last && particles_ && has_bulk_stress(settings_)) bulk_stress();
    // The last collision saw the velocity of the step before, and the mean reaches back one more.
    set_boundary_time(static_cast<double>(steps_) - (averages_velocity(settings_.scheme) && steps_ > 1 ? 1.5 : 1));
    if (polymer_) polymer_->receive_velocity(amplitudes_);
    if (clock_.review_is_due(steps_))
      clock_.review(steps_, pseudo_time_ ? PseudoTime::interval : interval_share_ * safe_interval());
    if (pseudo_time_ && --updates_until_renewal_ <= 0) renew_local_steps();
    advance_interval(clock_.start_interval(steps_));
  }
  if (interval_is_over || !polymer_) update_forces();

  if (steps_ % steps_between_health_checks == 0) {
    watch_positivity();
    check_health();
  }
}

// Returns the force that has acted.
template <class Real, int D>
Forcing<Real, D> Solver<Real, D>::advance_solvent() {
  const ProfilingRegion region("viscolb::solvent");
  if (!links_are_primed_) prime_links();
  const Forcing<Real, D> force = forcing();
  lattice_.collide_and_stream(force, velocity_probe());
  lattice_.exchange_halo();
  lattice_.cross_shear_planes(shear_.shown(), owners_.data());
  lattice_.apply_boundaries(amplitudes_, force, particles_ ? owners_.data() : nullptr);
  return force;
}

// Returns whether the solve for the particles' velocities has converged.
template <class Real, int D>
bool Solver<Real, D>::couple_particles(const Forcing<Real, D>& force) {
  const ProfilingRegion region("viscolb::particles");
  return particles_->couple(lattice_.link_rules(force), pressure_drive());
}

template <class Real, int D>
void Solver<Real, D>::steer() {
  const double flow_rate = control_->measure(steps_, lattice_.cells(), reader(), communicator());
  call_user_if(settings_.held_flow_rate->modulation != nullptr, [&] { control_->steer(steps_, flow_rate); });
}

template <class Real, int D>
void Solver<Real, D>::take_back_drift() {
  const Sums now = sums();
  drift_->steer(steps_, now.momentum);
  lattice_.add_pressure(-now.pressure / static_cast<double>(now.fluid_cells));
  links_are_primed_ = false;
}

template <class Real, int D>
typename Solver<Real, D>::Drive Solver<Real, D>::drive_at(Index step) const {
  const auto time = static_cast<double>(step);
  return {value_of(settings_.force_modulation, time), detail::pressure_level(settings_.openings.outlets, time)};
}

template <class Real, int D>
void Solver<Real, D>::update_drive() {
  call_user_if(settings_.force_modulation || amplitudes_.varies(), [&] { drive_ = drive_at(steps_); });
}

// Returns the drive at the end of the step.
template <class Real, int D>
typename Solver<Real, D>::Drive Solver<Real, D>::drive_solvent() {
  const double time = static_cast<double>(steps_) + 0.5;
  Drive next;
  call_user_if(settings_.force_modulation || amplitudes_.varies() || has_unsteady_boundaries_, [&] {
    amplitudes_.set_time(time);
    if (has_unsteady_boundaries_) lattice_.set_time(time);
    if (steps_ % steps_between_health_checks == 0) lattice_.volume_balance().check(time, amplitudes_);
    next = drive_at(steps_ + 1);
  });
  return next;
}

template <class Real, int D>
void Solver<Real, D>::set_boundary_time(double time) {
  boundary_time_ = time;
  call_user_if(amplitudes_.varies() || has_unsteady_boundaries_, [&] {
    amplitudes_.set_time(time);
    walls_.modulate(amplitudes_.of_walls());
    if (!has_unsteady_boundaries_) return;
    walls_.unsteady_faces->set_time(time, walls_.faces);
    if (polymer_) polymer_->set_time(time);
  });
}

template <class Real, int D>
void Solver<Real, D>::prime_links() {
  lattice_.prime_links(forcing(), particles_ ? owners_.data() : nullptr);
  if (particles_) particles_->prime_links(lattice_.link_rules(forcing()), forcing().field);
  links_are_primed_ = true;
}

template <class Real, int D>
void Solver<Real, D>::show_particles_to_polymer() {
  if (polymer_ && particles_) polymer_->set_particle_surface(particles_->layer().ref(), particles_->fitted_surface());
}

template <class Real, int D>
void Solver<Real, D>::show_shear_offset() {
  if (polymer_) polymer_->set_shear_offset(shear_.shown());
  if (particles_) particles_->set_shear_offset(shear_offset());
}

template <class Real, int D>
void Solver<Real, D>::advance_interval(double time_step) {
  links_are_primed_ = false;
  shear_.show(clock_.stress_time());
  const bool cells_can_follow = particles_ && particles_->plan(clock_.half_interval(), shear_.shown());
  if (polymer_) {
    const ProfilingRegion region("viscolb::stress");
    polymer_->advance(time_step, amplitudes_);
  }
  show_shear_offset();
  if (!particles_) return;
  if (cells_can_follow) {
    const ProfilingRegion region("viscolb::remap");
    const auto stresses = polymer_ ? polymer_->mode_stresses() : std::vector<FieldRef<Real>>{};
    particles_->remap(clock_.half_interval(), shear_.shown(), lattice_.streams(), stresses, earlier_velocity_.ref(),
                      lattice_.viscosity());
    return show_particles_to_polymer();
  }
  // The last fields should still be readable, and a blown-up fluid is the likelier cause.
  update_forces();
  check_health();
  report_runaway(steps_, particles_->all_bodies());
}

template <class Real, int D>
void Solver<Real, D>::update_forces() {
  const double time = polymer_ ? clock_.stress_time() : static_cast<double>(steps_);
  if (settings_.unsteady_force) {
    links_are_primed_ = false;
    const auto force_at = [&](const Vec3& position) { return settings_.unsteady_force(position, time); };
    together(communicator(), [&] { upload_vectors<Real, D>(layout_, force_at, external_force_.ref()); });
  }
  if (!polymer_) return;

  const ProfilingRegion region("viscolb::force");
  double factor = 1;
  if (settings_.force_modulation) together(communicator(), [&] { factor = settings_.force_modulation(time); });
  polymer_->update_force(external_force_.ref(), factor);
  if (particles_) particles_->feel(polymer_->explicit_stress());
}

template <class Real, int D>
void Solver<Real, D>::watch_positivity() {
  if (!polymer_ || positivity_loss_ || settings_.scheme.formulation != Formulation::direct) return;
  if (const std::optional<Cell> cell = polymer_->first_indefinite_cell()) positivity_loss_ = {steps_, *cell};
}

template <class Real, int D>
VelocityProbe<Real> Solver<Real, D>::velocity_probe() const {
  VelocityProbe<Real> probe;
  if (!polymer_) return probe;
  const Index steps_left = clock_.steps_left(steps_);
  if (steps_left == 2 || earlier_velocity_.ref()) probe.latest = earlier_velocity();
  if (steps_left == 1) probe.sample = polymer_->coupling();
  if (steps_left == 1 && steps_ > 0 && averages_velocity(settings_.scheme)) probe.previous = earlier_velocity();
  return probe;
}

template <class Real, int D>
UpdateRate<Real, D> Solver<Real, D>::update_rate() const {
  return with_limits_of<Real, D>(
      settings_, added_.viscosity,
      {owners_.data(), layout_, polymer_->coupling(), polymer_->stress(), lattice_.viscosity()});
}

template <class Real, int D>
double Solver<Real, D>::safe_interval() const {
  double longest = particles_ ? max_travel / particles_->bodies().fastest_motion() : HUGE_VAL;
  if (traffic_) longest = std::min(longest, max_travel / traffic_->top_speed());
  if (polymer_) longest = std::min(longest, longest_safe_interval(settings_, steps_, lattice_.cells(), update_rate()));
  return -max_over_ranks(communicator(), -longest);
}

}  // namespace viscolb::detail
