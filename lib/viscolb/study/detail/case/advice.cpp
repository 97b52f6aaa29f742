#include <fmt/format.h>

#include <viscolb/geometry/detail/outside.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/case/advice.hpp>
#include <viscolb/study/detail/case/scales.hpp>

namespace viscolb::detail::study {
namespace {

/// The cell Reynolds number with the mean speed. A channel diverges at twice this.
constexpr double highest_cell_reynolds = 5;
constexpr double highest_safe_speed = 0.1;

double viscosity_on_lattice(const Plan& plan) {
  return solvent_viscosity_at(plan.settings.fluid, wall_shear_rate(plan.scales.speed, plan.scales.length)) +
         added_viscosity_of(plan.settings).viscosity;
}

std::optional<std::string> too_coarse(const Plan& plan) {
  const Fluid& material = plan.settings.fluid;
  const double cell_reynolds = plan.scales.speed / viscosity_on_lattice(plan);
  if (!material.inertia || !exceeds(cell_reynolds, highest_cell_reynolds)) return {};
  const double refinement = cell_reynolds / highest_cell_reynolds;
  return fmt::format(
      "the grid is too coarse for this flow: a cell has a Reynolds number of {:.3g}, and carries about {:g}. {}",
      cell_reynolds, highest_cell_reynolds,
      plan.units.is_si
          ? fmt::format("Use a domain.cell_size of {:.3g} m or less", plan.units.length / refinement)
          : fmt::format("Use {:.3g} times the cells along each axis, and that much more viscosity", refinement));
}

std::optional<std::string> too_fast(const Plan& plan) {
  if (!exceeds(plan.scales.speed, highest_safe_speed)) return {};
  return fmt::format("the driving suggests {:.2g} cells a step, where {:g} is safe. {}", plan.scales.speed,
                     highest_safe_speed,
                     plan.units.is_si ? fmt::format("Use a units.time_step of {:.3g} s or less",
                                                    plan.units.time * highest_safe_speed / plan.scales.speed)
                                      : "Lower the driving, and lengthen the times alike");
}

bool has_unchecked_force(const Settings& settings) {
  Vec3 total{};
  double gross = 0;
  for (const Particle& particle : settings.particles) {
    total += particle.force;
    gross += norm(particle.force);
    if (particle.translation != Motion::free) return false;
  }
  const auto mirrors = static_cast<Index>(settings.openings.symmetry_planes.size());
  const bool is_free_box =
      settings.walls.empty() &&
      Index{2} * (settings.domain.dimensions - settings.domain.images().periodic_axes()) == mirrors;
  const Vec3 on_fluid = settings.force_modulation ? Vec3{} : settings.body_force;
  for (int axis = 0; axis < settings.domain.dimensions && is_free_box; ++axis) {
    if (!settings.domain.periodic[axis] || (settings.held_flow_rate && settings.held_flow_rate->axis == axis)) continue;
    const auto cells = static_cast<double>(settings.domain.box().size());
    const double net =
        (settings.counterforce ? 0 : total[axis]) + cells * (on_fluid[axis] - settings.pressure_gradient[axis]);
    if (std::abs(net) > 1e-9 * gross) return true;
  }
  return false;
}

const char* const unchecked_force =
    "a net force acts along a periodic axis, and no wall holds the fluid back, so all of it speeds up without end. "
    "force.counterforce = true balances the forces on particles; a force on the fluid needs a wall";

/// An opening's true area, over that of the whole cells that it opens.
double true_area_share(const Settings& settings, const Inlet& inlet, const Shape& region) {
  constexpr int samples = 10;
  const Domain& domain = settings.domain;
  Cell counts{samples, samples, domain.dimensions == 3 ? samples : 1};
  counts[axis_of(inlet.face)] = 1;
  double area = 0;
  double cells = 0;
  for (const Cell& cell : cells_at_opening(settings, inlet.face, {})) {
    const Vec3 center = center_of_face(domain, cell, inlet.face);
    cells += region.contains(center) ? 1 : 0;
    for_each_cell({{}, counts}, [&](const Cell& at) {
      Vec3 point = center;
      for (int axis = 0; axis < 3; ++axis) point[axis] += (at[axis] + 0.5) / counts[axis] - 0.5;
      area += region.contains(point) ? 1 : 0;
    });
  }
  return cells > 0 ? area / static_cast<double>(Box{{}, counts}.size()) / cells : 1;
}

void note_openings(const Plan& plan, std::vector<std::string>& notes) {
  const Settings& settings = plan.settings;
  for (const Inlet& inlet : settings.openings.inlets) {
    const double share = inlet.region && !inlet.flow_rate ? true_area_share(settings, inlet, *inlet.region) : 1;
    if (std::abs(share - 1) <= 0.01) continue;
    notes.push_back(
        fmt::format("inlet '{}' opens whole cells, which have {:.3g} times the area of its region: give its flow_rate, "
                    "or put the region's edges on the cells'",
                    inlet.name, 1 / share));
  }
  const Vec3 force = settings.body_force - settings.pressure_gradient;
  for (const Outlet& outlet : settings.openings.outlets) {
    bool is_upright = false;
    for (int axis = 0; axis < 3; ++axis)
      is_upright = is_upright || (force[axis] != 0 && axis != axis_of(outlet.face) && !settings.domain.periodic[axis]);
    if (!is_upright) continue;
    notes.push_back(
        fmt::format("a force acts along outlet '{}', whose pressure is uniform and cannot bear it, so fluid flows out "
                    "at one edge and in at the other. "
                    "The weight of the fluid itself can be left out",
                    outlet.name));
  }
}

}  // namespace

std::vector<std::string> notes_on_limits(const Plan& plan, double reynolds) {
  constexpr double min_safe_viscosity = 0.002;
  const Fluid& material = plan.settings.fluid;
  std::vector<std::string> notes;
  for (const std::optional<std::string>& limit : {too_coarse(plan), too_fast(plan)}) {
    if (limit) notes.push_back(*limit + ", or the run may diverge");
  }
  if (notes.empty() && viscosity_on_lattice(plan) < min_safe_viscosity && material.inertia && !material.modes.empty()) {
    notes.push_back(
        fmt::format("the solvent's lattice viscosity is only {:.2g}, and the run may diverge: use smaller cells",
                    viscosity_on_lattice(plan)));
  }
  if (!material.inertia && exceeds(reynolds, 1))
    notes.push_back(fmt::format("Re is about {:.2g}, and the convective term is dropped: see fluid.inertia", reynolds));
  if (has_unchecked_force(plan.settings)) notes.emplace_back(unchecked_force);
  if (!material.inertia && needs_galilean_invariance(plan.settings))
    notes.emplace_back("without fluid.inertia, a particle in a sheared domain behaves differently at each height");
  note_openings(plan, notes);
  return notes;
}

std::optional<std::string> note_on_speed(const Plan& plan, double reynolds, double rms_speed) {
  const double guess = plan.scales.speed;
  const double true_reynolds = guess > 0 ? reynolds * rms_speed / guess : 0;
  if (plan.settings.fluid.inertia || reynolds > 1 || true_reynolds <= 1) return {};
  return fmt::format(
      "the flow is {:.2g} times as fast as was guessed, so Re is about {:.2g}, and the convective term was dropped: "
      "give units.speed, or fluid.inertia = true",
      rms_speed / guess, true_reynolds);
}

std::string remedy_for_divergence(const Plan& plan) {
  const Settings& settings = plan.settings;
  if (has_unchecked_force(settings)) return unchecked_force;
  for (const std::optional<std::string>& limit : {too_fast(plan), too_coarse(plan)}) {
    if (limit) return *limit;
  }
  const Scheme& scheme = settings.scheme;
  const std::string shorter_step = plan.units.is_si ? fmt::format("a units.time_step of {:.3g} s", plan.units.time / 2)
                                                    : "half the driving and twice the times";
  const std::string finer_grid =
      plan.units.is_si ? fmt::format("a domain.cell_size of {:.3g} m", plan.units.length / 2) : "more cells";
  if (settings.fluid.modes.empty()) {
    return fmt::format("somewhere the flow is much faster than the {:.3g}{} that was guessed. Try {}, or {}",
                       plan.scales.speed * plan.units.speed(), plan.units.is_si ? " m/s" : " cells a step",
                       plan.units.is_si ? "the speed in the narrowest place as units.speed" : shorter_step, finer_grid);
  }
  if (scheme.stress_interval || scheme.advection != Advection::limited ||
      scheme.formulation != Formulation::square_root)
    return "the defaults of scheme.stress_interval, scheme.advection and scheme.formulation are more stable than these";
  return fmt::format("at Wi = {:.3g} the stress has outgrown the step or the grid. Try {}, or {}",
                     plan.scales.weissenberg, shorter_step, finer_grid);
}

}  // namespace viscolb::detail::study
