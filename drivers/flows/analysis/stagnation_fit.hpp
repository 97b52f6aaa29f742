// The stress across a stagnation point of planar extension, after Thomases & Shelley (2007):
// τ_xx λ/η_p = 2W / (1 − 2W) + C |y|^((1 − 2W)/W), where W is λ times the strain rate.
#pragma once

#include <vector>

namespace viscolb::detail {

struct ProfilePoint {
  /// |y|, which must be positive.
  double distance;
  /// τ_xx λ/η_p
  double stress;
};

struct StagnationFit {
  /// W
  double wi_eff;
  /// C
  double amplitude;
  /// The root mean square of the misfit, over that of the stress.
  double residual;

  double exponent() const { return (1 - 2 * wi_eff) / wi_eff; }
  double stress(double distance) const;
};

/// Least squares over C, with W given.
StagnationFit fit_amplitude(const std::vector<ProfilePoint>& profile, double wi_eff);

/// Least squares over C and W.
StagnationFit fit_amplitude_and_rate(const std::vector<ProfilePoint>& profile, double wi_eff_guess);

}  // namespace viscolb::detail
