// The engine for one precision and dimension. engine.cpp sets it up, solver_step.hpp has the time step,
// solver_traffic.hpp the particles that come and go, solver_readings.hpp what is measured, solver_state.hpp the
// checkpoints, and solver_steady.hpp what the search for a steady state needs.
#pragma once

#include <viscolb/geometry/detail/displacement.hpp>
#include <viscolb/geometry/detail/rim.hpp>
#include <viscolb/particles/detail/particles.hpp>
#include <viscolb/polymer/detail/polymer.hpp>
#include <viscolb/simulation/detail/checkpoint/checkpoint.hpp>
#include <viscolb/simulation/detail/drift_control.hpp>
#include <viscolb/simulation/detail/engine.hpp>
#include <viscolb/simulation/detail/flow_control.hpp>
#include <viscolb/simulation/detail/observables.hpp>
#include <viscolb/simulation/detail/safe_interval.hpp>
#include <viscolb/simulation/detail/shear_clock.hpp>
#include <viscolb/simulation/detail/state_reader.hpp>
#include <viscolb/simulation/detail/stress_clock.hpp>
#include <viscolb/simulation/detail/traffic.hpp>

namespace viscolb::detail {

inline Vec3 counterforce_of(Vec3 applied, const Settings& settings) {
  for (int axis = 0; axis < 3; ++axis)
    applied[axis] *= settings.counterforce && settings.domain.periodic[axis] ? -1 : 0;
  return applied;
}

template <class Real, int D>
class Solver final : public Engine {
 public:
  Solver(const Settings& settings, const CellMap& map, const std::vector<Inflow>& inflows);

  const Partition& partition() const override { return partition_; }
  Index steps() const override { return steps_; }
  int stress_interval() const override { return polymer_ || particles_ ? clock_.interval() : 0; }
  AddedViscosity added_viscosity() const override { return added_; }
  double stress_time() const override { return clock_.stress_time(); }
  double shear_offset() const override { return shear_.at(static_cast<double>(steps_)); }
  Vec3 window_origin() const override { return window_; }
  std::optional<PositivityLoss> positivity_loss() const override { return positivity_loss_; }

  Vec3 body_force() const override { return drive_.force_factor * settings_.body_force + pressure_drive(); }

  void advance(Index steps) override;

  Index bytes() const override;
  std::vector<CellState> own_cells(const Box& box) const override;
  std::vector<CellState> own_cells(const std::vector<Cell>& cells) const override;
  std::vector<Tensor3> own_conformations(std::size_t index) const override;
  void check_health() const override;
  std::vector<ParticleState> particles() const override;
  const BoundaryReadings& boundary_readings() const override;
  double pumped_volume() const override {
    return steps_ > 0 ? sum_over_ranks(communicator(), lattice_.pumped_volume(amplitudes_)) : 0;
  }
  ConformationRange conformation_range() const override;
  double thinnest_layer() const override { return polymer_ ? polymer_->thinnest_layer() : HUGE_VAL; }
  Index positivity_repairs() const override { return polymer_ ? polymer_->positivity_repairs() : 0; }
  Totals totals() const override;
  BulkStress bulk_stress() const override;

  void save(const Path& path, const Attachments& attachments, const Transfer& extra) override;
  void read_extra(const Path& path, const Transfer& extra) const override {
    read_checkpoint(path, partition_, layout_, extra);
  }
  void restore(const Path& path) override;
  void seed(const Path& path, double speed_ratio) override;

  const Layout& layout() const override { return layout_; }
  const CellSet& open_cells() const override { return lattice_.cells(); }
  const Array<Owner>& owners() const override { return owners_; }
  Index steps_to_update() const override;
  void set_pseudo_time(const std::optional<PseudoTime>& pseudo_time) override;
  void set_interval_share(double share) override { interval_share_ = share; }
  void skip_to(Index step) override;
  void transfer_flow(Archive& archive) override;
  void complete_flow(const Exertions& exertions) override;

 private:
  /// What the user's modulations give at a whole step.
  struct Drive {
    double force_factor = 1;
    double pressure_level = 0;
  };

  void step(bool is_last);
  Forcing<Real, D> advance_solvent();
  bool couple_particles(const Forcing<Real, D>& force);
  void steer();
  void take_back_drift();
  Sums sums() const;
  Drive drive_at(Index step) const;
  void update_drive();
  Drive drive_solvent();
  void set_boundary_time(double time);
  void prime_links();
  void advance_interval(double time_step);
  void show_particles_to_polymer();
  void show_shear_offset();
  void update_forces();
  void watch_positivity();
  VelocityProbe<Real> velocity_probe() const;
  UpdateRate<Real, D> update_rate() const;
  double safe_interval() const;
  void renew_local_steps();
  std::vector<WallPush> rim_pushes() const;
  WallPushes pushes_of_interval() const;

