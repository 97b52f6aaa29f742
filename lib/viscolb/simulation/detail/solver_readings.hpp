// What is measured of the solver's state.
#pragma once

#include <viscolb/core/detail/profiling.hpp>
#include <viscolb/simulation/detail/bulk_stress.hpp>
#include <viscolb/simulation/detail/health.hpp>
#include <viscolb/simulation/detail/observables.hpp>
#include <viscolb/simulation/detail/solver.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct ReadListed {
  StateReader<Real, D> read;
  const Index* cells;

  VISCOLB_INLINE CellState operator()(Index item) const { return read(cells[item]); }
};

template <class Real, int D>
Index Solver<Real, D>::bytes() const {
  Index of_shifts = 0;
  for (const FieldShift& shift : shifts_) of_shifts += shift.bytes();
  return of_shifts + bytes_of(owners_) + lattice_.bytes() + external_force_.bytes() + earlier_velocity_.bytes() +
         (polymer_ ? polymer_->bytes() : 0) + (particles_ ? particles_->bytes() : 0);
}

template <class Real, int D>
std::vector<CellState> Solver<Real, D>::own_cells(const Box& box) const {
  return download<CellState>(layout_, box, reader());
}

template <class Real, int D>
std::vector<CellState> Solver<Real, D>::own_cells(const std::vector<Cell>& cells) const {
  std::vector<Index> indices(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) indices[i] = layout_.index(cells[i]);
  const Array<Index> listed = to_device("viscolb::simulation::listed_cells", indices);
  return collect<CellState>("viscolb::simulation::read_cells", size_of(listed),
                            ReadListed<Real, D>{reader(), listed.data()});
}

template <class Real, int D>
std::vector<Tensor3> Solver<Real, D>::own_conformations(std::size_t index) const {
  const PolymerMode& mode = settings_.fluid.modes.at(index);
  StateReader<Real, D> read = reader();
  read.stress = polymer_->mode_stresses()[index];
  std::vector<Tensor3> conformations;
  for (const CellState& state : download<CellState>(layout_, layout_.owned, read))
    conformations.push_back(conformation_of(mode, (mode.relaxation_time / mode.viscosity) * state.stress));
  return conformations;
}

template <class Real, int D>
void Solver<Real, D>::check_health() const {
  const ProfilingRegion region("viscolb::health");
  detail::check_health(settings_, steps_, partition_, layout_, lattice_.cells(), reader(), positivity_loss_);
  if (particles_) together(communicator(), [&] { check_particles(steps_, particles_->bodies(), outside_); });
}

template <class Real, int D>
std::pair<BodyList, std::vector<ParticleState>> Solver<Real, D>::bodies_with_states() const {
  if (polymer_ && polymer_->compensation()) particles_->weigh_compensation(polymer_->compensation());
  const BodyList all = particles_->all_bodies();
  std::vector<ParticleState> states = states_of(all, pressure_drive(), layout_.domain);
  for (ParticleState& state : states) state.position += window_;
  return {all, states};
}

template <class Real, int D>
std::vector<ParticleState> Solver<Real, D>::particles() const {
  if (!particles_) return {};
  if (shown_particles_) return *shown_particles_;
  const auto [all, states] = bodies_with_states();
  return traffic_ ? traffic_->with_departed(all, states) : states;
}

// The links that end on a wall at an opening also bear the pressure on its rim, which the wall does not.
template <class Real, int D>
std::vector<WallPush> Solver<Real, D>::rim_pushes() const {
  if (rims_.empty() || steps_ == 0) return {};
  std::vector<Cell> cells;
  for (const RimArea& rim : rims_) cells.push_back(rim.cell);
  const std::vector<CellState> states = own_cells(cells);
  std::vector<WallPush> pushes;
  for (std::size_t i = 0; i < rims_.size(); ++i)
    pushes.push_back({rims_[i].hit.wall, states[i].pressure * rims_[i].inwards, rims_[i].point});
  return pushes;
}

template <class Real, int D>
WallPushes Solver<Real, D>::pushes_of_interval() const {
  WallPushes pushes;

  if (polymer_) pushes.traction_on_faces = polymer_->wall_pushes(false);
  if (polymer_) pushes.traction_on_surface = polymer_->wall_pushes(true);
  if (particles_) pushes.touches = particles_->touches();
  return pushes;
}

template <class Real, int D>
const BoundaryReadings& Solver<Real, D>::boundary_readings() const {
  if (readings_) return *readings_;
  WallPushes pushes = pushes_of_last_interval_ ? *pushes_of_last_interval_ : pushes_of_interval();
  pushes.links = lattice_.wall_pushes(pressure_level());
  pushes.rims = rim_pushes();
  if (particles_) pushes.sealed_links = particles_->sealed_pushes();
  WallLoads loads = sum_by_wall(settings_.walls, pushes);
  for (std::size_t wall = 0; wall < displacements_.size() && steps_ > 0; ++wall) {
    loads.forces[wall].pressure_gradient = displacements_[wall].force(pressure_drive());
    loads.torques[wall].pressure_gradient = displacements_[wall].torque(pressure_drive());
  }
  readings_ = sum_over_ranks(communicator(), BoundaryReadings{loads, lattice_.intakes(amplitudes_)});
  return *readings_;
}

template <class Real, int D>
ConformationRange Solver<Real, D>::conformation_range() const {
  return polymer_ ? polymer_->conformation_range() : ConformationRange{};
}

template <class Real, int D>
BulkStress Solver<Real, D>::bulk_stress() const {
  if (bulk_stress_) return *bulk_stress_;
  const StateReader<Real, D> read = reader();
  const FieldRef<Real> explicit_stress = polymer_ ? polymer_->explicit_stress() : FieldRef<Real>{};
  auto sums = sum_over_cells<StressSums>("viscolb::simulation::bulk_stress", lattice_.cells(),
                                         StressTerm<Real, D>{read, explicit_stress, settings_.fluid.inertia});
  // Before the first step, no link has carried anything.
  const bool has_moments = particles_ && steps_ > 0;
  if (has_moments) {
    sums.surfaces = particles_->surface_moments(lattice_.link_rules(forcing()), explicit_stress);
    for (const Touch& touch : particles_->touches()) sums.contacts = sums.contacts + touch.moment;
  }
  bulk_stress_ = bulk_stress_of(total_over_ranks(communicator(), sums), layout_.domain, added_.viscosity, has_moments);
  return *bulk_stress_;
}

template <class Real, int D>
Totals Solver<Real, D>::totals() const {
  return make_totals(sums());
}

template <class Real, int D>
Sums Solver<Real, D>::sums() const {
  Sums sums = sum_fluid(lattice_.cells(), reader());
  if (particles_) sums += sum_owned_bodies(particles_->bodies().download());
  return total_over_ranks(communicator(), sums);
}

}  // namespace viscolb::detail
