#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/rim.hpp>
#include <viscolb/lb/detail/open_links.hpp>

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
  /// What each part of a developed profile adds to it.
  std::vector<std::vector<double>> part_values = {};
  std::vector<OpenLink> outlets = {};

  void add(const Cell& ghost, int i) {
    const Layout& layout = map.layout();
    const Cell c = S::velocity(i);
    const Cell cell = ghost + c;
    if (!layout.owned.contains(cell) || !map.is_fluid(cell) || !map.is_open(cell, -c)) return;

    const Continuation beyond = map.continuation(ghost);
    if (beyond.inlet != Continuation::none) {
      const bool is_developed = !inflows[beyond.inlet].parts.empty();
      inlet_values.push_back(is_developed ? nullptr : given_value(beyond, cell, i));
      part_values.push_back(values_of_parts(beyond, cell, i));
      inlets.push_back({layout.index(cell), layout.index(ghost), i, S::opposite(i), beyond.inlet, 0});
    } else if (beyond.outlet != Continuation::none) {
      // Where a wall is in the way, the cell's own population stands in for its neighbour's.
      const Cell source = map.is_fluid(cell + beyond.inwards) ? cell + beyond.inwards : cell + c;
      outlets.push_back(
          {layout.index(cell), layout.index(source), i, i, static_cast<int>(inflows.size()) + beyond.outlet, 3});
    } else {
      mirrors.push_back(
          {layout.index(cell), i, layout.domain.nearest_cell(beyond.point), S::direction_of(beyond.mirrored(c))});
    }
  }

  /// The link across the face also carries what a given profile has on the cell's rim.
  std::function<double(double)> given_value(const Continuation& beyond, const Cell& cell, int i) const {
    const Inlet& inlet = map.outside().openings().inlets[beyond.inlet];
    const Vec3 c = convert<double, 3>(S::velocity(i));
    std::vector<std::pair<Vec3, double>> areas{{map.layout().domain.center(cell) - 0.5 * c, 6 * S::weight(i)}};
    if (S::velocity(i) == -normal_of(inlet.face)) {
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

  /// On the rim, only the part of a wall that slides there has any speed.
  std::vector<double> values_of_parts(const Continuation& beyond, const Cell& cell, int i) const {
    const Face face = map.outside().openings().inlets[beyond.inlet].face;
    const Vec3 c = convert<double, 3>(S::velocity(i));
    std::vector<double> values;
    for (const Inflow::Part& part : inflows[beyond.inlet].parts) {
      values.push_back(6 * S::weight(i) *
                       dot(c, beyond.mirrored(part.velocity(map.layout().domain.center(cell) - 0.5 * c))));
      if (part.wall == fluid || S::velocity(i) != -normal_of(face)) continue;
      for (const RimPiece& piece : rim_of(map, cell, face)) {
        if (piece.wall.wall == part.wall)
          values.back() += piece.area * (piece.wall.velocity_at ? 1 : dot(c, piece.wall.velocity));
      }
    }
    return values;
  }

  /// What the links of a part carry too much or too little is made up in the shape of the first.
  void meet_flow_rate(int inlet) {
    const auto parts = std::make_shared<const std::vector<Inflow::Part>>(inflows[inlet].parts);
    std::vector<double> carried;
    for (std::size_t part = 0; part < parts->size(); ++part) {
      std::vector<double> values;
      for (std::size_t i = 0; i < inlets.size(); ++i) {
        if (inlets[i].opening == inlet) values.push_back(part_values[i][part]);
      }
      // Sorted, so that the sum does not depend on the ranks.
      values = gather(map.communicator(), values);
      std::sort(values.begin(), values.end());
      carried.push_back(std::accumulate(values.begin(), values.end(), 0.0));
    }
    for (std::size_t i = 0; i < inlets.size(); ++i) {
      if (inlets[i].opening != inlet || parts->empty()) continue;
      std::vector<double> values = part_values[i];
      const double share = values[0] / carried[0];
      for (std::size_t part = 0; part < values.size(); ++part)
        values[part] += share * ((*parts)[part].flow_rate - carried[part]);
      inlet_values[i] = [parts, values](double time) {
        double volume = 0;
        for (std::size_t part = 0; part < values.size(); ++part)
          volume += value_of((*parts)[part].factor, time) * values[part];
        return volume;
      };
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
    : layout_(map.layout()),
      opening_count_(inflows.size() + map.outside().openings().outlets.size()),
      rims_(map),
      balance_(map) {
  LinkFinder<D> found{map, inflows};
  for (const Cell& ghost : map.ghosts()) {
    for (int i = 1; i < Stencil<D>::size; ++i) found.add(ghost, i);
  }
  for (std::size_t inlet = 0; inlet < inflows.size(); ++inlet) found.meet_flow_rate(static_cast<int>(inlet));
  for (std::size_t i = 0; i < found.inlets.size(); ++i) {
    OpenLink& link = found.inlets[i];
    const bool is_unsteady = inflows[link.opening].is_unsteady;
    link.value = found.inlet_values[i](0);
    require(std::abs(link.value) < 1, "the speed of inlet '{}' must be below one cell a step",
            map.outside().openings().inlets[link.opening].name);
    if (is_unsteady) unsteady_inlets_.add(i, found.inlet_values[i]);
    balance_.add_inflow(map, layout_.cell(link.cell), link.opening, link.value,
                        is_unsteady ? found.inlet_values[i] : nullptr);
  }
  balance_.require_possible(map);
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
