// Particles enter and leave, and the domain follows one. That happens as a stress interval begins, when the state is
// all that a checkpoint would hold and no reading needs the last step's links any more.
#pragma once

#include <viscolb/core/detail/profiling.hpp>
#include <viscolb/simulation/detail/solver.hpp>

namespace viscolb::detail {

template <class Real, int D>
void Solver<Real, D>::direct_traffic() {
  const bool is_near_exit = on_any_rank(communicator(), particles_->bodies().is_any_near(traffic_->exits()));
  const bool is_owed = traffic_->accrue(steps_, *this);
  if (!is_near_exit && !is_owed) return;

  const ProfilingRegion region("viscolb::traffic");
  std::vector<int> leaving;
  const auto [all, states] = bodies_with_states();
  if (is_near_exit) leaving = traffic_->see_off(steps_ + 1, all, states);
  BodyList entering;
  // A user's region may fail on one rank alone.
  if (is_owed)
    together(communicator(), [&, &held = all] { entering = traffic_->admit(steps_, *this, held, pressure_level()); });
  if (leaving.empty() && entering.bodies.empty()) return;

  if (!leaving.empty()) {
    particles_->dissolve(leaving, lattice_.streams(),
                         polymer_ ? polymer_->carried_fields() : std::vector<FieldRef<Real>>{}, earlier_velocity_.ref(),
                         lattice_.viscosity());
  }
  if (polymer_) polymer_->fill_halos();
  particles_->exchange(leaving, entering, polymer_ ? polymer_->mode_stresses() : std::vector<FieldRef<Real>>{});
  follow_new_bodies();
  update_forces();
}

template <class Real, int D>
void Solver<Real, D>::follow_new_bodies() {
  links_are_primed_ = false;
  show_particles_to_polymer();
  particles_->set_newly_covered_cells(first_fluid_cells_ - totals().fluid_cells);
  if (!settings_.counterforce || !traffic_) return;
  Vec3 applied{};
  for (const Body& body : particles_->all_bodies().bodies) applied += linear(body.applied);
  counterforce_ = counterforce_of(applied, settings_);
}

template <class Real, int D>
void Solver<Real, D>::follow_particle() {
  const auto id = static_cast<int>(settings_.following->particle);
  for (const FieldShift& shift : shifts_) {
    const int axis = shift.axis();
    const double home = settings_.particles[id].position[axis];
    const double verdict = max_over_ranks(communicator(), particles_->bodies().strays(id, axis, home));
    if (verdict > 0) move_window(shift, verdict > 1 ? 1 : -1);
  }
}

template <class Real, int D>
void Solver<Real, D>::move_window(const FieldShift& shift, int by) {
  const ProfilingRegion region("viscolb::follow");
  const double pressure_before = sums().pressure;
  lattice_.shift(shift, by);
  if (polymer_) polymer_->shift(shift, by);
  for (int axis = 0; axis < D && earlier_velocity_.ref(); ++axis) shift(&earlier_velocity_.ref()(axis, 0), by);
  particles_->shift(shift, by);
  window_[shift.axis()] += by;
  follow_new_bodies();
  update_forces();
  // The pressure falls along a channel, and the outlet's level must stay.
  const Sums after = sums();
  const double drop = (pressure_before - after.pressure) / static_cast<double>(after.fluid_cells);
  lattice_.add_pressure(drop);
  // The layer that has come into view is a copy of the one before, and has that level already.
  if (!settings_.openings.outlets.empty())
    lattice_.add_pressure(-drop, cells_at(face_of(shift.axis(), by > 0 ? 1 : 0), layout_.domain));
}

}  // namespace viscolb::detail