  void direct_traffic();
  void follow_new_bodies();
  void follow_particle();
  void move_window(const FieldShift& shift, int by);
  std::pair<BodyList, std::vector<ParticleState>> bodies_with_states() const;

  BodyList bodies_to_load(Archive& archive);
  void transfer_clocks(Archive& archive);
  void take_level_off(const Archive& archive);
  void transfer_fluid(Archive& archive, Index repairs);
  void replace_bodies(BodyList bodies, const std::vector<Owner>& portable_map);
  std::vector<Owner> stored_cell_map(CheckpointReader& reader) const;

  const Communicator& communicator() const { return partition_.communicator(); }
  double pressure_level() const { return drive_.pressure_level; }

  /// A user's function may fail on one rank alone. Telling the others takes a message, so it is done only if needed.
  template <class Body>
  void call_user_if(bool has_functions, const Body& body) const {
    if (has_functions) {
      together(communicator(), body);
    } else {
      body();
    }
  }

  /// −∇p, which the force that holds a flow rate stands for too.
  Vec3 pressure_drive() const { return (control_ ? control_->force() : Vec3{}) - settings_.pressure_gradient; }

  Forcing<Real, D> forcing() const {
    const Index fluid_cells = first_fluid_cells_ - (particles_ ? particles_->newly_covered_cells() : 0);
    const Vec3 shared = counterforce_ + (drift_ ? drift_->force() : Vec3{});
    const auto uniform = convert<Real, D>(body_force() + (1 / static_cast<double>(fluid_cells)) * shared);
    if (polymer_) return {uniform, polymer_->coupling()};
    return {uniform, external_force_.ref(), static_cast<Real>(drive_.force_factor)};
  }

  /// Where the last collision but one of an interval leaves its velocity. There must be a polymer.
  FieldRef<Real> earlier_velocity() const {
    return earlier_velocity_.ref() ? earlier_velocity_.ref() : polymer_->scratch();
  }

  StateReader<Real, D> reader() const {
    return {owners_.data(),
            {lattice_.streams(), forcing()},
            polymer_ ? polymer_->stress() : FieldRef<Real>{},
            polymer_ ? polymer_->storage() : TensorStorage<D>{},
            particles_ ? particles_->bodies().ref() : BodiesRef{},
            pressure_level(),
            lattice_.viscosity(),
            settings_.fluid.solvent_viscosity,
            added_.viscosity};
  }

  const Settings& settings_;
  AddedViscosity added_;
  Partition partition_;
  Layout layout_;
  Outside outside_;
  Array<Owner> owners_;
  Amplitudes amplitudes_;
  WallLayer walls_;
  Lattice<Real, D> lattice_;
  std::optional<Polymer<Real, D>> polymer_;
  /// A reading of their loads books a part of those on the bodies.
  mutable std::optional<Particles<Real, D>> particles_;
  std::optional<FlowControl> control_;
  std::optional<DriftControl> drift_;
  std::optional<Traffic> traffic_;
  /// One for each axis along which the domain follows a particle, and how far it has moved.
  std::vector<FieldShift> shifts_;
  Vec3 window_{};
  /// By wall, if a pressure gradient drives the flow.
  std::vector<Displacement> displacements_;
  std::vector<RimArea> rims_;
  std::optional<PositivityLoss> positivity_loss_;
  /// Kept until the next step, because they take a visit to every link.
  mutable std::optional<BoundaryReadings> readings_;
  mutable std::optional<BulkStress> bulk_stress_;
  /// The stress and the contacts as they acted in the last step, if that ended an interval and so replaced them.
  std::optional<WallPushes> pushes_of_last_interval_;
  /// Those of another grid, until the next step.
  std::optional<std::vector<ParticleState>> shown_particles_;
  std::optional<PseudoTime> pseudo_time_;
  double interval_share_ = 1;
  int updates_until_renewal_ = 0;
  Drive drive_;
  Field<Real> external_force_;
  Field<Real> earlier_velocity_;
  StressClock clock_;
  ShearClock shear_;
  Vec3 counterforce_;
  bool has_unsteady_boundaries_;
  bool links_are_primed_ = false;
  /// That of the walls' velocities as the polymer and the particles see them.
  double boundary_time_ = 0;
  Index first_fluid_cells_;
  Index steps_ = 0;
};

}  // namespace viscolb::detail
