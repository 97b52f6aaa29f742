// The particles, coupled to solvent and polymer. All their work is on the device, and proportional to their surface.
#pragma once

#include <optional>
#include <vector>
#include <viscolb/grid/detail/field_shift.hpp>
#include <viscolb/particles/detail/contacts/dynamics.hpp>
#include <viscolb/particles/detail/exchange.hpp>
#include <viscolb/particles/detail/fitted_particles.hpp>
#include <viscolb/particles/detail/hand_over.hpp>
#include <viscolb/particles/detail/stresslets.hpp>

namespace viscolb::detail {

/// One of a body's loads. Written out in a declaration, nvcc would wrap it in parentheses that GCC warns of.
using BodyLoad = Vec6 Body::*;

struct ParticleOptions {
  Surfaces surface;
  ContactLaw contacts;
  bool inertia;
  Surface::Layer layer;
  WallStress wall_stress;
  /// The compensation of an added viscosity counts as one.
  std::size_t modes;
  bool stress_has_zz = false;
  /// Whether any body can move or turn, and whether any ball can change its place.
  bool move = true;
  bool travel = true;
  /// See Settings.
  bool frozen = false;
  /// See `fading_height`.
  bool fades = false;
  /// The largest bodies that there may ever be. If there are none, they are the first ones.
  BodyList kinds = {};
};

/// All ranks must call each function together, but for those that only hand out what this rank holds.
template <class Real, int D>
class Particles {
 public:
  /// Lays the particles onto `owners`, the cell map's copy on the device.
  Particles(const BodyList& all, const ParticleOptions& options, const CellMap& map, WallLayer walls,
            Array<Owner> owners);

  /// That of the present, which the contacts feel.
  void set_shear_offset(double offset) { shear_offset_ = offset; }

  /// See Lattice::prime_links().
  void prime_links(const LinkRules<Real, D>& rules, const FieldRef<Real>& force) const;
  /// Completes a lattice Boltzmann step: exchanges momentum along the links, and moves the particles. `buoyancy` is a
  /// force on each unit of their volume. Returns false if the contacts' equations could not be solved.
  [[nodiscard]] bool couple(const LinkRules<Real, D>& rules, const Vec3& buoyancy);

  /// Finds where the particles will be after some time, when the shear offset is the one given, and gets their surface
  /// ready for an update of the stress. Returns false if one would jump a whole cell.
  [[nodiscard]] bool plan(double time, double shear_offset);
  /// Follows a plan that has not failed. Brings the cell map there, and settles what the changed cells held.
  void remap(double time, double shear_offset, const Streams<Real, D>& streams,
             const std::vector<FieldRef<Real>>& stresses, const FieldRef<Real>& kept_velocity,
             const FieldRef<Real>& viscosity);

  /// Gives the cells of these bodies, whose numbers rise, back to the fluid. exchange() must follow.
  void dissolve(const std::vector<int>& leaving, const Streams<Real, D>& streams,
                const std::vector<FieldRef<Real>>& stresses, const FieldRef<Real>& kept_velocity,
                const FieldRef<Real>& viscosity);
  /// Drops those, and lays new bodies onto the fluid. Their markers take the stress beside them, whose halo must be
  /// current.
  void exchange(const std::vector<int>& leaving, const BodyList& entering, const std::vector<FieldRef<Real>>& stresses);
  /// Moves the bodies and their cells back as the domain moves on.
  void shift(const FieldShift& shift, int by);

  /// Sets the polymer's force on the particles until the next call.
  void feel(const FieldRef<Real>& stress) { book_traction(stress, &Body::polymer_load); }
  /// Finds the part of that force which takes an added viscosity off again, for a reading.
  void weigh_compensation(const FieldRef<Real>& stress);

  /// Of this rank's cells, in the last step. It must come before the next remap(). The stress is the polymer's with the
  /// compensation, and may be absent.
  SurfaceMoments surface_moments(const LinkRules<Real, D>& rules, const FieldRef<Real>& stress);

  /// The cells whose stress stencils reach a particle.
  const WallLayer& layer() const { return held_->surface.layer(); }
  /// Null unless the polymer is fitted there. It holds until the next remap() or replace_bodies().
  FittedSurface<Real, D>* fitted_surface() { return held_->fitted ? &*held_->fitted : nullptr; }

  /// How many more fluid cells are covered now than at the start.
  Index newly_covered_cells() const { return newly_covered_cells_; }

  /// Those that this rank owns or has a copy of.
  const Bodies& bodies() const { return held_->bodies; }
  BodyList all_bodies() const { return ownership_.collect_all(bodies().download()); }
  /// Of the bodies that this rank owns.
  std::vector<Touch> touches() const { return held_->dynamics.touches(); }

  /// What the links between the particles and the walls gave to those in the last step.
  std::vector<WallPush> sealed_pushes() const { return to_host(sealed_pushes_.data(), sealed_push_count_); }

  /// The cell map with each ball's number among all, as a checkpoint has it.
  Array<Owner> portable_map() const;
  /// Replaces the bodies. The owned cells of the cell map must be portable ones, and show them.
  void replace_bodies(const BodyList& all);
  void set_newly_covered_cells(Index count) { newly_covered_cells_ = count; }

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
    std::optional<FittedParticles<Real, D>> fitted;
    Array<RestingExchange> exchanges;
    Array<Vec6> tractions;
    Array<Transfer> transfers;
    Array<Index> counts_by_body;
  };

  void hand_over(const Streams<Real, D>& streams, const std::vector<FieldRef<Real>>& stresses,
                 const FieldRef<Real>& kept_velocity, const FieldRef<Real>& viscosity);
  void book_traction(const FieldRef<Real>& stress, BodyLoad load);
  SumTraction<Real, D> tractions_of(const FieldRef<Real>& stress) const;
  void refill_populations(const Streams<Real, D>& streams, const FieldRef<Real>& kept_velocity,
                          const FieldRef<Real>& viscosity);
  void migrate();
  /// Hands the bodies to the ranks at their present places, and makes the portable map local again. The markers' stress
  /// is yet to be unloaded.
  std::pair<BodyList, MarkerCargo> rehome(const BodyList& held);
  void fill_halo_of_map();
  void follow_map();

  ParticleOptions options_;
  Layout layout_;
  WallLayer walls_;
  Array<Owner> owners_;
  Ownership ownership_;
  /// One cell deep, for the hand-over, and without the walls, whose places still hold what the links sent them.
  Halo across_cuts_;
  /// Made when it is first needed.
  std::optional<Halo> map_halo_;
  std::optional<Held> held_;
  double shear_offset_ = 0;
  /// They outlive the links, which a step may end by replacing.
  Array<WallPush> sealed_pushes_;
  Index sealed_push_count_ = 0;

  ListSizes sizes_;
  /// Of this rank, as last fetched.
  Index runaways_ = 0;
  Index covered_in_hand_over_ = 0;
  Index newly_covered_cells_ = 0;
};

}  // namespace viscolb::detail
