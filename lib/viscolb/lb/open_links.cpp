#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/regions.hpp>
#include <viscolb/geometry/rim.hpp>
#include <viscolb/lb/open_links.hpp>

namespace viscolb::detail {
namespace {

enum class Kind { inlet, outlet };

template <class Real, int D>
struct Enter {
  LinkTraffic<Real, D> traffic;
  const OpenLink* links;
  const double* amplitudes;
  Kind kind;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const OpenLink link = links[item];
    double added = amplitudes[link.opening] * link.value;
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

/// The population that `cell` receives along `direction` is what `source` sent along `source_direction`.
struct MirrorLink {
  Index cell;
  int direction;
  Cell source;
  int source_direction;
};

/// Finds the links on the host.
template <int D>
struct LinkFinder {
  using S = Stencil<D>;

  const CellMap& map;
  const std::vector<Inflow>& inflows;
  std::vector<MirrorLink> mirrors = {};
  std::vector<OpenLink> inlets = {};
  /// The value of each of those at some time.
  std::vector<std::function<double(double)>> inlet_values = {};
  std::vector<OpenLink> outlets = {};

  void add(const Cell& ghost, int i) {
    const Layout& layout = map.layout();
    const Cell c = S::velocity(i);
    const Cell cell = ghost + c;
    if (!layout.owned.contains(cell) || !map.is_fluid(cell) || !map.is_open(cell, -c)) return;

    const Continuation beyond = map.continuation(ghost);
    if (beyond.inlet != Continuation::none) {
      inlet_values.push_back(inlet_value(beyond, cell, i));
      inlets.push_back(
          {layout.index(cell), layout.index(ghost), i, S::opposite(i), beyond.inlet, inlet_values.back()(0)});
    } else if (beyond.outlet != Continuation::none) {
      // Where a wall is in the way, the cell's own population stands in for its neighbour's.
      const Cell source = map.is_fluid(cell + beyond.inwards) ? cell + beyond.inwards : cell + c;
      outlets.push_back({layout.index(cell), layout.index(source), i, i,
                         static_cast<int>(inflows.size()) + beyond.outlet,
                         3 * map.outside().openings().outlets[beyond.outlet].pressure});
    } else {
      mirrors.push_back(
          {layout.index(cell), i, layout.domain.nearest_cell(beyond.point), S::direction_of(beyond.mirrored(c))});
    }
  }

  /// The link across the face also carries what a given profile has on the cell's rim.
  std::function<double(double)> inlet_value(const Continuation& beyond, const Cell& cell, int i) const {
    const Inlet& inlet = map.outside().openings().inlets[beyond.inlet];
    const Vec3 c = convert<double, 3>(S::velocity(i));
    std::vector<std::pair<Vec3, double>> areas{{map.layout().domain.center(cell) - 0.5 * c, 6 * S::weight(i)}};
    if (!inlet.flow_rate && S::velocity(i) == -normal_of(inlet.face)) {
      for (const RimPiece& piece : rim_of(map, cell, inlet.face)) areas.emplace_back(piece.point, piece.area);
    }
    return [=, velocity_at = inflows[beyond.inlet].velocity, name = inlet.name](double time) {
      double volume = 0;
      for (const auto& [point, area] : areas) {
        const Vec3 velocity = velocity_at(point, time);
        require(norm(velocity) < 1, "the speed of inlet '{}' at ({}, {}, {}) must be below one cell a step, not {:.3g}",
                name, point[0], point[1], point[2], norm(velocity));
        volume += area * dot(c, beyond.mirrored(velocity));
      }
      return volume;
    };
  }

  void meet_flow_rate(int inlet, double wanted) {
    std::vector<double> values;
    for (const OpenLink& link : inlets) {
      if (link.opening == inlet) values.push_back(link.value);
    }
    // Sorted, so that the sum does not depend on the ranks.
    values = gather(map.communicator(), values);
    std::sort(values.begin(), values.end());
    const double carried = std::accumulate(values.begin(), values.end(), 0.0);
    for (OpenLink& link : inlets) {
      if (link.opening == inlet && carried != 0) link.value *= wanted / carried;
    }
  }

  /// What the openings of one region carry.
  struct Balance {
    int region;
    double net = 0;
    double gross = 0;
    bool has_outlet = false;
  };

