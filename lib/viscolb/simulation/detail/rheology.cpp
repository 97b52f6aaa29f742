#include <algorithm>
#include <cmath>
#include <viscolb/core/errors.hpp>
#include <viscolb/lb/detail/viscosity_law.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/detail/homogeneous_flow.hpp>
#include <viscolb/simulation/detail/rheology.hpp>

namespace viscolb::detail {
namespace {

/// τ_xx + τ_xy
double stress_of_oldroyd_b(const PolymerMode& mode, double shear_rate) {
  return mode.viscosity * shear_rate * (1 + 2 * mode.relaxation_time * shear_rate);
}

bool is_plain_oldroyd_b(const PolymerMode& mode) { return mode.model.law().is_oldroyd_b() && mode.slip_parameter == 0; }

}  // namespace

ViscosityLaw solvent_law(const Fluid& material) {
  return {material.solvent_viscosity, material.thinning.has_value(), material.thinning.value_or(Thinning{})};
}

double solvent_viscosity_at(const Fluid& material, double shear_rate) { return solvent_law(material)(shear_rate); }

std::function<double(double)> flow_curve(const Fluid& material) {
  return [solvent = solvent_law(material),
          shears = std::vector<HomogeneousFlow>(material.modes.begin(), material.modes.end())](double rate) mutable {
    double viscosity = solvent(std::abs(rate));
    for (HomogeneousFlow& shear : shears) viscosity += shear.viscosity(rate);
    return viscosity;
  };
}

double shear_rate_under(const Fluid& material, double stress) {
  constexpr double slowest = 1e-15;
  constexpr int doublings = 100;
  const auto viscosity = flow_curve(material);
  const auto stress_at = [&](double rate) {
    try {
      return rate * viscosity(rate);
    } catch (const InputError&) {
      return 0.0;
    }
  };
  if (stress_at(slowest) >= stress) return stress / viscosity(slowest);
  double at_peak = slowest;
  double peak = 0;
  for (int i = 1; i <= doublings; ++i) {
    double upper = std::ldexp(slowest, i);
    const double reached = stress_at(upper);
    // A plateau counts from where it begins.
    if (reached > 1.01 * peak) std::tie(at_peak, peak) = std::pair(upper, reached);
    if (reached < stress) continue;
    for (double step = upper / 4; upper - step < upper; step /= 2) {
      if (stress_at(upper - step) >= stress) upper -= step;
    }
    return upper;
  }
  return at_peak;
}

double own_shear_rate(const Fluid& material) {
  const Thinning law = solvent_law(material).thinning;
  if (law.time_constant > 0) return 1 / law.time_constant;
  if (law.yield_stress == 0) return 0;
  return std::min(std::pow(law.yield_stress / law.consistency, 1 / law.index),
                  law.yield_stress / material.solvent_viscosity);
}

double stress_in_shear(const PolymerMode& mode, double shear_rate) {
  const auto stress = is_plain_oldroyd_b(mode) ? std::nullopt : HomogeneousFlow(mode).steady_stress(shear_rate);
  return stress ? std::abs((*stress)(0, 0)) + std::abs((*stress)(0, 1)) : stress_of_oldroyd_b(mode, shear_rate);
}

// No flow stretches for ever, so Oldroyd-B's stress in shear also bounds that of extension.
double stress_in_mixed_flow(const PolymerMode& mode, double shear_rate) {
  const double bound = stress_of_oldroyd_b(mode, shear_rate);
  if (is_plain_oldroyd_b(mode)) return bound;
  const auto stretched = HomogeneousFlow(mode, Deformation::planar_extension).steady_stress(shear_rate / 3);
  return std::max(stress_in_shear(mode, shear_rate), stretched ? std::min(norm(*stretched), bound) : bound);
}

double thinned_polymer_viscosity(const Fluid& material, double shear_rate) {
  double sum = 0;
  for (const PolymerMode& mode : material.modes) {
    const bool may_thin = shear_rate > 0 && !is_plain_oldroyd_b(mode);
    const auto stress = may_thin ? HomogeneousFlow(mode).steady_stress(shear_rate) : std::nullopt;
    sum += stress ? std::min((*stress)(0, 1) / shear_rate, mode.viscosity) : mode.viscosity;
  }
  return sum;
}

}  // namespace viscolb::detail
