#include "flows/analysis/exact.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {
namespace {

using Complex = std::complex<double>;

// The mode sin(k y) obeys u' = F − η_n k² u − k s and λ s' = η_p k u − s. These are its two rates of growth.
std::array<Complex, 2> growth_rates(const StartupChannel& channel, double k) {
  const double viscous = channel.solvent_viscosity * k * k;
  if (channel.polymer_viscosity == 0) return {-viscous, -viscous};
  const double half_sum = (viscous + 1 / channel.relaxation_time) / 2;
  const double product = (viscous + channel.polymer_viscosity * k * k) / channel.relaxation_time;
  const Complex fast = -half_sum - std::sqrt(Complex(half_sum * half_sum - product));
  return {product / fast, fast};
}

// What is still missing of the mode's steady amplitude, as a fraction: 1 at the start, where its slope is −η k².
double shortfall(const StartupChannel& channel, double k, double time) {
  const auto [slow, fast] = growth_rates(channel, k);
  const double slope = -(channel.solvent_viscosity + channel.polymer_viscosity) * k * k;
  const Complex gap = fast - slow;
  const Complex blend = std::abs(gap) * time < 1e-6 ? Complex(time) : (std::exp(gap * time) - 1.0) / gap;
  return std::real(std::exp(slow * time) * (1.0 + (slope - slow) * blend));
}

}  // namespace

double StartupChannel::steady_center_speed() const {
  return force * width * width / (8 * (solvent_viscosity + polymer_viscosity));
}

double StartupChannel::center_speed(double time) const {
  // The terms alternate and fall as 1/n³, which leaves an error near 10⁻⁸.
  constexpr int last_mode = 401;
  if (time <= 0) return 0;
  double missing = 0;
  for (int n = last_mode; n >= 1; n -= 2) {
    missing += (n % 4 == 1 ? 32 : -32) / std::pow(n * pi, 3) * shortfall(*this, n * pi / width, time);
  }
  return steady_center_speed() * (1 - missing);
}

double StartupChannel::decay_time() const {
  const double first_mode = -1 / std::real(growth_rates(*this, pi / width)[0]);
  return polymer_viscosity == 0 ? first_mode : std::max(first_mode, relaxation_time);
}

double channel_center_speed(double width, double force, double wall_rate,
                            const std::function<double(double)>& viscosity) {
  const double wall_stress = force * width / 2;
  // u = ∫ γ̇ dy with y = τ/force, by parts, and then by Simpson's rule.
  constexpr int intervals = 1000;
  double area = 0;
  for (int i = 1; i <= intervals; ++i) {
    const double rate = wall_rate * i / intervals;
    area += (i == intervals ? 1 : 2 + i % 2 * 2) * viscosity(rate) * rate * wall_rate / (3 * intervals);
  }
  return (wall_rate * wall_stress - area) / force;
}

}  // namespace viscolb::detail