  /// Without an outlet, the inlets of a body of fluid must take out what they put in.
  void require_way_out(double time) const {
    const Regions& regions = map.regions();
    const auto region_of = [&](const OpenLink& link) { return regions.of(map.layout().cell(link.cell)); };
    std::map<int, Balance> mine;
    const auto balance_of = [&](const OpenLink& link) -> Balance& {
      return mine.try_emplace(region_of(link), Balance{region_of(link)}).first->second;
    };
    for (std::size_t i = 0; i < inlets.size(); ++i) {
      const double value = inflows[inlets[i].opening].is_unsteady ? inlet_values[i](time) : inlets[i].value;
      balance_of(inlets[i]).net += value;
      balance_of(inlets[i]).gross += std::abs(value);
    }
    for (const OpenLink& link : outlets) balance_of(link).has_outlet = true;

    std::vector<Balance> parts;
    parts.reserve(mine.size());
    for (const auto& entry : mine) parts.push_back(entry.second);
    std::vector<Balance> all(regions.count());
    for (const Balance& part : gather(map.communicator(), parts)) {
      Balance& sum = all[part.region];
      sum = {part.region, sum.net + part.net, sum.gross + part.gross, sum.has_outlet || part.has_outlet};
    }

    constexpr double round_off = 1e-9;
    for (const OpenLink& link : inlets) {
      const Balance& balance = all[region_of(link)];
      if (balance.has_outlet || std::abs(balance.net) <= round_off * balance.gross) continue;
      const Cell cell = map.layout().cell(link.cell);
      throw InputError(fmt::format("inlet '{}' has no path to an outlet from cell ({}, {}, {})",
                                   map.outside().openings().inlets[link.opening].name, cell[0], cell[1], cell[2]));
    }
  }
};

template <class Real, int D>
Halo mirror_halo(const CellMap& map, const std::vector<MirrorLink>& links, const Streams<Real, D>& streams) {
  std::vector<HaloNeed> needs;
  needs.reserve(links.size());
  for (const MirrorLink& link : links) {
    needs.push_back({streams.offset(link.direction) + link.cell, link.source, link.source_direction});
  }
  return {map.partition(), needs, [&](const Cell& source, int direction) {
            return streams.offset(direction) + map.layout().index(source + Stencil<D>::velocity(direction));
          }};
}

}  // namespace

template <class Real, int D>
OpenLinks<Real, D>::OpenLinks(const CellMap& map, const std::vector<Inflow>& inflows, const FieldRef<Real>& populations)
    : layout_(map.layout()), opening_count_(inflows.size() + map.outside().openings().outlets.size()), rims_(map) {
  LinkFinder<D> found{map, inflows};
  for (const Cell& ghost : map.ghosts()) {
    for (int i = 1; i < Stencil<D>::size; ++i) found.add(ghost, i);
  }
  for (std::size_t inlet = 0; inlet < inflows.size(); ++inlet) {
    if (inflows[inlet].flow_rate) found.meet_flow_rate(static_cast<int>(inlet), *inflows[inlet].flow_rate);
  }
  if (!inflows.empty()) found.require_way_out(0);
  // An unsteady inlet may start from rest.
  if (std::any_of(inflows.begin(), inflows.end(), [](const Inflow& inflow) { return inflow.is_unsteady; })) {
    found.require_way_out(1);
  }
  for (std::size_t i = 0; i < found.inlets.size(); ++i) {
    if (inflows[found.inlets[i].opening].is_unsteady) unsteady_inlets_.add(i, found.inlet_values[i]);
  }
  for (int parity = 0; parity < 2 && !map.outside().openings().symmetry_planes.empty(); ++parity) {
    mirrors_[parity] = mirror_halo(map, found.mirrors, Streams<Real, D>::before_step(parity, populations, layout_));
  }
  inlets_ = to_device("viscolb::lb::inlet_links", found.inlets);
  outlets_ = to_device("viscolb::lb::outlet_links", found.outlets);
}

template <class Real, int D>
void OpenLinks<Real, D>::apply(const Streams<Real, D>& streams, Index step, const Amplitudes& amplitudes) const {
  const auto enter = [&](const char* label, const Array<OpenLink>& links, Kind kind) {
    if (size_of(links) == 0) return;
    for_each_item(label, size_of(links),
                  Enter<Real, D>{{streams, link_shifts<D>(layout_)}, links.data(), amplitudes.of_openings(), kind});
  };
  // In a corner, an outlet copies what the other two have written.
  mirrors_[static_cast<int>(step % 2)].fill(FieldRef<Real>{streams.data, 0}, 1);
  enter("viscolb::lb::inlet", inlets_, Kind::inlet);
  rims_.apply(streams, amplitudes);
  enter("viscolb::lb::outlet", outlets_, Kind::outlet);
}

template <class Real, int D>
std::vector<double> OpenLinks<Real, D>::intakes(const Streams<Real, D>& streams, const Amplitudes& amplitudes) const {
  std::vector<double> volumes(opening_count_);
  for (const Array<OpenLink>& links : {inlets_, outlets_}) {
    const MeasureIntake<Real, D> measure{{streams, link_shifts<D>(layout_)}, links.data()};
    for (const Intake& intake : collect<Intake>("viscolb::lb::intake", size_of(links), measure)) {
      volumes[intake.opening] += intake.volume;
    }
  }
  rims_.add_to(volumes, amplitudes);
  return volumes;
}

template class OpenLinks<double, 2>;
template class OpenLinks<double, 3>;
template class OpenLinks<float, 2>;
template class OpenLinks<float, 3>;

}  // namespace viscolb::detail
