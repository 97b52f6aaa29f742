#include "flows/analysis/stagnation_fit.hpp"

#include <cmath>

#include "flows/analysis/minimize.hpp"

namespace viscolb::detail {

double StagnationFit::stress(double distance) const {
  return 2 * wi_eff / (1 - 2 * wi_eff) + amplitude * std::pow(distance, exponent());
}

StagnationFit fit_amplitude(const std::vector<ProfilePoint>& profile, double wi_eff) {
  StagnationFit fit{wi_eff, 0, 0};
  double overlap = 0;
  double shape_squared = 0;
  for (const ProfilePoint& point : profile) {
    const double shape = std::pow(point.distance, fit.exponent());
    overlap += shape * (point.stress - fit.stress(point.distance));
    shape_squared += shape * shape;
  }
  // At small W the power underflows, and no amplitude makes a difference.
  if (shape_squared > 0) fit.amplitude = overlap / shape_squared;

  double misfit_squared = 0;
  double stress_squared = 0;
  for (const ProfilePoint& point : profile) {
    misfit_squared += std::pow(point.stress - fit.stress(point.distance), 2);
    stress_squared += point.stress * point.stress;
  }
  fit.residual = std::sqrt(misfit_squared / stress_squared);
  return fit;
}

StagnationFit fit_amplitude_and_rate(const std::vector<ProfilePoint>& profile, double wi_eff_guess) {
  constexpr int samples = 200;
  const auto residual = [&](double wi_eff) { return fit_amplitude(profile, wi_eff).residual; };
  return fit_amplitude(profile, argmin(residual, 0.5 * wi_eff_guess, 1.5 * wi_eff_guess, samples));
}

}  // namespace viscolb::detail
