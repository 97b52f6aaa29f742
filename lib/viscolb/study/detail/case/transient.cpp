#include <algorithm>
#include <complex>
#include <numeric>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/case/scales.hpp>
#include <viscolb/study/detail/case/transient.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double updates_per_time_scale = 100;
constexpr double inertial_share = 0.002;
constexpr double filling_share = 0.007;
/// Sound may take this part of the time scale to cross the domain. The error is half its square.
constexpr double acoustic_share = 0.08;
/// After a jump, the flow is to be right from this part of the time to the next one, when five decay times have passed.
constexpr double first_look_share = 0.1;
constexpr double decay_times = 5;

/// Between the start, the jumps and the end. A brief one counts only if the series looks into it.
double shortest_pause(const TimeCourse& course, std::optional<double> duration, double row_spacing) {
  std::vector<double> pauses = course.jumps();
  if (duration) pauses.push_back(*duration);
  if (pauses.empty()) return HUGE_VAL;
  std::adjacent_difference(pauses.begin(), pauses.end(), pauses.begin());
  const double longest = *std::max_element(pauses.begin(), pauses.end());
  double shortest = longest;
  for (const double pause : pauses) {
    if (pause > std::min(brief_share * longest, 2 * row_spacing)) shortest = std::min(shortest, pause);
  }
  return shortest;
}

double complex_viscosity(const Fluid& material, double shear_rate, double frequency) {
  std::complex<double> sum = solvent_viscosity_at(material, shear_rate);
  for (const PolymerMode& mode : material.modes)
    sum += mode.viscosity / std::complex<double>(1, frequency * mode.relaxation_time);
  return std::abs(sum);
}

}  // namespace

Transient::Transient(const Settings& settings, const std::vector<TimeCourse>& courses, double length, double shear_rate,
                     std::optional<double> duration, double row_spacing)
    : extent_(longest_extent(settings.domain)),
      viscosity_(detail::nominal_viscosity(settings.fluid, shear_rate)),
      min_steps_per_update_(settings.held_flow_rate ? 16 : 2),
      filling_(filling_steps(settings)) {
  double pause = duration.value_or(HUGE_VAL);
  for (const TimeCourse& course : courses) {
    time_scale_ = std::min(time_scale_, course.time_scale());
    pause = std::min(pause, shortest_pause(course, duration, row_spacing));
  }
  first_look_ = first_look_share * pause;
  for (const PolymerMode& mode : settings.fluid.modes) {
    // A lag shows in proportion to the rate at which the stress still changes.
    const double time = mode.relaxation_time;
    const double lag = 0.01 * time * std::exp(std::min(first_look_ / time, 200.0)) * viscosity_ / mode.viscosity;
    elastic_lag_ = std::min({elastic_lag_, lag / 2, pause / updates_per_time_scale});
  }
  // The force on a plate that is moved to and fro has the largest lag of the simple flows.
  const double oscillatory_viscosity = complex_viscosity(settings.fluid, shear_rate, 1 / time_scale_);
  viscous_lag_ = length * length / (3 * oscillatory_viscosity);

  // Modes that have relaxed by the first look count as solvent.
  double prompt = solvent_viscosity_at(settings.fluid, shear_rate);
  double modulus = 0;
  for (const PolymerMode& mode : settings.fluid.modes) {
    const bool has_relaxed = 4 * decay_times * mode.relaxation_time < first_look_;
    prompt += has_relaxed ? mode.viscosity : 0;
    modulus += has_relaxed ? 0 : mode.viscosity / mode.relaxation_time;
  }
  const auto decay_at = [&](double viscosity) { return length * length / (pi * pi * viscosity); };
  viscous_decay_ = decay_at(std::max(prompt, viscosity_ / 2));

  // An addition retards the polymer's answer by itself over the modulus, until it has faded. Under smooth driving it
  // lags by its fading time.
  const double useful_fading = first_look_ / (2 * decay_times);
  const double added = std::min(min_lattice_share * viscosity_, modulus * first_look_ / (6 * decay_times));
  const double fading = std::min(useful_fading, inertial_share * time_scale_ * oscillatory_viscosity / added);
  const double effective = added * std::pow(fading / useful_fading, 2);
  if (effective > prompt) damping_ = {added, fading};
  // Waves decay half as fast as momentum spreads, and start many times as high as the flow that they settle on.
  const double margin = 1 + 3 * std::max(1 - 5 * prompt / viscosity_, 0.0);
  ringing_decay_ = margin * decay_at(damping_ ? effective / 2 : std::max(prompt, 1e-9 * viscosity_));
}

double Transient::longest_stress_interval() const {
  return std::min(time_scale_ / updates_per_time_scale, elastic_lag_);
}

double Transient::highest_factor() const {
  const double after_jumps =
      std::min(std::max(first_look_ / decay_times / ringing_decay_, 1.01), 1 + elastic_lag_ / (2 * viscous_decay_));
  return std::min(1 + inertial_share * time_scale_ / viscous_lag_, after_jumps);
}

double Transient::longest_step(double factor) const {
  const double settling = std::min(first_look_ / decay_times, elastic_lag_);
  const double filling = std::min(filling_share * time_scale_, settling);
  const double crossing = std::min(acoustic_share * time_scale_, first_look_ / decay_times);
  return std::min({longest_stress_interval() / min_steps_per_update_, first_look_ / 20,
                   crossing / (std::sqrt(3) * extent_), std::sqrt(filling * factor / (filling_ * viscosity_))});
}

double Transient::inertial_error(double factor) const { return (factor - 1) * viscous_lag_ / time_scale_; }

double Transient::allowed_settling() const { return first_look_; }

}  // namespace viscolb::detail::study
