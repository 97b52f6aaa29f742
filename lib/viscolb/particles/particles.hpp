// The particles, coupled to solvent and polymer. All their work is on the device, and proportional to their surface.
#pragma once

#include <vector>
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

template <class Real, int D>
class Particles {
 public:
  /// Lays the particles onto `owners`, which must outlive this.
  Particles(const std::vector<Particle>& particles, const ParticleOptions& options, const Layout& layout,
            const WallLayer& walls, Owner* owners);

  /// Completes a lattice Boltzmann step: exchanges momentum along the links, and moves the particles.
  void couple(const Streams<Real, D>& streams);

  /// Brings the cell map to where the particles will be after some time, and hands over what the changed cells held.
  /// Returns false, and leaves the map alone, if a particle would jump a whole cell.
  [[nodiscard]] bool remap(double time, const Streams<Real, D>& streams, const std::vector<FieldRef<Real>>& stresses,
                           const FieldRef<Real>& kept_velocity = {});

  /// Sets the polymer's force on the particles until the next call.
  void feel(const FieldRef<Real>& stress);

  /// The cells whose stress stencils reach a particle.
  const WallLayer& layer() const { return surface_.layer(); }
  /// Brings the layer's velocities up to date, which only the stress update needs.
  void update_layer_velocities() { surface_.update_face_velocities(owners_); }

  /// How many more fluid cells are covered now than at the start.
  Index newly_covered_cells() const { return newly_covered_cells_; }
  const Bodies& bodies() const { return bodies_; }
  std::vector<Touch> touches() const { return dynamics_.touches(); }
  Index bytes() const;

 private:
  void follow_map();

  ParticleOptions options_;
  Owner* owners_;
  Bodies bodies_;
  Shells shells_;
  Surface surface_;
  Neighbors neighbors_;
  Dynamics dynamics_;
  Array<Real> resting_returns_;
  Array<RestingExchange> exchanges_;
  Array<Vec6> tractions_;
  Array<Transfer> transfers_;
  Array<Index> covered_counts_;
  Index newly_covered_cells_ = 0;
  bool links_are_new_ = true;
};

}  // namespace viscolb::detail
