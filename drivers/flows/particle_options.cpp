#include "flows/particle_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "flows/analysis/extrapolation.hpp"

namespace viscolb::drivers {
namespace {

// The averaged speed still carries a trace of the ripple, which grows as a particle gets coarser.
double travel_tolerance(double radius) { return 2e-4 * std::max(1.0, 64 / (radius * radius)); }

enum Column { height, speed_now, speed_averaged };

// Over the last cell of travel, or over the later half of the run if the particle has not come that far.
double mean_speed(const std::vector<Sample>& history, Index step, double z) {
  const auto now = static_cast<double>(step);
  double later_time = now;
  double later_z = z;
  for (auto sample = history.rbegin(); sample != history.rend() && later_time > now / 2; ++sample) {
    const auto time = static_cast<double>(sample->step);
    const double earlier_z = sample->measurements[height].value;
    if (std::abs(z - earlier_z) >= 1) {
      const double travel = std::copysign(1.0, z - earlier_z);
      return travel / (now - later_time + (later_time - time) * (later_z - (z - travel)) / (later_z - earlier_z));
    }
    later_time = time;
    later_z = earlier_z;
  }
  return later_time < now ? (z - later_z) / (now - later_time) : 0;
}

}  // namespace

std::vector<Option> particle_options(double default_radius, std::vector<Option> own_options) {
  using Kind = Option::Kind;
  constexpr double largest = 1e4;
  own_options.insert(
      own_options.begin(),
      {{"--radius", Kind::real, fmt::format("Radius R in cells (default {:g})", default_radius),
        Interval::closed(2, largest)},
       {"--density", Kind::real, "Of the particles, relative to the fluid; it sets their inertia (default 1)",
        Interval::closed(1 / largest, largest)},
       surface_option()});
  return own_options;
}

void add_particles(const Arguments& arguments, int size, std::vector<Particle> particles, Plan& plan) {
  const double density = arguments.real("--density").value_or(1);
  for (Particle& particle : particles) particle.density = density;
  plan.settings.domain.cells = {size, size, size};
  read_surfaces(arguments, plan);
  plan.settings.particles = std::move(particles);
  plan.tolerance = travel_tolerance(plan.settings.particles.front().spheres.front().radius);
  // What is of interest is a difference of a percent between two speeds, so the polymer's transient must be well over.
  constexpr double relaxation_times = 12;
  plan.earliest_stop = relaxation_times * detail::longest_relaxation_time(plan.settings.fluid);
  plan.parameters.insert(plan.parameters.end(), {{"size", Index{size}},
                                                 {"radius", plan.settings.particles.front().spheres.front().radius},
                                                 {"density", density}});
}

double settling_time_of_box(const Material& material, int size) {
  const double viscous_time = std::pow(size / (2 * detail::pi), 2) / material.damping_viscosity();
  return std::max(viscous_time, material.is_elastic() ? material.relaxation_time : 0);
}

std::vector<Measurement> measure_travel(const Simulation& simulation, const Totals& totals,
                                        const std::vector<Sample>& history, const std::string& name, double unit) {
  const ParticleState particle = simulation.particles().front();
  const double z = particle.position[2];
  const double frame = totals.mean_velocity[2];
  return {{"z", z},
          {name, (particle.velocity[2] - frame) / unit},
          {name + "_averaged", (mean_speed(history, simulation.step(), z) - frame) / unit, 1}};
}

std::vector<Result> report_travel(const std::vector<Sample>& history, const std::string& name,
                                  const std::optional<Reference>& reference) {
  const double distance =
      std::abs(history.back().measurements[height].value - history.front().measurements[height].value);
  // In a shorter run the average lags too far behind to be of use.
  const Column column = distance >= 2 ? speed_averaged : speed_now;
  std::vector<detail::Reading> readings;
  for (const Sample& sample : history) {
    if (2 * sample.step >= history.back().step) {
      readings.push_back({static_cast<double>(sample.step), sample.measurements[column].value});
    }
  }
  const detail::Estimate limit = detail::limit_in_time(readings);
  return {{name, limit.value, reference}, {name + "_error", limit.error}};
}

}  // namespace viscolb::drivers
