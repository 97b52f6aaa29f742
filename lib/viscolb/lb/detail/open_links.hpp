// The populations that enter through symmetry planes, inlets and outlets.
//
// A symmetry plane reflects them. An inlet bounces them back as a wall would that moved with the fluid. At an outlet,
// the cell beyond is taken to be a copy of the last one, but for a density that puts the given pressure on the face
// between them. Unlike anti-bounce-back, that leaves a developed shear flow undisturbed at any viscosity.
#pragma once

#include <numeric>
#include <vector>
#include <viscolb/geometry/detail/inflow.hpp>
#include <viscolb/geometry/detail/unsteady_values.hpp>
#include <viscolb/geometry/detail/volume_balance.hpp>
#include <viscolb/grid/detail/halo.hpp>
#include <viscolb/lb/detail/rim_flux.hpp>
#include <viscolb/lb/detail/streaming.hpp>

namespace viscolb::detail {

/// The population that `cell` receives along `direction` is a copy of the one that `source` receives along
/// `source_direction`, and what the opening adds.
struct OpenLink {
  Index cell;
  Index source;
  int direction;
  int source_direction;
  /// Counts the inlets and then the outlets.
  int opening;
  /// 6 w c·u at an inlet, and the density per pressure at an outlet.
  double value;
};

template <class Real, int D>
class OpenLinks {
 public:
  /// Throws InputError if inlets or walls move volume that has no path to an outlet.
  OpenLinks(const CellMap& map, const std::vector<Inflow>& inflows, const FieldRef<Real>& populations);

  const VolumeBalance& balance() const { return balance_; }

  /// For the inlets and walls whose velocity is unsteady.
  void set_time(double time) {
    unsteady_inlets_.set_time(time, inlets_);
    rims_.set_time(time);
  }

  void apply(const Streams<Real, D>& streams, Index step, const Amplitudes& amplitudes) const;

  /// The volume that entered this subdomain in the last step, by inlet and then by outlet.
  std::vector<double> intakes(const Streams<Real, D>& streams, const Amplitudes& amplitudes) const;
  /// The part of that which the links of sliding walls carried.
  double carried_by_walls(const Amplitudes& amplitudes) const {
    std::vector<double> volumes(opening_count_);
    rims_.add_to(volumes, amplitudes);
    return std::accumulate(volumes.begin(), volumes.end(), 0.0);
  }

  Index bytes() const { return mirrors_[0].bytes() + mirrors_[1].bytes() + bytes_of(inlets_) + bytes_of(outlets_); }

 private:
  Layout layout_;
  std::size_t opening_count_;
  /// What a symmetry plane reflects may have left a cell of another rank, so this is a halo: before an even step, and
  /// before an odd one.
  Vector<Halo, 2> mirrors_;
  Array<OpenLink> inlets_;
  Array<OpenLink> outlets_;
  RimFlux<Real, D> rims_;
  VolumeBalance balance_;
  UnsteadyValues<OpenLink, double, &OpenLink::value> unsteady_inlets_;
};

}  // namespace viscolb::detail
