#include <algorithm>
#include <utility>
#include <viscolb/geometry/detail/volume_balance.hpp>
#include <viscolb/grid/detail/exact_sum.hpp>
#include <viscolb/lb/detail/wall_links.hpp>

namespace viscolb::detail {
namespace {

/// Even, so that the mass correction does not see the lattice's staggered modes.
constexpr Index steps_between_corrections = 32;

/// The lattice fluid is near unit density, so a region with the excess mass of this many cells would long have
/// diverged.
constexpr double max_excess_mass = 1e5;

template <class Real, int D>
struct PrimeWallLinks {
  LinkRules<Real, D> rules;
  const WallLink<Real>* links;
  LinkClosure* closures;
  FieldRef<Real> force;
  const Owner* owners;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const WallLink<Real> link = links[item];
    LinkClosure& closure = closures[item];
    if (owners != nullptr) closure.fit_into_room(owners + link.cell, rules.shifts[link.direction]);
    rules.prime(link.cell, link.direction, force, closure);
  }
};

template <class Real, int D>
struct SetAsideOutgoing {
  LinkRules<Real, D> rules;
  const WallLink<Real>* links;
  Real* outgoing;

  KOKKOS_FUNCTION void operator()(Index item) const {
    outgoing[item] = rules.at(links[item].cell, links[item].direction, &LinkSlots::outgoing);
  }
};

template <class Real, int D>
struct BounceBack {
  LinkRules<Real, D> rules;
  const WallLink<Real>* links;
  Index link_count;
  Index first_jump;
  const Real* jumped;
  const double* amplitudes;
  const Owner* owners;
  LinkClosure* closures;
  LinkMass* link_masses;
  const RegionMass* regions;
  double* exchanged;

  KOKKOS_FUNCTION void operator()(Index item) const {
    if (item + links_to_prefetch < link_count) prefetch_for(item + links_to_prefetch);
    const WallLink<Real> link = links[item];
    if (owners != nullptr && owners[link.cell] != fluid) {
      exchanged[item] = 0;
      return;
    }
    const Real outgoing =
        item < first_jump ? rules.at(link.cell, link.direction, &LinkSlots::outgoing) : jumped[item - first_jump];
    const Real push = static_cast<Real>(amplitudes[link.wall]) * link.push;
    Real returning = outgoing + push;
    if (closures != nullptr) {
      LinkClosure& closure = closures[item];
      LinkMass& mass = link_masses[item];
      const double correction = rules.weights[link.direction] * regions[mass.region].correction;
      returning = static_cast<Real>(rules.return_at_rest(link.cell, link.direction, outgoing, closure) +
                                    closure.gain() * push - correction);
      mass.created += double{returning} - double{outgoing} - (mass.may_pump ? double{push} : 0);
      rules.remember(link.cell, link.direction, returning, closure);
    }
    rules.at(link.cell, link.direction, &LinkSlots::returning) = returning;
    if (exchanged != nullptr) exchanged[item] = double{outgoing} + double{returning};
  }

  VISCOLB_INLINE void prefetch_for(Index item) const {
    const WallLink<Real>& link = links[item];
    prefetch(links + item + links_to_prefetch);
    prefetch(&rules.at(link.cell, link.direction, &LinkSlots::outgoing));
    prefetch(&rules.at(link.cell, link.direction, &LinkSlots::returning));
    if (closures == nullptr) return;
    prefetch(link_masses + item);
    prefetch(closures + item + links_to_prefetch);
    rules.prefetch_behind(link.cell, link.direction, closures[item]);
  }
};

struct SumCreatedMass {
  LinkMass* link_masses;
  std::uint64_t* created_by_region;
  FixedPoint fixed;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const auto counted = static_cast<std::uint64_t>(fixed.count(link_masses[item].created));
    link_masses[item].created -= fixed.value(counted);
    FixedPoint::add(&created_by_region[link_masses[item].region], counted);
  }
};

