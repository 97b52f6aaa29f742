#include <algorithm>
#include <viscolb/grid/exact_sum.hpp>
#include <viscolb/lb/wall_links.hpp>

namespace viscolb::detail {
namespace {

/// Even, so that the accounts are blind to the lattice's modes that flip sign every step.
constexpr Index steps_between_settlements = 32;

/// The lattice fluid is near unit density, so a region that owed the mass of this many cells would long have diverged.
constexpr double largest_debt = 1e5;

template <class Real, int D>
struct BounceBack {
  LinkTraffic<Real, D> traffic;
  const WallLink<Real>* links;
  const double* amplitudes;
  const Owner* owners;
  LinkAccount* accounts;
  const RegionAccount* regions;
  double delayed_share;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const WallLink<Real> link = links[item];
    const int i = link.direction;
    const int back = Stencil<D>::opposite(i);
    const Real outgoing = traffic.sent(i, link.cell);
    const Real push = static_cast<Real>(amplitudes[link.wall]) * link.push;
    Real returning = outgoing + push;
    if (accounts != nullptr && is_fluid(link.cell)) {
      if (link.interpolation != 0 && is_fluid(link.cell - traffic.shifts[i])) {
        returning += link.interpolation * (traffic.received(i, link.cell) - traffic.sent(back, link.cell) + push);
      }
      LinkAccount& account = accounts[item];
      const double lag = delayed_share * (account.last_return - returning);
      account.last_return = returning;
      returning += static_cast<Real>(lag - Stencil<D>::weight(i) * regions[account.region].repayment);
      account.made += double{returning} - double{outgoing};
    }
    traffic.received(back, link.cell) = returning;
  }

  VISCOLB_INLINE bool is_fluid(Index cell) const { return owners == nullptr || owners[cell] == fluid; }
};

struct BookMass {
  LinkAccount* accounts;
  RegionAccount* regions;
  FixedPoint fixed;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const auto counted = static_cast<std::uint64_t>(fixed.count(accounts[item].made));
    accounts[item].made -= fixed.value(counted);
    FixedPoint::add(&regions[accounts[item].region].debt, counted);
  }
};

struct SetRepayment {
  RegionAccount* regions;
  FixedPoint fixed;

  KOKKOS_FUNCTION void operator()(Index item) const {
    RegionAccount& region = regions[item];
    if (region.link_weight == 0) return;
    region.repayment = fixed.value(region.debt) / (steps_between_settlements * region.link_weight);
  }
};

template <class Real, int D>
struct MomentumExchange {
  Layout layout;
  LinkTraffic<Real, D> traffic;
  const WallLink<Real>* links;
  const Owner* owners;

  VISCOLB_INLINE WallPush operator()(Index item) const {
    const WallLink<Real> link = links[item];
    if (owners[link.cell] != fluid) return {};
    const Cell c = Stencil<D>::velocity(link.direction);
    const double exchanged = double{traffic.sent(link.direction, link.cell)} +
                             double{traffic.received(Stencil<D>::opposite(link.direction), link.cell)};
    return {link.wall, exchanged * convert<double, 3>(c), point_on_link(layout.domain, layout.cell(link.cell), c, 0.5)};
  }
};

}  // namespace

template <class Real, int D>
WallLinks<Real, D>::WallLinks(const CellMap& map) : layout_(map.layout()) {
  std::vector<WallLink<Real>> links;
  for (const Cell& cell : map.cells_near_walls()) {
    for (int i = 1; i < Stencil<D>::size; ++i) {
      const Cell c = Stencil<D>::velocity(i);
      if (map.is_fluid(cell + c)) continue;
      const WallHit hit = map.hit(cell, c);
      const double push = -6 * Stencil<D>::weight(i) * dot(convert<double, 3>(c), hit.velocity);
      const double interpolation = map.is_fluid(cell - c) ? interpolation_factor(hit.fraction) : 0;
      links.push_back({layout_.index(cell), i, hit.wall, static_cast<Real>(push), static_cast<Real>(interpolation)});
    }
  }
  links_ = to_device("viscolb::lb::wall_links", links);
  if (std::any_of(links.begin(), links.end(), [](const WallLink<Real>& link) { return link.interpolation != 0; })) {
    open_accounts(map, links);
  }
}

template <class Real, int D>
void WallLinks<Real, D>::open_accounts(const CellMap& map, const std::vector<WallLink<Real>>& links) {
  const Regions labels(map);
  std::vector<LinkAccount> accounts;
  accounts.reserve(links.size());
  std::vector<RegionAccount> regions(labels.count());
  for (const WallLink<Real>& link : links) {
    accounts.push_back({0, 0, labels.of(layout_.cell(link.cell))});
    regions[accounts.back().region].link_weight += Stencil<D>::weight(link.direction);
  }
  accounts_ = to_device("viscolb::lb::link_accounts", accounts);
  regions_ = to_device("viscolb::lb::region_accounts", regions);
}

template <class Real, int D>
void WallLinks<Real, D>::bounce(const Streams<Real, D>& streams, Index step, const double* amplitudes,
                                const Owner* owners) {
  const bool has_accounts = size_of(accounts_) > 0;
  for_each_item("viscolb::lb::bounce_back", size_of(links_),
                BounceBack<Real, D>{{streams, link_shifts<D>(layout_)},
                                    links_.data(),
                                    amplitudes,
                                    owners,
                                    has_accounts ? accounts_.data() : nullptr,
                                    regions_.data(),
                                    step > 1 ? flip_damping : 0});
  if (!has_accounts || step % steps_between_settlements != 0) return;
  const FixedPoint fixed = FixedPoint::up_to(largest_debt);
  for_each_item("viscolb::lb::book_mass", size_of(accounts_), BookMass{accounts_.data(), regions_.data(), fixed});
  for_each_item("viscolb::lb::set_repayment", size_of(regions_), SetRepayment{regions_.data(), fixed});
}

template <class Real, int D>
std::vector<WallPush> WallLinks<Real, D>::pushes(const Streams<Real, D>& streams, const Owner* owners) const {
  return collect<WallPush>(
      "viscolb::lb::wall_force", size_of(links_),
      MomentumExchange<Real, D>{layout_, {streams, link_shifts<D>(layout_)}, links_.data(), owners});
}

template class WallLinks<double, 2>;
template class WallLinks<double, 3>;
template class WallLinks<float, 2>;
template class WallLinks<float, 3>;

}  // namespace viscolb::detail
