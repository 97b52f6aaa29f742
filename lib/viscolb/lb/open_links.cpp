#include <cmath>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/regions.hpp>
#include <viscolb/lb/open_links.hpp>

namespace viscolb::detail {
namespace {

enum class Kind { mirror, inlet, outlet };

template <class Real, int D>
struct Enter {
  LinkTraffic<Real, D> traffic;
  const OpenLink* links;
  const double* amplitudes;
  Kind kind;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const OpenLink link = links[item];
    double added = kind == Kind::mirror ? 0 : amplitudes[link.opening] * link.value;
    if (kind == Kind::outlet) {
      double density = 0;
      for (int i = 0; i < Stencil<D>::size; ++i) density += traffic.sent(i, link.cell);
      added = 2 * Stencil<D>::weight(link.direction) * (added - density);
    }
    traffic.received(link.direction, link.cell) =
        traffic.received(link.source_direction, link.source) + static_cast<Real>(added);
  }
};

struct Intake {
  int opening;
  double volume;
};

template <class Real, int D>
struct MeasureIntake {
  LinkTraffic<Real, D> traffic;
  const OpenLink* links;

  VISCOLB_INLINE Intake operator()(Index item) const {
    const OpenLink link = links[item];
    return {link.opening, double{traffic.received(link.direction, link.cell)} -
                              double{traffic.sent(Stencil<D>::opposite(link.direction), link.cell)}};
  }
};

/// Finds the links on the host.
template <int D>
struct LinkFinder {
  using S = Stencil<D>;
  const CellMap& map;
  const std::vector<Inflow>& inflows;
  std::vector<OpenLink> mirrors = {};
  std::vector<OpenLink> inlets = {};
  std::vector<OpenLink> outlets = {};

  void add(const Cell& ghost, int i) {
    const Layout& layout = map.layout();
    const Cell c = S::velocity(i);
    const Cell cell = ghost + c;
    if (!layout.owned.contains(cell) || !map.is_fluid(cell)) return;
    const Continuation beyond = map.continuation(ghost);
    if (beyond.inlet != Continuation::none) {
      const Vec3 velocity = inlet_velocity(beyond.inlet, layout.domain.center(cell) - 0.5 * convert<double, 3>(c));
      inlets.push_back({layout.index(cell), layout.index(ghost), i, S::opposite(i), beyond.inlet,
                        6 * S::weight(i) * dot(convert<double, 3>(c), beyond.mirrored(velocity))});
    } else if (beyond.outlet != Continuation::none) {
      // Where a wall is in the way, the cell's own population stands in for its neighbour's.
      const Cell source = map.is_fluid(cell + beyond.inwards) ? cell + beyond.inwards : cell + c;
      outlets.push_back({layout.index(cell), layout.index(source), i, i,
                         static_cast<int>(inflows.size()) + beyond.outlet,
                         3 * map.outside().openings().outlets[beyond.outlet].pressure});
    } else {
      const Cell mirrored = beyond.mirrored(c);
      mirrors.push_back({layout.index(cell), layout.index(map.outside().nearest_cell(beyond.point) + mirrored), i,
                         S::direction_of(mirrored), 0, 0});
    }
  }

  Vec3 inlet_velocity(int inlet, const Vec3& point) const {
    const Vec3 velocity = inflows[inlet].velocity(point);
    require(norm(velocity) < 1, "the speed of inlet '{}' at ({}, {}, {}) must be below one cell a step, not {:.3g}",
            map.outside().openings().inlets[inlet].name, point[0], point[1], point[2], norm(velocity));
    return velocity;
  }

  void meet_flow_rates() {
    std::vector<double> carried(inflows.size());
    for (const OpenLink& link : inlets) carried[link.opening] += link.value;
    for (OpenLink& link : inlets) {
      const std::optional<double>& wanted = inflows[link.opening].flow_rate;
      if (wanted && carried[link.opening] != 0) link.value *= *wanted / carried[link.opening];
    }
  }

  /// Without an outlet, the inlets of a body of fluid must take out what they put in.
  void require_way_out() const {
    if (inlets.empty()) return;
    const Regions regions(map);
    const auto region_of = [&](const OpenLink& link) { return regions.of(map.layout().cell(link.cell)); };
    std::vector<double> net(regions.count());
    std::vector<double> gross(regions.count());
    for (const OpenLink& link : inlets) {
      net[region_of(link)] += link.value;
      gross[region_of(link)] += std::abs(link.value);
    }
    for (const OpenLink& link : outlets) net[region_of(link)] = 0;
    constexpr double round_off = 1e-9;
    for (const OpenLink& link : inlets) {
      if (std::abs(net[region_of(link)]) <= round_off * gross[region_of(link)]) continue;
      const Cell cell = map.layout().cell(link.cell);
      throw InputError(fmt::format("inlet '{}' has no path to an outlet from cell ({}, {}, {})",
                                   map.outside().openings().inlets[link.opening].name, cell[0], cell[1], cell[2]));
    }
  }
};

}  // namespace

template <class Real, int D>
OpenLinks<Real, D>::OpenLinks(const CellMap& map, const std::vector<Inflow>& inflows)
    : layout_(map.layout()), opening_count_(inflows.size() + map.outside().openings().outlets.size()) {
  LinkFinder<D> found{map, inflows};
  for (const Cell& ghost : map.ghosts()) {
    for (int i = 1; i < Stencil<D>::size; ++i) found.add(ghost, i);
  }
  found.meet_flow_rates();
  found.require_way_out();
  mirrors_ = to_device("viscolb::lb::mirror_links", found.mirrors);
  inlets_ = to_device("viscolb::lb::inlet_links", found.inlets);
  outlets_ = to_device("viscolb::lb::outlet_links", found.outlets);
}

template <class Real, int D>
void OpenLinks<Real, D>::apply(const Streams<Real, D>& streams, const double* amplitudes) const {
  if (bytes() == 0) return;
  const LinkTraffic<Real, D> traffic{streams, link_shifts<D>(layout_)};
  const auto enter = [&](const char* label, const Array<OpenLink>& links, Kind kind) {
    for_each_item(label, size_of(links), Enter<Real, D>{traffic, links.data(), amplitudes, kind});
  };
  // In a corner, an outlet copies what the other two have written.
  enter("viscolb::lb::mirror", mirrors_, Kind::mirror);
  enter("viscolb::lb::inlet", inlets_, Kind::inlet);
  enter("viscolb::lb::outlet", outlets_, Kind::outlet);
}

template <class Real, int D>
std::vector<double> OpenLinks<Real, D>::intakes(const Streams<Real, D>& streams) const {
  std::vector<double> volumes(opening_count_);
  for (const Array<OpenLink>& links : {inlets_, outlets_}) {
    const MeasureIntake<Real, D> measure{{streams, link_shifts<D>(layout_)}, links.data()};
    for (const Intake& intake : collect<Intake>("viscolb::lb::intake", size_of(links), measure)) {
      volumes[intake.opening] += intake.volume;
    }
  }
  return volumes;
}

template class OpenLinks<double, 2>;
template class OpenLinks<double, 3>;
template class OpenLinks<float, 2>;
template class OpenLinks<float, 3>;

}  // namespace viscolb::detail