struct SetCorrection {
  RegionMass* regions;
  std::uint64_t* created_by_region;
  FixedPoint fixed;

  KOKKOS_FUNCTION void operator()(Index item) const {
    RegionMass& region = regions[item];
    region.excess_mass += created_by_region[item];
    created_by_region[item] = 0;
    if (region.link_weight == 0) return;
    region.correction = fixed.value(region.excess_mass) / (steps_between_corrections * region.link_weight);
  }
};

template <class Real, int D>
struct MomentumExchange {
  Layout layout;
  LinkTraffic<Real, D> traffic;
  const WallLink<Real>* links;
  const double* recorded;
  double pressure_level;

  VISCOLB_INLINE WallPush operator()(Index item) const {
    const WallLink<Real> link = links[item];
    const Cell c = Stencil<D>::velocity(link.direction);
    const double exchanged = recorded != nullptr
                                 ? recorded[item]
                                 : double{traffic.sent(link.direction, link.cell)} +
                                       double{traffic.received(Stencil<D>::opposite(link.direction), link.cell)};
    return {link.wall, (exchanged + 6 * Stencil<D>::weight(link.direction) * pressure_level) * convert<double, 3>(c),
            point_on_link(layout.domain, layout.cell(link.cell), c, 0.5)};
  }
};

/// Where a wall slides into a corner, the diagonal links at its two ends need not cancel.
template <int D>
bool leaks_at_corners(const CellMap& map) {
  if (!map.interpolates() || !map.outside().openings().outlets.empty() || !map.outside().openings().inlets.empty())
    return false;
  double net = 0;
  double gross = 0;
  for (const Cell& cell : map.cells_near_walls()) {
    for (int i = 1; i < Stencil<D>::size; ++i) {
      const Cell c = Stencil<D>::velocity(i);
      if (map.is_fluid(cell + c)) continue;
      const WallHit hit = map.hit(cell, c);
      const double volume =
          Stencil<D>::weight(i) * dot(convert<double, 3>(c), hit.velocity_at ? hit.velocity_at(1) : hit.velocity);
      net += volume;
      gross += std::abs(volume);
    }
  }
  constexpr double round_off = 1e-9;
  net = sum_over_ranks(map.communicator(), net);
  return std::abs(net) > round_off * sum_over_ranks(map.communicator(), gross);
}

}  // namespace

template <class Real, int D>
WallLinks<Real, D>::WallLinks(const CellMap& map) : layout_(map.layout()), communicator_(map.communicator()) {
  const bool keeps_accounts = map.has_oblique_links() || leaks_at_corners<D>(map);
  std::vector<WallLink<Real>> links;
  std::vector<LinkClosure> closures;
  const auto add = [&](const Cell& cell, int i) {
    const WallHit hit = map.hit(cell, Stencil<D>::velocity(i));
    const auto push_of = [i](const Vec3& velocity) {
      return static_cast<Real>(-6 * Stencil<D>::weight(i) * dot(convert<double, 3>(Stencil<D>::velocity(i)), velocity));
    };
    if (hit.velocity_at) {
      unsteady_pushes_.add(links.size(), [push_of, at = hit.velocity_at](double time) { return push_of(at(time)); });
    }
    has_moving_walls_ = has_moving_walls_ || map.slides(hit.wall);
    links.push_back({layout_.index(cell), i, hit.wall, push_of(hit.velocity)});
    if (keeps_accounts) closures.push_back(closure_of(map, cell, i, hit.fraction));
  };
  std::vector<Cell> cells = map.cells_near_walls();
  sort_into_tiles(cells, [](const Cell& cell) { return cell; });
  std::vector<std::pair<Cell, int>> jumps;
  for (const Cell& cell : cells) {
    for (int i = 1; i < Stencil<D>::size; ++i) {
      if (!map.is_fluid(cell + Stencil<D>::velocity(i))) {
        add(cell, i);
      } else if (!map.is_open(cell, Stencil<D>::velocity(i))) {
        jumps.emplace_back(cell, i);
      }
    }
  }
  for (const auto& [cell, direction] : jumps) add(cell, direction);
  links_ = to_device("viscolb::lb::wall_links", links);
  closures_ = to_device("viscolb::lb::link_closures", closures);
  jumped_ = uninitialized_array<Real>("viscolb::lb::jumped", static_cast<Index>(jumps.size()));
  if (keeps_accounts) set_up_mass_correction(map, links);
}

