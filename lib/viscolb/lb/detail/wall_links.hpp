// Bounce-back on the static walls.
//
// Interpolation, by link_closure.hpp, does not conserve mass. Returning the excess to the cell that made it would
// cost the order of accuracy, so the mass correction takes the total of each body of fluid back evenly over all its
// links.
#pragma once

#include <cstdint>
#include <vector>
#include <viscolb/geometry/detail/amplitudes.hpp>
#include <viscolb/geometry/detail/regions.hpp>
#include <viscolb/geometry/detail/unsteady_values.hpp>
#include <viscolb/geometry/detail/wall_layer.hpp>
#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/lb/detail/link_closure.hpp>

namespace viscolb::detail {

template <class Real>
struct WallLink {
  Index cell;
  int direction;
  Owner wall;
  /// −6 w c·u_wall
  Real push;
};

/// A cell of another rank, and the direction along which a link reads it.
struct CellBehind {
  Cell cell;
  int direction;
};

struct LinkMass {
  /// The mass that the link has created since the last correction.
  double created;
  int region;
  /// In a body of fluid that has an opening, the volume that a wall's velocity moves is meant, and is not taken back.
  bool may_pump;
};

struct RegionMass {
  /// The mass that its links have created and not yet removed, in fixed point.
  std::uint64_t excess_mass;
  double link_weight;
  /// The mass correction: what a link removes in a step, per unit of its weight.
  double correction;
};

template <class Real, int D>
class WallLinks {
 public:
  explicit WallLinks(const CellMap& map);

  /// `owners` is needed only if particles may cover cells.
  void prime(const LinkRules<Real, D>& rules, const FieldRef<Real>& force, const Owner* owners) const;
  void bounce(const LinkRules<Real, D>& rules, Index step, const double* amplitudes, const Owner* owners);

  const std::vector<CellBehind>& behind_cuts() const { return behind_cuts_; }
  /// For the walls whose velocity is unsteady.
  void set_time(double time) { unsteady_pushes_.set_time(time, links_); }

  void transfer(Archive& archive);

  /// The momentum that each link gave to its wall in the last step, with that of a pressure that the lattice leaves
  /// out.
  std::vector<WallPush> pushes(const Streams<Real, D>& streams, double pressure_level) const;
  /// What the walls' velocities add to the links in a step.
  double moved_volume(const Amplitudes& amplitudes) const;

  Index bytes() const {
    return bytes_of(links_) + bytes_of(closures_) + bytes_of(jumped_) + bytes_of(exchanged_) + bytes_of(link_masses_) +
           bytes_of(regions_);
  }

 private:
  LinkClosure closure_of(const CellMap& map, const Cell& cell, int direction, double fraction);
  void set_up_mass_correction(const CellMap& map, const std::vector<WallLink<Real>>& links);

  void update_mass_correction();

  Layout layout_;
  Communicator communicator_;
  Array<WallLink<Real>> links_;
  bool has_moving_walls_ = false;
  /// The last links jump a thin wall, in pairs. Each returns its population to where the other's left, so these are
  /// set aside first.
  Array<Real> jumped_;
  std::vector<CellBehind> behind_cuts_;
  /// Kept only where what a link sent may be gone by the reading: with particles, or with links that jump a wall.
  Array<double> exchanged_;
  UnsteadyValues<WallLink<Real>, Real, &WallLink<Real>::push> unsteady_pushes_;
  /// These are empty if the links conserve mass by themselves. Every rank has all the regions.
  Array<LinkClosure> closures_;
  Array<LinkMass> link_masses_;
  Array<RegionMass> regions_;
  /// By region, the sum of its links' created mass, on its way to the excess mass.
  Array<std::uint64_t> created_by_region_;
};

}  // namespace viscolb::detail
