#include <fmt/format.h>
#include <fmt/ranges.h>

#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/regions.hpp>
#include <viscolb/geometry/detail/volume_balance.hpp>

namespace viscolb::detail {

std::vector<bool> regions_with_openings(const CellMap& map, bool counts_inlets) {
  std::vector<std::uint64_t> counts(map.regions().count());
  for (const Cell& ghost : map.ghosts()) {
    const Continuation beyond = map.continuation(ghost);
    const bool is_open = beyond.outlet != Continuation::none || (counts_inlets && beyond.inlet != Continuation::none);
    if (is_open && map.layout().owned.contains(beyond.cell()) && map.is_fluid(beyond.cell()))
      ++counts[map.regions().of(beyond.cell())];
  }
  add_over_ranks(map.communicator(), counts);
  return {counts.begin(), counts.end()};
}

void VolumeBalance::Flux::add(double volume, bool is_oblique) {
  net += volume;
  gross += std::abs(volume);
  if (!is_oblique) return;
  ++oblique_links;
  top_speed = std::max(top_speed, std::abs(volume));
}

VolumeBalance::VolumeBalance(const CellMap& map)
    : communicator_(map.communicator()),
      dimensions_(map.layout().domain.dimensions),
      first_inlet_(static_cast<int>(map.walls().size()) + 2),
      names_(first_inlet_),
      varies_(first_inlet_) {
  bool has_sources = !map.outside().openings().inlets.empty();
  for (Owner owner = 1; owner + 1 < first_inlet_; ++owner) {
    const Wall& wall = map.walls()[owner - 1];
    names_[owner] = fmt::format("wall '{}'", wall.name);
    varies_[owner] = wall.modulation || wall.unsteady_velocity;
    has_sources = has_sources || map.slides(owner);
  }
  for (const Inlet& inlet : map.outside().openings().inlets) {
    names_.push_back(fmt::format("inlet '{}'", inlet.name));
    varies_.push_back(inlet.modulation || inlet.unsteady_velocity);
  }
  if (!has_sources) return;
  has_outlet_ = regions_with_openings(map, false);

  // The faces of the cells close around the fluid, so a rigid motion of a whole body moves nothing through them.
  for (const Cell& cell : map.cells_near_walls()) {
    for (int face = 0; face < 2 * dimensions_; ++face) {
      const Cell outwards = face_normal(face / 2, face % 2);
      if (map.is_fluid(cell + outwards) || !map.slides(map.owners()[map.layout().index(cell + outwards)])) continue;
      const WallHit hit = map.hit(cell, outwards);
      const Vec3 inwards = -convert<double, 3>(outwards);
      std::function<double(double)> volume_at;
      if (hit.velocity_at) volume_at = [inwards, at = hit.velocity_at](double time) { return dot(inwards, at(time)); };
      add(map, cell, hit.wall, !map.follows_cell_face(cell, outwards), dot(inwards, hit.velocity), volume_at);
    }
  }
}

void VolumeBalance::add_inflow(const CellMap& map, const Cell& cell, int inlet, double volume,
                               std::function<double(double)> volume_at) {
  varies_[first_inlet_ + inlet] = varies_[first_inlet_ + inlet] || volume_at;
  add(map, cell, first_inlet_ + inlet, false, volume, std::move(volume_at));
}

void VolumeBalance::add(const CellMap& map, const Cell& cell, int source, bool is_oblique, double volume,
                        std::function<double(double)> volume_at) {
  const int region = map.regions().of(cell);
  if (has_outlet_[region]) return;
  Flux& flux = steady_.try_emplace({region, source}, Flux{region, source, cell}).first->second;
  if (volume_at) return unsteady_.push_back({{region, source}, is_oblique, std::move(volume_at)});
  flux.add(volume, is_oblique);
}

std::vector<VolumeBalance::Flux> VolumeBalance::fluxes_at(double time) const {
  std::map<std::pair<int, int>, Flux> sums = steady_;
  together(communicator_, [&] {
    for (const UnsteadyLink& link : unsteady_) sums.at(link.flux).add(link.volume_at(time), link.is_oblique);
  });
  std::vector<Flux> fluxes;
  fluxes.reserve(sums.size());
  for (const auto& entry : sums) fluxes.push_back(entry.second);
  sums.clear();
  for (const Flux& part : gather(communicator_, fluxes)) {
    Flux& sum = sums.try_emplace({part.region, part.source}, Flux{part.region, part.source, part.cell}).first->second;
    sum.net += part.net;
    sum.gross += part.gross;
    sum.oblique_links += part.oblique_links;
    sum.top_speed = std::max(sum.top_speed, part.top_speed);
  }
  fluxes.clear();
  for (const auto& entry : sums) fluxes.push_back(entry.second);
  return fluxes;
}

// An inlet's links are what the lattice gets. For a wall, the faces only sample the true surface, and where an oblique
// one ends, each face along its rim may be one too many. The mass correction takes that much back.
double VolumeBalance::uncertainty_of(const Flux& flux) const {
  constexpr double round_off = 1e-9;
  constexpr double sampling_error = 0.02;
  if (flux.source >= first_inlet_) return round_off * flux.gross;
  const double rim = dimensions_ == 3 ? std::sqrt(flux.oblique_links) : 1;
  return sampling_error * flux.gross + 1.5 * rim * flux.top_speed;
}

void VolumeBalance::require_balance(const std::vector<Flux>& fluxes, const std::function<double(int)>& factor_of,
                                    double slack, const std::string& when) const {
  constexpr double noise = 1e-14;
  for (auto first = fluxes.begin(), end = first; first != fluxes.end(); first = end) {
    double net = 0;
    double allowed = noise;
    std::vector<std::string> movers;
    for (; end != fluxes.end() && end->region == first->region; ++end) {
      const double factor = factor_of(end->source);
      net += factor * end->net;
      allowed += std::abs(factor) * uncertainty_of(*end) + slack * end->gross;
      if (std::abs(end->net) > uncertainty_of(*end) + noise) movers.push_back(names_[end->source]);
    }
    if (std::abs(net) <= allowed) continue;
    const Cell& cell = first->cell;
    throw InputError(
        fmt::format("{} {} no path to an outlet from cell ({}, {}, {}): {}a net flow goes {} a closed volume, which an "
                    "incompressible fluid cannot have. {}",
                    fmt::join(movers, " and "), movers.size() == 1 ? "has" : "have", cell[0], cell[1], cell[2], when,
                    net > 0 ? "into" : "out of",
                    first->source < first_inlet_ ? "Let the wall's velocity lie along its surface, or add an outlet"
                                                 : "Add an outlet, or let the inlets balance"));
  }
}

void VolumeBalance::require_possible(const CellMap& map) {
  if (has_outlet_.empty()) return;
  // An unsteady source may start from rest.
  for (const double time : {0, 1}) {
    const std::vector<Flux> fluxes = fluxes_at(time);
    // The modulations of several sources may still balance them.
    std::vector<int> movers(map.regions().count());
    std::vector<bool> is_modulated(movers.size());
    for (const Flux& flux : fluxes) {
      needs_watching_ = needs_watching_ || varies_[flux.source];
      if (std::abs(flux.net) <= uncertainty_of(flux)) continue;
      ++movers[flux.region];
      is_modulated[flux.region] = is_modulated[flux.region] || varies_[flux.source];
    }
    std::vector<Flux> certain;
    std::copy_if(fluxes.begin(), fluxes.end(), std::back_inserter(certain),
                 [&](const Flux& flux) { return movers[flux.region] == 1 || !is_modulated[flux.region]; });
    require_balance(
        certain, [](int /*source*/) { return 1.0; }, 0, "");
  }
}

void VolumeBalance::check(double time, const Amplitudes& amplitudes) const {
  constexpr double slack = 0.01;
  if (!needs_watching_) return;
  require_balance(
      fluxes_at(time), [&](int source) { return amplitudes.of_wall(source); }, slack,
      fmt::format("at step {:.0f} ", time));
}

}  // namespace viscolb::detail
