#include <algorithm>
#include <complex>
#include <numeric>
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

double complex_viscosity(const Fluid& material, double frequency) {
  std::complex<double> sum = material.solvent_viscosity;
  for (const PolymerMode& mode : material.modes)
    sum += mode.viscosity / std::complex<double>(1, frequency * mode.relaxation_time);
  return std::abs(sum);
}

}  // namespace

Transient::Transient(const Settings& settings, const std::vector<TimeCourse>& courses, double length,
                     std::optional<double> duration, double row_spacing)
    : extent_(longest_extent(settings.domain)),
      viscosity_(zero_shear_viscosity(settings.fluid)),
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
    const double lag = 0.01 * time * std::exp(std::min(first_look_ / time, 20.0)) * viscosity_ / mode.viscosity;
    elastic_lag_ = std::min({elastic_lag_, lag / 2, pause / updates_per_time_scale});
  }
  // The force on a plate that is moved to and fro has the largest lag of the simple flows.
  viscous_lag_ = length * length / (3 * complex_viscosity(settings.fluid, 1 / time_scale_));
  viscous_decay_ = length * length / (pi * pi * settings.fluid.solvent_viscosity);
}

double Transient::longest_stress_interval() const {
  return std::min(time_scale_ / updates_per_time_scale, elastic_lag_);
}

double Transient::highest_factor() const {
  const double after_jumps =
      std::min(std::max(first_look_ / decay_times / viscous_decay_, 1.01), 1 + elastic_lag_ / (2 * viscous_decay_));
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
