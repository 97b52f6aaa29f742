// The polymer: the stress of its modes, and the field through which it talks to the solvent.
#pragma once

#include <vector>
#include <viscolb/grid/halo.hpp>
#include <viscolb/polymer/neighborhood.hpp>

namespace viscolb::detail {

template <class Real, int D>
class Polymer {
 public:
  static constexpr int components = Symmetric<Real, D>::size;

  Polymer(const CellMap& map, const WallLayer& walls, std::vector<PolymerMode> modes, Advection advection,
          WallStress wall_stress, bool with_particles);

  /// Holds the force on the solvent. The last collision of a stress interval swaps that, cell by cell, for the
  /// velocity. The two are never needed at once, and sharing saves both memory and a trip through it.
  FieldRef<Real> coupling() const { return coupling_.ref(); }

  /// Storage that is free between update_force() and advance().
  FieldRef<Real> scratch() const { return spare_.ref(); }

  /// The sum over the modes, as of the last update_force().
  FieldRef<Real> stress() const { return (stresses_.size() == 1 ? stresses_.front() : total_).ref(); }

  /// The stress of each mode.
  std::vector<FieldRef<Real>> mode_stresses() const;

  /// Holds until the next call.
  void set_particle_layer(const WallLayerRef& layer) { mesh_.particles = layer; }

  /// Completes the velocity that the solvent has left in coupling().
  void receive_velocity() { velocity_halo_.fill(coupling(), D); }

  void advance(double time_step);

  /// Leaves the force in coupling(), with `external_force` added if that is present.
  void update_force(const FieldRef<Real>& external_force);

  std::vector<WallPush> wall_pushes(const Owner* owners) const;
  Index bytes() const;

 private:
  Layout layout_;
  std::vector<PolymerMode> modes_;
  Advection advection_;
  Mesh mesh_;
  Halo velocity_halo_;
  Halo stress_halo_;
  std::vector<Field<Real>> stresses_;
  Field<Real> spare_;
  Field<Real> total_;
  Field<Real> coupling_;
};

}  // namespace viscolb::detail
