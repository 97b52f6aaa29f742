// What a whole fluid does in simple flows, from which inlets, time steps and the added viscosity are chosen.
#pragma once

#include <functional>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

struct ViscosityLaw;
ViscosityLaw solvent_law(const Fluid& material);
double solvent_viscosity_at(const Fluid& material, double shear_rate);

inline double polymer_viscosity(const Fluid& material) {
  double viscosity = 0;
  for (const PolymerMode& mode : material.modes) viscosity += mode.viscosity;
  return viscosity;
}

/// That of a Newtonian fluid in a slit.
inline double wall_shear_rate(double mean_speed, double width) { return 6 * mean_speed / width; }

/// The scale of the viscosity in a flow: the solvent's at this shear rate, and all of the polymer's.
inline double nominal_viscosity(const Fluid& material, double shear_rate) {
  double viscosity = solvent_viscosity_at(material, shear_rate);
  for (const PolymerMode& mode : material.modes) viscosity += mode.viscosity;
  return viscosity;
}

/// The viscosity of the solvent and the modes together, in steady shear. It throws InputError at a rate at which a
/// mode has no steady state.
std::function<double(double shear_rate)> flow_curve(const Fluid& material);

/// The least shear rate at which the flow curve reaches a stress, or else that at which its stress is highest.
double shear_rate_under(const Fluid& material, double stress);

/// The rate about which a solvent's law has its bend: 1/k, or that at which the yield stress is half of the stress. A
/// power law has none, and gives 0.
double own_shear_rate(const Fluid& material);

/// The size of a mode's stress in steady shear. Oldroyd-B's stands in if it has no steady state.
double stress_in_shear(const PolymerMode& mode, double shear_rate);
/// The same in a flow that also stretches the fluid, at a third of that rate.
double stress_in_mixed_flow(const PolymerMode& mode, double shear_rate);

/// Of the modes in steady shear. It is never above that at rest.
double thinned_polymer_viscosity(const Fluid& material, double shear_rate);

}  // namespace viscolb::detail