template <class Real, int D>
LinkClosure WallLinks<Real, D>::closure_of(const CellMap& map, const Cell& cell, int direction, double fraction) {
  const Cell c = Stencil<D>::velocity(direction);
  const auto plain = LinkClosure::of(fraction, layout_.index(cell), direction, LinkOrder::plain);
  if (fraction == 0.5 || !map.is_open(cell, -c)) return plain;
  const Continuation beyond = map.continuation(cell - c);
  const bool is_beyond_opening = beyond.inlet != Continuation::none || beyond.outlet != Continuation::none;
  if (is_beyond_opening || !map.is_open(cell - c, -c)) {
    return LinkClosure::of(fraction, layout_.index(cell), direction, LinkOrder::linear);
  }
  const CellBehind behind{layout_.wrap(beyond.cell()), Stencil<D>::direction_of(beyond.mirrored(c))};
  if (!layout_.owned.contains(behind.cell)) behind_cuts_.push_back(behind);
  return LinkClosure::of(fraction, layout_.index(behind.cell), behind.direction, LinkOrder::parabolic);
}

template <class Real, int D>
void WallLinks<Real, D>::set_up_mass_correction(const CellMap& map, const std::vector<WallLink<Real>>& links) {
  constexpr double smallest_weight = 1.0 / 36;
  const Regions& labels = map.regions();
  std::vector<LinkMass> link_masses;
  link_masses.reserve(links.size());
  std::vector<std::uint64_t> weights(labels.count());
  const std::vector<bool> is_open = regions_with_openings(map, true);
  for (const WallLink<Real>& link : links) {
    const int region = labels.of(layout_.cell(link.cell));
    link_masses.push_back({0, region, is_open[region]});
    weights[link_masses.back().region] += std::lround(Stencil<D>::weight(link.direction) / smallest_weight);
  }
  add_over_ranks(communicator_, weights);
  std::vector<RegionMass> regions(weights.size());
  for (std::size_t i = 0; i < regions.size(); ++i)
    regions[i].link_weight = smallest_weight * static_cast<double>(weights[i]);
  link_masses_ = to_device("viscolb::lb::link_accounts", link_masses);
  regions_ = to_device("viscolb::lb::region_accounts", regions);
  created_by_region_ = to_device("viscolb::lb::booked_mass", std::vector<std::uint64_t>(regions.size()));
}

template <class Real, int D>
void WallLinks<Real, D>::prime(const LinkRules<Real, D>& rules, const FieldRef<Real>& force,
                               const Owner* owners) const {
  for_each_item("viscolb::lb::prime_links", size_of(closures_),
                PrimeWallLinks<Real, D>{rules, links_.data(), closures_.data(), force, owners});
}

template <class Real, int D>
void WallLinks<Real, D>::bounce(const LinkRules<Real, D>& rules, Index step, const double* amplitudes,
                                const Owner* owners) {
  const Index count = size_of(links_);
  const Index first_jump = count - size_of(jumped_);
  if (owners != nullptr || first_jump < count) reserve(exchanged_, "viscolb::lb::exchanged_momentum", count);
  const bool corrects_mass = size_of(regions_) > 0;
  for_each_item("viscolb::lb::set_aside", size_of(jumped_),
                SetAsideOutgoing<Real, D>{rules, links_.data() + first_jump, jumped_.data()});
  for_each_item("viscolb::lb::bounce_back", count,
                BounceBack<Real, D>{rules, links_.data(), count, first_jump, jumped_.data(), amplitudes, owners,
                                    corrects_mass ? closures_.data() : nullptr, link_masses_.data(), regions_.data(),
                                    exchanged_.data()});
  if (corrects_mass && step % steps_between_corrections == 0) update_mass_correction();
}

