#include <algorithm>
#include <cmath>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/footprint.hpp>
#include <viscolb/simulation/detail/rheology.hpp>

namespace viscolb::detail {
namespace {

/// A solvent that thins is thinnest at corners, where the rate is some times that at a wall.
double least_solvent_viscosity(const Fluid& material, double shear_rate) {
  return solvent_viscosity_at(material, 4 * shear_rate);
}

/// The lattice's viscosity with which an interval of so many steps is stable.
double viscosity_to_bear(double stress, double interval) { return interval * stress / max_stiffness_per_interval; }

// Where the polymer thins, it is about the slope of the flow curve. There the lattice's error in a channel cancels
// that of the polymer's wider stencil.
double least_lattice_viscosity(const Fluid& material, double thinned_polymer) {
  return std::min(min_lattice_share * polymer_viscosity(material), thinned_polymer / 4);
}

/// The most that is added for the sake of longer steps.
double affordable_lattice_viscosity(const Fluid& material, double thinned_polymer) {
  constexpr double share = 0.05;
  return std::max(least_lattice_viscosity(material, thinned_polymer), share * thinned_polymer);
}

}  // namespace

double planned_lattice_viscosity(const Fluid& material, double shear_rate) {
  return std::max(least_solvent_viscosity(material, shear_rate),
                  affordable_lattice_viscosity(material, thinned_polymer_viscosity(material, shear_rate)));
}

AddedViscosity choose_added_viscosity(const Fluid& material, const ExpectedFlow& flow) {
  constexpr double max_lattice_share = 0.2;
  constexpr double max_cell_reynolds = 2.5;
  double fast = 0;
  for (const PolymerMode& mode : material.modes) fast += fast_share(mode) * mode.viscosity;
  fast = std::min(fast, flow.added_viscosity.value_or(fast));
  const double solvent = least_solvent_viscosity(material, flow.shear_rate) + fast;
  const double polymer = thinned_polymer_viscosity(material, flow.shear_rate);
  const double modulus = slow_modulus(material.modes);
  const double stress = modulus + flow.peak_stress;

  // The more that is added, the longer the interval may be, and the larger is the grid's error. So the interval is 6
  // while that is cheap, and 3 where it is not.
  const double for_stability =
      std::max(viscosity_to_bear(stress, 3), material.inertia ? flow.speed / max_cell_reynolds : 0);
  const double least = least_lattice_viscosity(material, polymer) - (flow.is_transient ? 3 * solvent : 0);
  const double useful =
      std::max({flow.damping ? flow.damping->viscosity : least,
                std::min(viscosity_to_bear(stress, 6), affordable_lattice_viscosity(material, polymer)),
                std::min(for_stability, max_lattice_share * polymer)});
  const double bearable = std::min(max_stress_times_viscosity / stress, 1.0);
  const double wanted = std::max(std::min(useful, bearable), viscosity_to_bear(modulus, 4));
  const double extra = flow.added_viscosity ? *flow.added_viscosity - fast : std::max(wanted - solvent, 0.0);
  if (fast + extra == 0) return {};

  // The stress sees the velocity a step late, which is a negative viscosity of its own size. The solvent outweighs
  // that, or else the addition must, in all waves that relaxation does not damp.
  const double unmet = std::clamp(4 * stress - solvent, 0.0, 2 * extra);
  double moment = std::sqrt(longest_relaxation_time(material) * unmet * extra);
  if (flow.damping) moment = std::max(moment, extra * flow.damping->fading_time);
  // A fast mode's share fades as the lattice's own stress builds up, so that the two cancel at all frequencies.
  for (const PolymerMode& mode : material.modes)
    moment += std::min(fast_share(mode) * mode.viscosity, fast) * std::min(mode.relaxation_time, 3 * (solvent + extra));
  return {fast + extra, moment / (fast + extra)};
}

AddedViscosity added_viscosity_of(const Settings& settings) {
  const Fluid& material = settings.fluid;
  if (settings.scheme.added_viscosity) return *settings.scheme.added_viscosity;
  const bool is_papers_scheme = !averages_velocity(settings.scheme) && material.solvent_viscosity > 0;
  if (material.modes.empty() || is_papers_scheme) return {};
  // No flow that the lattice resolves is faster.
  constexpr double max_shear_rate = 0.01;
  ExpectedFlow flow{std::min(2 / longest_relaxation_time(material), max_shear_rate), 0};
  for (const PolymerMode& mode : material.modes) flow.peak_stress += stress_in_shear(mode, flow.shear_rate);
  flow.is_transient = true;
  return choose_added_viscosity(material, flow);
}

}  // namespace viscolb::detail
