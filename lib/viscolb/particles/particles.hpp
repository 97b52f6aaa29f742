// The particles, coupled to solvent and polymer. All their work is on the device, and proportional to their surface.
#pragma once

#include <optional>
#include <vector>
#include <viscolb/grid/halo.hpp>
#include <viscolb/particles/dynamics.hpp>
#include <viscolb/particles/exchange.hpp>
#include <viscolb/particles/hand_over.hpp>

namespace viscolb::detail {

struct ParticleOptions {
  Surfaces surface;
  ContactLaw contacts;
  bool inertia;
  bool with_polymer;
  WallStress wall_stress;
  bool stress_has_zz = false;
};

/// All ranks must call each function together, but for those that only hand out what this rank holds.
template <class Real, int D>
class Particles {
 public:
  /// Lays the particles onto `owners`, the cell map's copy on the device.
  Particles(const BodyList& all, const ParticleOptions& options, const CellMap& map, WallLayer walls,
            Array<Owner> owners);

  /// Completes a lattice Boltzmann step: exchanges momentum along the links, and moves the particles.
  void couple(const Streams<Real, D>& streams);

  /// Brings the cell map to where the particles will be after some time, and hands over what the changed cells held.
  /// Returns false, and leaves the map alone, if a particle would jump a whole cell.
  [[nodiscard]] bool remap(double time, const Streams<Real, D>& streams, const std::vector<FieldRef<Real>>& stresses,
                           const FieldRef<Real>& kept_velocity = {});

  /// Sets the polymer's force on the particles until the next call.
  void feel(const FieldRef<Real>& stress);

  /// The cells whose stress stencils reach a particle.
  const WallLayer& layer() const { return held_->surface.layer(); }
  /// Brings the layer's velocities up to date, which only the stress update needs.
  void update_layer_velocities() { held_->surface.update_face_velocities(owners_.data()); }

  /// How many more fluid cells are covered now than at the start.
  Index newly_covered_cells() const { return newly_covered_cells_; }

  /// Those that this rank owns or has a copy of.
  const Bodies& bodies() const { return held_->bodies; }
  BodyList all_bodies() const { return dealer_.collect_all(bodies().download()); }
  /// Of the bodies that this rank owns.
  std::vector<Touch> touches() const { return held_->dynamics.touches(); }

  /// The cell map with each ball's number among all, as a checkpoint has it.
  Array<Owner> portable_map() const;
  /// Replaces the bodies. The owned cells of the cell map must be portable ones, and show them.
  void replace_bodies(const BodyList& all);
  void set_newly_covered_cells(Index count) { newly_covered_cells_ = count; }
  /// What the links remember of the last step. Loading must follow replace_bodies().
  void transfer_links(Archive& archive);

  Index bytes() const;

 private:
  /// All that depends on which bodies this rank holds.
  struct Held {
    Held(const BodyList& list, const Particles& of);

    Bodies bodies;
    Sharing sharing;
    Shells shells;
    Surface surface;
    Neighbors neighbors;
    Dynamics dynamics;
    Array<RestingExchange> exchanges;
    Array<Vec6> tractions;
    Array<Transfer> transfers;
    Array<Index> covered_counts;
  };

  void hand_over(const Streams<Real, D>& streams, const std::vector<FieldRef<Real>>& stresses,
                 const FieldRef<Real>& kept_velocity);
  void redeal();
  void follow_map();

  ParticleOptions options_;
  Layout layout_;
  WallLayer walls_;
  Array<Owner> owners_;
  Dealer dealer_;
  /// One cell deep, for the hand-over, and without the walls, whose places still hold what the links sent them.
  Halo across_cuts_;
  std::optional<Held> held_;
  Array<Real> resting_returns_;
  Index newly_covered_cells_ = 0;
  bool links_are_new_ = true;
};

}  // namespace viscolb::detail