template <class Real, int D>
void WallLinks<Real, D>::update_mass_correction() {
  const FixedPoint fixed = FixedPoint::up_to(max_excess_mass);
  for_each_item("viscolb::lb::sum_created_mass", size_of(link_masses_),
                SumCreatedMass{link_masses_.data(), created_by_region_.data(), fixed});
  if (communicator_.size() > 1) {
    std::vector<std::uint64_t> created_by_region = to_host(created_by_region_);
    add_over_ranks(communicator_, created_by_region);
    overwrite(created_by_region_, created_by_region);
  }
  for_each_item("viscolb::lb::set_correction", size_of(regions_),
                SetCorrection{regions_.data(), created_by_region_.data(), fixed});
}

template <class Real, int D>
void WallLinks<Real, D>::transfer(Archive& archive) {
  // Format 1 had no mass correction where the only links that interpolate jump a wall, or have no room behind them.
  if (size_of(regions_) == 0 || (archive.format() == 1 && !archive.has("regions/debt"))) return;
  const std::vector<WallLink<Real>> links = to_host(links_);
  std::vector<LinkMass> link_masses = to_host(link_masses_);
  std::vector<Index> keys;
  // Format 1 had a second value, the link's last return, which the populations hold too.
  const int width = archive.format() == 1 ? 2 : 1;
  std::vector<double> values(width * links.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    keys.push_back(layout_.key(links[i].cell, links[i].direction, Stencil<D>::size));
    values[width * i] = link_masses[i].created;
  }
  if (archive.format() == 1) {
    archive.optional_records("wall_links", keys, width, values);
  } else {
    archive.records("wall_links", keys, width, values);
  }
  for (std::size_t i = 0; i < links.size(); ++i) link_masses[i].created = values[width * i];
  overwrite(link_masses_, link_masses);

  std::vector<RegionMass> regions = to_host(regions_);
  std::vector<Index> excess_masses(regions.size());
  std::vector<double> corrections(regions.size());
  for (std::size_t i = 0; i < regions.size(); ++i) {
    excess_masses[i] = static_cast<Index>(regions[i].excess_mass);
    corrections[i] = regions[i].correction;
  }
  if (archive.format() == 1) {
    // It joined the bodies of fluid on the two sides of a thin wall, and their excess mass cannot be told apart.
    std::vector<Index> stored;
    archive.numbers("regions/debt", stored);
    if (stored.size() != excess_masses.size()) return;
  }
  archive.numbers("regions/debt", excess_masses);
  archive.numbers("regions/repayment", corrections);
  for (std::size_t i = 0; i < regions.size(); ++i) {
    regions[i] = {static_cast<std::uint64_t>(excess_masses[i]), regions[i].link_weight, corrections[i]};
  }
  overwrite(regions_, regions);
}

template <class Real, int D>
std::vector<WallPush> WallLinks<Real, D>::pushes(const Streams<Real, D>& streams, double pressure_level) const {
  return collect<WallPush>(
      "viscolb::lb::wall_force", size_of(links_),
      MomentumExchange<Real, D>{
          layout_, {streams, link_shifts<D>(layout_)}, links_.data(), exchanged_.data(), pressure_level});
}

template <class Real, int D>
double WallLinks<Real, D>::moved_volume(const Amplitudes& amplitudes) const {
  if (!has_moving_walls_) return 0;
  double sum = 0;
  for (const WallLink<Real>& link : to_host(links_)) sum += amplitudes.of_wall(link.wall) * link.push;
  return sum;
}

template class WallLinks<double, 2>;
template class WallLinks<double, 3>;
template class WallLinks<float, 2>;
template class WallLinks<float, 3>;

}  // namespace viscolb::detail
