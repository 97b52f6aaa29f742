// The solvent: populations, and the parts of a lattice Boltzmann step.
#pragma once

#include <optional>
#include <viscolb/geometry/detail/amplitudes.hpp>
#include <viscolb/geometry/detail/shear_planes.hpp>
#include <viscolb/grid/detail/field_shift.hpp>
#include <viscolb/lb/detail/collision.hpp>
#include <viscolb/lb/detail/open_links.hpp>
#include <viscolb/lb/detail/viscosity_law.hpp>
#include <viscolb/lb/detail/wall_links.hpp>

namespace viscolb::detail {

/// Where a collision leaves the velocity that it has computed anyway. Any of the fields may be absent.
template <class Real>
struct VelocityProbe {
  /// Receives this step's velocity.
  FieldRef<Real> latest;
  /// Receives it too, but averaged with `previous` if that is given. It may be the force field.
  FieldRef<Real> sample;
  FieldRef<Real> previous;
};

/// Reads density and velocity on the device.
template <class Real, int D>
struct MomentReader {
  Streams<Real, D> streams;
  Forcing<Real, D> forcing;

  VISCOLB_INLINE Moments<Real, D> operator()(Index cell) const {
    return moments<Real, D>(streams.template arriving<Real>(cell), forcing.template at<Real>(cell));
  }
};

template <class Real, int D>
class Lattice {
 public:
  Lattice(const CellMap& map, const std::vector<Inflow>& inflows, const ViscosityLaw& solvent, double added_viscosity,
          bool inertia, bool with_interpolating_particles);

  /// Sets the equilibrium that has this velocity under this force.
  void initialize(const VectorField& velocity, const Forcing<Real, D>& forcing);

  /// For the walls and inlets whose velocity is unsteady.
  void set_time(double time);

  /// Must come before a step whenever the force field, the cell map or the populations have been changed.
  void prime_links(const Forcing<Real, D>& forcing, const Owner* owners) const {
    wall_links_.prime(link_rules(forcing), forcing.field, owners);
  }
  LinkRules<Real, D> link_rules(const Forcing<Real, D>& forcing) const {
    return LinkRules<Real, D>::of(streams(), layout_, rates_, forcing, viscosity());
  }

  /// Each cell's, with the addition. It is absent unless the solvent thins.
  FieldRef<Real> viscosity() const { return viscosities_.ref(); }

  /// A step is these four, in this order. The first sends what crosses a cut, and the second waits for it.
  void collide_and_stream(const Forcing<Real, D>& forcing, const VelocityProbe<Real>& probe);
  void exchange_halo();
  void cross_shear_planes(double offset, const Owner* owners);
  /// `forcing` is that of the collision. `owners` is needed only if particles may cover cells.
  void apply_boundaries(const Amplitudes& amplitudes, const Forcing<Real, D>& forcing, const Owner* owners);

  Streams<Real, D> streams() const { return Streams<Real, D>::before_step(steps_, populations_.ref(), layout_); }
  const CellSet& cells() const { return cells_; }
  /// The momentum that each link gave to its wall in the last step.
  std::vector<WallPush> wall_pushes(double pressure_level) const;
  /// The volume that entered in the last step, by inlet and then by outlet.
  std::vector<double> intakes(const Amplitudes& amplitudes) const;
  /// And that which walls pushed in, within this subdomain.
  double pumped_volume(const Amplitudes& amplitudes) const {
    return wall_links_.moved_volume(amplitudes) - open_links_.carried_by_walls(amplitudes);
  }
  const VolumeBalance& volume_balance() const { return open_links_.balance(); }

  void transfer(Archive& archive);
  /// All of that but the clock.
  void transfer_flow(Archive& archive);
  void add_pressure(double pressure);
  /// In those of the cells that this rank has.
  void add_pressure(double pressure, const Box& cells);
  void shift(const FieldShift& shift, int by) const;
  /// Starts from another run's populations, with its velocity and its viscosity times these factors.
  void seed(Archive& archive, double speed_ratio, double viscosity_ratio);

  Index bytes() const;

 private:
  void transfer_populations(Archive& archive) const;
  void scale_viscosities(double factor, double offset) const;
  /// As one list of all directions end to end, which is how the halos number their places.
  FieldRef<Real> all_populations() const { return {populations_.ref().data, 0}; }

  /// An even step leaves the populations in their own cells, and an odd one in the neighbours'.
  Way halo_way() const { return steps_ % 2 == 1 ? Way::to_images : Way::to_originals; }

  Layout layout_;
  CellSet cells_;
  /// The same cells. The rim goes first, so that its messages travel while the core is updated.
  CellSet rim_;
  CellSet core_;
  ViscosityLaw solvent_;
  double added_viscosity_;
  Field<Real> viscosities_;
  RelaxationRates<Real> rates_;
  bool inertia_;
  Field<Real> populations_;
  Halo halo_;
  WallLinks<Real, D> wall_links_;
  OpenLinks<Real, D> open_links_;
  /// Across the cuts, what links read of the cell behind their own.
  std::optional<Halo> behind_links_;
  std::optional<ShearPlanes<Real>> planes_;
  Index steps_ = 0;
};

}  // namespace viscolb::detail
