// Bounce-back on the static walls.
//
// A link that meets its wall at the fraction q of its length follows Ginzburg's central linear interpolation, which is
// of second order and keeps steady flows independent of the viscosity:
//   f(−c) = f*(c) + κ (f*(c) of the cell behind − f*(−c)) − 6 w (1 + κ) c·u_wall,   κ = (1 − 2q)/(1 + 2q)
// That does not conserve mass. Returning the excess to the cell that made it would cost the second order, so each body
// of fluid takes its total back evenly over all its links.
#pragma once

#include <cstdint>
#include <vector>
#include <viscolb/geometry/regions.hpp>
#include <viscolb/geometry/unsteady_values.hpp>
#include <viscolb/geometry/wall_layer.hpp>
#include <viscolb/grid/archive.hpp>
#include <viscolb/lb/streaming.hpp>

namespace viscolb::detail {

/// The lattice has undamped modes that flip sign every step, and interpolation can amplify what a sudden start puts
/// into them a hundredfold. So this share of a population comes back late, which a steady flow cannot notice.
constexpr double flip_damping = 0.25;

VISCOLB_INLINE double interpolation_factor(double fraction) { return (1 - 2 * fraction) / (1 + 2 * fraction); }

template <class Real>
struct WallLink {
  Index cell;
  int direction;
  Owner wall;
  /// −6 w c·u_wall
  Real push;
  Real interpolation;
};

struct LinkAccount {
  /// The mass that the link has made, and has yet to book to its region.
  double made;
  double last_return;
  int region;
};

struct RegionAccount {
  /// In fixed point.
  std::uint64_t debt;
  double link_weight;
  /// What a link takes back in a step, per weight.
  double repayment;
};

template <class Real, int D>
class WallLinks {
 public:
  explicit WallLinks(const CellMap& map);

  /// `owners` is needed only if particles may cover cells.
  void bounce(const Streams<Real, D>& streams, Index step, const double* amplitudes, const Owner* owners);

  /// For the walls whose velocity is unsteady.
  void set_time(double time) { unsteady_pushes_.set_time(time, links_); }

  void transfer(Archive& archive);

  /// The momentum that each link gave to its wall in the last step.
  std::vector<WallPush> pushes(const Streams<Real, D>& streams) const;

  Index bytes() const { return bytes_of(links_) + bytes_of(exchanged_) + bytes_of(accounts_) + bytes_of(regions_); }

 private:
  void open_accounts(const CellMap& map, const std::vector<WallLink<Real>>& links);

  void settle_accounts();

  Layout layout_;
  Communicator communicator_;
  Array<WallLink<Real>> links_;
  /// Kept only where particles may cover or uncover a link's cell between its step and the reading.
  Array<double> exchanged_;
  UnsteadyValues<WallLink<Real>, Real, &WallLink<Real>::push> unsteady_pushes_;
  /// These are empty if no link interpolates. Every rank has all the regions.
  Array<LinkAccount> accounts_;
  Array<RegionAccount> regions_;
  /// By region, on its way from the links to the debt.
  Array<std::uint64_t> booked_;
};

}  // namespace viscolb::detail
