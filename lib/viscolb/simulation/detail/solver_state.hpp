// The solver's state, to and from a checkpoint. Whatever follows from the rest is worked out again, by the code of the
// time step, and so to the same bits.
#pragma once

#include <viscolb/core/detail/profiling.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/stored_bodies.hpp>
#include <viscolb/simulation/detail/checkpoint/stored_settings.hpp>
#include <viscolb/simulation/detail/observables.hpp>
#include <viscolb/simulation/detail/solver.hpp>

namespace viscolb::detail {

inline void transfer_readings(Archive& archive, BoundaryReadings& readings) {
  std::vector<double> values = flattened(readings, archive.format() > 1);
  archive.numbers("boundary_readings", values);
  unflatten(values, readings, archive.format() > 1);
}

inline void transfer_bulk_stress(Archive& archive, BulkStress& stress) {
  std::vector<double> values = from_bytes<double>(to_bytes(std::vector<BulkStress>{stress}));
  archive.numbers("bulk_stress", values);
  stress = from_bytes<BulkStress>(to_bytes(values)).front();
}

template <class Real, int D>
void Solver<Real, D>::transfer_clocks(Archive& archive) {
  archive.scalars("step", steps_);
  archive.scalars("boundary_time", boundary_time_);
  clock_.transfer(archive);
  if (layout_.domain.is_sheared()) shear_.transfer(archive, steps_);
  show_shear_offset();
  if (control_) control_->transfer(archive);
  if (drift_) drift_->transfer(archive);

  PositivityLoss loss = positivity_loss_.value_or(PositivityLoss{-1, {}});
  archive.scalars("positivity_loss", loss.step, loss.cell[0], loss.cell[1], loss.cell[2]);
  positivity_loss_ = loss.step < 0 ? std::optional<PositivityLoss>{} : loss;
}

// The populations of format 1 hold the whole pressure.
template <class Real, int D>
void Solver<Real, D>::take_level_off(const Archive& archive) {
  if (archive.format() == 1) lattice_.add_pressure(-pressure_level());
}

template <class Real, int D>
void Solver<Real, D>::transfer_fluid(Archive& archive, Index repairs) {
  lattice_.transfer(archive);

  if (!polymer_) return;
  polymer_->transfer(archive, repairs);
  if (const FieldRef<Real> earlier = velocity_probe().previous) {
    for (int axis = 0; axis < D; ++axis) archive.field("earlier_velocity/" + std::to_string(axis), &earlier(axis, 0));
  }
}

template <class Real, int D>
std::vector<Owner> Solver<Real, D>::stored_cell_map(CheckpointReader& reader) const {
  const std::vector<Owner> own = to_host(owners_);
  std::vector<Owner> stored = own;
  reader.read_cell_map(stored);
  require_same_walls(layout_, own, stored);
  return stored;
}

template <class Real, int D>
void Solver<Real, D>::replace_bodies(BodyList bodies, const std::vector<Owner>& portable_map) {
  bodies.set_shear(layout_.domain, shear_.shown());
  overwrite(owners_, portable_map);
  particles_->replace_bodies(bodies);
  follow_new_bodies();
}

template <class Real, int D>
BodyList Solver<Real, D>::bodies_to_load(Archive& archive) {
  window_ = {};
  if (archive.has("window")) archive.scalars("window", window_[0], window_[1], window_[2]);
  if (!traffic_) return particles_->all_bodies();
  traffic_->transfer(archive);
  return traffic_->bodies_inside();
}

template <class Real, int D>
void Solver<Real, D>::save(const Path& path, const Attachments& attachments, const Transfer& extra) {
  const ProfilingRegion region("viscolb::checkpoint");
  BoundaryReadings readings = boundary_readings();
  BulkStress stress = has_bulk_stress(settings_) ? bulk_stress() : BulkStress{};
  const Index repairs = positivity_repairs();
  BodyList bodies = particles_ ? particles_->all_bodies() : BodyList{};
  const std::vector<Owner> owners = to_host(particles_ ? particles_->portable_map() : owners_);
  write_checkpoint(path, partition_, layout_, owners, attachments, [&](Archive& archive) {
    StoredSettings(settings_).transfer(archive);
    transfer_clocks(archive);
    if (traffic_) traffic_->transfer(archive);
    if (window_ != Vec3{}) archive.scalars("window", window_[0], window_[1], window_[2]);
    if (particles_) transfer_bodies(archive, bodies);
    transfer_fluid(archive, repairs);
    transfer_readings(archive, readings);
    if (has_bulk_stress(settings_)) transfer_bulk_stress(archive, stress);
    if (extra) extra(archive);
  });
}

template <class Real, int D>
void Solver<Real, D>::restore(const Path& path) {
  read_checkpoint(path, partition_, layout_, [&](CheckpointReader& reader) {
    // What a step sent into the walls is gone, so its readings are stored. These give them their shape.
    BoundaryReadings readings = boundary_readings();
    StoredSettings(settings_).require_same_state(StoredSettings::read(reader));
    const std::vector<Owner> owners = stored_cell_map(reader);
    transfer_clocks(reader);
    update_drive();
    set_boundary_time(boundary_time_);
    pushes_of_last_interval_.reset();
    if (particles_) {
      BodyList bodies = bodies_to_load(reader);
      transfer_bodies(reader, bodies);
      replace_bodies(bodies, owners);
    }
    transfer_fluid(reader, 0);
    take_level_off(reader);
    links_are_primed_ = false;
    update_forces();
    transfer_readings(reader, readings);
    readings_ = readings;
    if (has_bulk_stress(settings_)) transfer_bulk_stress(reader, bulk_stress_.emplace());
  });
}

template <class Real, int D>
void Solver<Real, D>::seed(const Path& path, double speed_ratio) {
  require(steps_ == 0, "only a simulation that has done no step can start from a checkpoint");
  read_checkpoint(path, partition_, layout_, [&](CheckpointReader& reader) {
    reader.allow_missing_records();
    const StoredSettings own(settings_);
    const StoredSettings stored = StoredSettings::read(reader);
    const std::vector<Owner> owners = stored_cell_map(reader);
    require(stored.shear_rate == 0 || layout_.domain.is_sheared(),
            "the checkpoint is of a sheared domain, and this run has no domain.shear_rate");
    // New particles have been laid out for images that have not slid.
    if (stored.particles > 0 || !particles_) shear_.seed(reader);
    show_shear_offset();
    // New particles may be put into a flow that had none.
    if (stored.particles > 0) {
      own.require_same_particles(stored);
      BodyList bodies = bodies_to_load(reader);
      if (traffic_) traffic_->restart_clock();
      seed_bodies(reader, speed_ratio, layout_.domain, stored.shear_rate, bodies);
      replace_bodies(bodies, owners);
    }
    lattice_.seed(reader, speed_ratio, own.viscosity / stored.viscosity);
    // No run of format 1 could have had a level that changes the density by much.
    constexpr double highest_former_level = 0.05;
    if (std::abs(pressure_level()) < highest_former_level) take_level_off(reader);
    if (polymer_) polymer_->seed(reader, stored.moduli, speed_ratio);
    update_forces();
    readings_.reset();
    bulk_stress_.reset();
  });
}

}  // namespace viscolb::detail
