// Sets a solver up.
#include <algorithm>
#include <viscolb/particles/detail/validation.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/footprint.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/simulation/detail/solver_readings.hpp>
#include <viscolb/simulation/detail/solver_state.hpp>
#include <viscolb/simulation/detail/solver_steady.hpp>
#include <viscolb/simulation/detail/solver_step.hpp>
#include <viscolb/simulation/detail/solver_traffic.hpp>

namespace viscolb::detail {
namespace {

/// Over the solvent's viscosity. Discs begin to turn unstable at 3. Fading costs some accuracy at high Wi.
constexpr double most_polymer_without_fading = 2.5;

ParticleOptions particle_options(const Settings& settings, const AddedViscosity& added) {
  ContactLaw contacts{settings.contacts, zero_shear_viscosity(settings.fluid), settings.domain.dimensions,
                      solvent_law(settings.fluid)};
  // It could never part them.
  if (settings.frozen) contacts.options.repulsion_range = 0;
  const std::size_t stresses = settings.fluid.modes.size() + (added.viscosity > 0 ? 1 : 0);
  Surface::Layer layer = fits_surfaces(settings) ? Surface::Layer::fitted : Surface::Layer::handed_over;
  if (settings.fluid.modes.empty()) layer = Surface::Layer::none;
  return {settings.scheme.surfaces,
          contacts,
          settings.fluid.inertia,
          layer,
          settings.scheme.wall_stress,
          stresses,
          needs_zz(settings.fluid.modes),
          has_moving_particles(settings),
          has_traveling_spheres(settings),
          settings.frozen,
          polymer_viscosity(settings.fluid) > most_polymer_without_fading * settings.fluid.solvent_viscosity,
          settings.feeds.empty() ? BodyList{} : make_bodies(kinds_of_particles(settings), settings.domain)};
}

PolymerOptions polymer_options(const Settings& settings, const AddedViscosity& added) {
  const Scheme& scheme = settings.scheme;

  return {settings.fluid.modes,   scheme.formulation,          scheme.advection,
          scheme.wall_stress,     has_particles(settings),     fits_surfaces(settings),
          is_multistep(settings), solvent_law(settings.fluid), added};
}

std::vector<Inflow> make_inflows(const Settings& settings, const CellMap& map) {
  std::vector<Inflow> inflows;
  const FlowCurve viscosity = flow_curve(settings.fluid);
  for (std::size_t i = 0; i < settings.openings.inlets.size(); ++i) {
    inflows.push_back(make_inflow(map, static_cast<int>(i), viscosity));
  }
  return inflows;
}

Vec3 total_counterforce(const Settings& settings) {
  Vec3 total{};
  for (const Particle& particle : settings.particles) total += particle.force;
  return counterforce_of(total, settings);
}

bool has_unsteady_boundaries(const Settings& settings, const std::vector<Inflow>& inflows) {
  return std::any_of(settings.walls.begin(), settings.walls.end(),
                     [](const Wall& wall) { return wall.unsteady_velocity != nullptr; }) ||
         std::any_of(inflows.begin(), inflows.end(), [](const Inflow& inflow) { return inflow.is_unsteady; });
}

void require_path(const HeldFlowRate& held, const Regions& regions) {
  bool has_path = false;
  for (int region = 0; region < regions.count(); ++region)
    has_path = has_path || regions.winds_around(region, held.axis);
  require(has_path || held.flow_rate == 0,
          "the flow rate along {0} cannot be held: the fluid has no path through the walls from one {0} face to the "
          "other, so the permeability is 0",
          "xyz"[held.axis]);
}

void require_clear_planes(const CellMap& map) {
  const Layout& layout = map.layout();
  if (!layout.domain.is_sheared() || map.walls().empty()) return;
  for_each_cell(layout.owned, [&](const Cell& cell) {
    if (map.is_fluid(cell) || std::min(cell[1], layout.domain.cells[1] - 1 - cell[1]) >= wall_clearance_of_planes)
      return;
    throw InputError(
        fmt::format("wall '{}' lies across or beside the faces y_min and y_max, where domain.shear_rate slides the "
                    "images past each "
                    "other: keep it {} cells clear of them, or shear the fluid between moving walls",
                    map.walls().at(map.owners()[layout.index(cell)] - 1).name, wall_clearance_of_planes));
  });
}

void require_straight_walls(const CellMap& map, int axis) {
  const Layout& layout = map.layout();
  const Cell along = face_normal(axis, 1);
  for_each_cell(layout.owned, [&](const Cell& cell) {
    if (!layout.domain.box().contains(cell + along)) return;
    const Owner here = map.owners()[layout.index(cell)];
    const Owner next = map.owners()[layout.index(cell + along)];
    bool is_straight = here == next;
    for (int face = 0; face < 2 * layout.domain.dimensions && is_straight && here == fluid; ++face) {
      const Cell aside = face_normal(face / 2, face % 2);
      if (face / 2 == axis || map.is_fluid(cell + aside) || !layout.owned.contains(cell + along)) continue;
      is_straight = !map.is_fluid(cell + along + aside) &&
                    std::abs(map.fraction_in_fluid(cell, aside) - map.fraction_in_fluid(cell + along, aside)) < 1e-4;
    }
    require(is_straight,
            "the domain can follow a particle along {} only if the walls run straight along it, and at cell ({}, {}, "
            "{}) they do not",
            "xyz"[axis], cell[0], cell[1], cell[2]);
  });
}

}  // namespace

template <class Real, int D>
Solver<Real, D>::Solver(const Settings& settings, const CellMap& map, const std::vector<Inflow>& inflows)
    : settings_(settings),
      added_(added_viscosity_of(settings)),
      partition_(map.partition()),
      layout_(map.layout()),
      outside_(map.outside()),
      owners_(to_device("viscolb::geometry::cell_map", map.owners())),
      amplitudes_(map, inflows),
      lattice_(map, inflows, solvent_law(settings.fluid), added_.viscosity, settings.fluid.inertia,
               has_particles(settings) && settings.scheme.surfaces == Surfaces::interpolated),
      rims_(rim_areas(map)),
      clock_(settings.scheme),
      shear_(settings),
      counterforce_(total_counterforce(settings)),
      has_unsteady_boundaries_(has_unsteady_boundaries(settings, inflows)),
      first_fluid_cells_(map.fluid_cells()) {
  const WallPatches patches = has_particles(settings) || fits_surfaces(settings) ? WallPatches(map) : WallPatches();
  if (has_particles(settings) || !settings.fluid.modes.empty())
    walls_ = WallLayer::of(map, patches, fits_surfaces(settings));
  update_drive();
  set_boundary_time(0);
  if (settings.held_flow_rate) require_path(*settings.held_flow_rate, map.regions());
  if (settings.held_flow_rate || settings.pressure_gradient != Vec3{}) displacements_ = find_displacements(map);
  if (has_particles(settings)) {
    require_clear_of_walls(settings.particles, map);
    particles_.emplace(make_bodies(settings.particles, settings.domain), particle_options(settings, added_), map,
                       walls_, owners_);
    first_fluid_cells_ = totals().fluid_cells;
  }
  if (has_force_field(settings)) external_force_ = Field<Real>("viscolb::simulation::external_force", layout_, D);
  if (settings.force_field) upload_vectors<Real, D>(layout_, settings.force_field, external_force_.ref());
  if (!settings.fluid.modes.empty()) {
    polymer_.emplace(map, patches, walls_, inflows, polymer_options(settings, added_), owners_.data());
    show_particles_to_polymer();
    polymer_->start_markers();
  }
  update_forces();
  if (needs_velocity_field(settings)) earlier_velocity_ = Field<Real>("viscolb::simulation::velocity", layout_, D);
  if (settings.held_flow_rate) control_.emplace(*settings.held_flow_rate, map);
  if (needs_galilean_invariance(settings)) drift_.emplace(settings);
  const VectorField mean_flow = [&](const Vec3& position) { return settings.domain.mean_flow(position); };
  lattice_.initialize(
      settings.initial_velocity || !settings.domain.is_sheared() ? settings.initial_velocity : mean_flow, forcing());
  if (particles_ && (!settings.feeds.empty() || !settings.openings.outlets.empty())) traffic_.emplace(settings, *this);
  for (int axis = 0; axis < D && settings.following; ++axis) {
    if (settings.following->axes[axis]) shifts_.emplace_back(layout_, partition_, axis);
  }
}

std::unique_ptr<Engine> make_engine(const Settings& settings, const Communicator& communicator) {
  const ProfilingRegion region("viscolb::set_up");
  const Scheme& scheme = settings.scheme;
  const CellMap map(Partition(settings.domain, communicator, scheme.decomposition), row_alignment(scheme.precision),
                    settings.walls, settings.openings, scheme.surfaces);
  require_clear_planes(map);
  for (int axis = 0; axis < 3 && settings.following; ++axis) {
    if (settings.following->axes[axis]) require_straight_walls(map, axis);
  }
  const std::vector<Inflow> inflows = make_inflows(settings, map);
  const auto make = [&](auto real) -> std::unique_ptr<Engine> {
    if (settings.domain.dimensions == 2) return std::make_unique<Solver<decltype(real), 2>>(settings, map, inflows);
    return std::make_unique<Solver<decltype(real), 3>>(settings, map, inflows);
  };
  return scheme.precision == Precision::single_precision ? make(float{}) : make(double{});
}

}  // namespace viscolb::detail
