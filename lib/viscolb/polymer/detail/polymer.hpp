// The polymer: the stress of its modes, and the field through which it talks to the solvent.
#pragma once

#include <memory>
#include <optional>
#include <vector>
#include <viscolb/geometry/detail/amplitudes.hpp>
#include <viscolb/geometry/detail/shear_planes.hpp>
#include <viscolb/polymer/detail/backflow.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/detail/fitted_walls.hpp>
#include <viscolb/polymer/detail/ghosts.hpp>
#include <viscolb/polymer/detail/repair_count.hpp>

namespace viscolb::detail {

struct PolymerOptions {
  std::vector<PolymerMode> modes;
  Formulation formulation;
  Advection advection;
  WallStress wall_stress;
  bool with_particles;
  /// Whether smooth surfaces are fitted, and whether any of those may cross the grid.
  bool fits_surfaces;
  bool is_multistep;
  ViscosityLaw solvent;
  AddedViscosity added;
};

/// Whether a planar flow of these modes stores τ_zz.
bool needs_zz(const std::vector<PolymerMode>& modes);

/// How many tensors a cell holds for these modes, beside those of the multistep method.
int tensors_per_cell(const std::vector<PolymerMode>& modes, bool has_added_viscosity);

template <class Real, int D>
class Polymer {
 public:
  /// `owners` is the cell map on the device, and must outlive this.
  Polymer(const CellMap& map, const WallPatches& patches, const WallLayer& walls, const std::vector<Inflow>& inflows,
          PolymerOptions options, const Owner* owners);

  /// Holds the force on the solvent. The last collision of a stress interval swaps that, cell by cell, for the
  /// velocity. The two are never needed at once, and sharing saves both memory and a trip through it.
  FieldRef<Real> coupling() const { return coupling_.ref(); }

  /// Storage that is free between update_force() and advance().
  FieldRef<Real> scratch() const { return spare_.ref(); }

  /// The sum over the modes, as of the last update_force().
  FieldRef<Real> stress() const { return (options_.modes.size() == 1 ? stresses_.front() : total_).ref(); }
  /// What takes the added viscosity off again. It is absent if there is none.
  FieldRef<Real> compensation() const { return compensates() ? stresses_.back().ref() : FieldRef<Real>{}; }
  /// The sum of those two, whose divergence is the force.
  FieldRef<Real> explicit_stress() const { return compensates() ? strain_rate_.ref() : stress(); }

  /// The stress of each mode, and then the compensation.
  std::vector<FieldRef<Real>> mode_stresses() const;
  /// Those, and the last rates: all the tensors that a cell carries from one update to the next.
  std::vector<FieldRef<Real>> carried_fields() const;
  void fill_halos() const;
  /// update_force() must follow.
  void shift(const FieldShift& shift, int by) const;
  TensorStorage<D> storage() const { return storage_; }

  /// Holds until the next call. The fitted surface is null if the particles hand their stress over.
  void set_particle_surface(const WallLayerRef& layer, FittedSurface<Real, D>* fitted) {
    mesh_.particles = layer;
    fitted_particles_ = fitted;
  }
  /// Gives the markers of the fitted surfaces the stress of the cells beside them.
  void start_markers();

  void set_shear_offset(double offset) {
    if (planes_) planes_->set_offset(offset);
  }
  /// For the inlets whose velocity is unsteady.
  void set_time(double time) { ghosts_.set_time(time); }

  /// Completes the velocity that the solvent has left in coupling(). The amplitudes must be those of its time.
  void receive_velocity(const Amplitudes& amplitudes);

  void advance(double time_step, const Amplitudes& amplitudes);

  /// From the first call on, each cell takes the step that is written here. spread_local_steps() must follow that.
  FieldRef<Real> local_steps();
  void spread_local_steps(const BearableStress& bearable);
  void drop_local_steps() { local_steps_ = {}; }

  /// Leaves the force in coupling(), with factor × `external_force` added if that is present.
  void update_force(const FieldRef<Real>& external_force, double factor);

  /// The traction on the true surface, or else all that the fluid loses.
  std::vector<WallPush> wall_pushes(bool on_surface) const;

  /// After loading, update_force() must follow. `repairs` is the count of all ranks.
  void transfer(Archive& archive, Index repairs);
  /// Only the stresses, wherever they are kept. The count of repairs starts anew.
  void transfer_flow(Archive& archive);
  /// Gives the inlets and the markers the stress of the cells beside them.
  void complete_from_cells();
  /// Starts each mode from the conformation of the same mode of another run, or else of its last one.
  void seed(Archive& archive, const std::vector<double>& its_moduli, double speed_ratio);

  /// These four cover all ranks.
  Index positivity_repairs() const { return count_over_ranks(partition_.communicator(), repairs_.count()); }
  ConformationRange conformation_range() const;
  /// Of the tension on a curved surface, in cells. It is infinite if there is none.
  double thinnest_layer() const;
  /// The first in which some mode's conformation is not positive definite.
  std::optional<Cell> first_indefinite_cell() const;

  Index bytes() const;

 private:
  void advance_mode(std::size_t mode, double time_step, const Amplitudes& amplitudes);
  void find_diffusion(std::size_t mode, double step) const;
  void add_diffusion(std::size_t mode) const;
  bool compensates() const { return options_.added.viscosity > 0; }
  void compensate(double time_step) const;
  void transfer_compensation(Archive& archive, double speed_ratio);
  void load_scaled(Archive& archive, std::size_t index, const std::string& source, double factor);
  ModeUpdate<Real> update_of(std::size_t mode, double time_step) const;
  Multistep<Real> multistep_of(std::size_t mode, double time_step) const;
  void fill_halo(std::size_t mode) const;
  std::vector<FittedSurface<Real, D>*> fitted_surfaces() const;
  double largest(ConformationQuery::Kind kind, double level) const;

  Layout layout_;
  Partition partition_;
  PolymerOptions options_;
  TensorStorage<D> storage_;
  Mesh mesh_;
  CellSet cells_with_halo_;
  Halo velocity_halo_;
  Halo stress_halo_;
  std::optional<ShearPlanes<Real>> planes_;
  Ghosts<Real, D> ghosts_;
  Array<OutletCell> outlet_cells_;
  std::unique_ptr<FittedWalls<Real, D>> fitted_walls_;
  FittedSurface<Real, D>* fitted_particles_ = nullptr;
  RepairCount repairs_;
  /// By mode, and then the compensation.
  std::vector<Field<Real>> stresses_;
  /// By mode, for the multistep method. The last step is 0 until there has been one.
  std::vector<Field<Real>> last_rates_;
  double last_step_ = 0;
  Field<Real> spare_;
  /// During an update it holds what diffusion adds.
  Field<Real> total_;
  /// Only during an update. Between them it holds explicit_stress().
  Field<Real> strain_rate_;
  Field<Real> coupling_;
  Field<Real> local_steps_;
};

}  // namespace viscolb::detail
