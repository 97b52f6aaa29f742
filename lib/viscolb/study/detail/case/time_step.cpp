#include <algorithm>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/case/time_step.hpp>

namespace viscolb::detail::study {
namespace {

/// In cells a step. It is a mean, and leaves room for peaks several times as fast.
constexpr double highest_speed = 0.02;
constexpr double min_steps_of_driving = 50;
/// In lattice units. The fluid sloshes at about this speed while its weight builds that pressure up.
constexpr double highest_pressure = 0.01;

/// The longest step that the explicit coupling of the polymer allows.
double longest_stable_step(const Fluid& material, const TimeStepRequest& request, double viscosity) {
  const ExpectedFlow& flow = request.flow;
  const double bearing = flow.added_viscosity ? solvent_viscosity_at(material, flow.shear_rate) + *flow.added_viscosity
                                              : planned_lattice_viscosity(material, flow.shear_rate);
  const double on_lattice = request.lattice_viscosity * bearing / viscosity;
  const double stiffness =
      std::min(max_stiffness_of_estimated_flow, max_stress_times_viscosity / (on_lattice * on_lattice));
  // An automatic addition takes over whatever the moduli need, up to a lattice viscosity of one.
  const bool bears_moduli = !flow.added_viscosity && request.lattice_viscosity <= 1;
  double stress = flow.peak_stress;
  double diffusivity = 0;
  for (const PolymerMode& mode : material.modes) {
    stress += bears_moduli ? 0 : mode.viscosity / mode.relaxation_time;
    diffusivity = std::max(diffusivity, mode.stress_diffusion);
  }
  constexpr double short_interval = 3;
  return std::min(stiffness * bearing / stress, max_diffusion_number / (short_interval * diffusivity));
}

class Converter {
 public:
  explicit Converter(const TimeStep& step)
      : seconds_(step.seconds), viscosity_(step.seconds / step.density_factor), stress_(viscosity_ * step.seconds) {}

  void convert(Settings& settings) const {
    settings.domain.shear_rate *= seconds_;
    settings.fluid.solvent_viscosity *= viscosity_;
    if (settings.fluid.thinning) convert(*settings.fluid.thinning);
    for (PolymerMode& mode : settings.fluid.modes) {
      mode.viscosity *= viscosity_;
      mode.relaxation_time /= seconds_;
      mode.stress_diffusion *= seconds_;
      scale(mode.initial_stress, stress_);
    }
    for (Wall& wall : settings.walls) convert_motion(wall);
    for (Inlet& inlet : settings.openings.inlets) {
      convert_motion(inlet);
      if (inlet.flow_rate) *inlet.flow_rate *= seconds_;
      for (TensorField& stress : inlet.stress) scale(stress, stress_);
    }
    for (Outlet& outlet : settings.openings.outlets) {
      outlet.pressure *= stress_;
      retime(outlet.modulation);
    }
    for (Particle& particle : settings.particles) convert(particle);
    for (ParticleFeed& feed : settings.feeds) {
      convert(feed.particle);
      feed.rate *= seconds_;
    }
    settings.body_force *= stress_;
    settings.pressure_gradient *= stress_;
    scale(settings.force_field, stress_);
    scale(settings.unsteady_force, stress_);
    retime(settings.force_modulation);
    scale(settings.initial_velocity, seconds_);
    if (auto& held = settings.held_flow_rate) {
      held->flow_rate *= seconds_;
      retime(held->modulation);
    }
  }

  void convert(ExpectedFlow& flow) const {
    flow.shear_rate *= seconds_;
    flow.peak_stress *= stress_;
    flow.speed *= seconds_;
    if (flow.added_viscosity) *flow.added_viscosity *= viscosity_;
    if (flow.damping) flow.damping = {flow.damping->viscosity * viscosity_, flow.damping->fading_time / seconds_};
  }

 private:
  void convert(Thinning& law) const {
    law.zero_shear_viscosity *= viscosity_;
    law.time_constant /= seconds_;
    law.yield_stress *= stress_;
    law.consistency *= viscosity_ * std::pow(seconds_, 1 - law.index);
  }

  void convert(Particle& particle) const {
    particle.velocity *= seconds_;
    particle.angular_velocity *= seconds_;
    particle.force *= stress_;
    particle.torque *= stress_;
    for (Sphere& sphere : particle.spheres) {
      for (double* speed : {&sphere.slip.b1, &sphere.slip.b2, &sphere.slip.swirl}) *speed *= seconds_;
    }
  }

  template <class Boundary>
  void convert_motion(Boundary& boundary) const {
    scale(boundary.velocity, seconds_);
    scale(boundary.unsteady_velocity, seconds_);
    retime(boundary.modulation);
  }

  template <class Value, class... Time>
  void scale(std::function<Value(const Vec3&, Time...)>& field, double factor) const {
    if (!field) return;
    [[maybe_unused]] const double seconds = seconds_;
    field = [=, given = field](const Vec3& p, Time... steps) { return factor * given(p, steps * seconds...); };
  }

  void retime(Signal& signal) const {
    if (signal) signal = [seconds = seconds_, given = signal](double steps) { return given(steps * seconds); };
  }

  double seconds_;
  double viscosity_;
  /// In cells, that is also the factor on a force, a torque and a force density.
  double stress_;
};

}  // namespace

// The lattice's stress takes 6 η steps to settle, and momentum L²/π²η to cross the flow.
double best_lattice_viscosity(const Fluid& material, double length, double speed) {
  const double ratio =
      zero_shear_viscosity(material) / detail::nominal_viscosity(material, wall_shear_rate(speed, length));
  return material.thinning ? std::min(1.0, length / (pi * std::sqrt(6 * ratio))) : 1;
}

TimeStep choose_time_step(const Fluid& material, const TimeStepRequest& request) {
  const double shear_rate = wall_shear_rate(request.speed, request.length);
  const double viscosity = detail::nominal_viscosity(material, shear_rate);
  const double reynolds = request.speed * request.length / viscosity;
  // Without a speed there is no Re to bound the density. A steady state is soonest reached if momentum is no slower
  // than the polymer.
  const double momentum_time = request.length * request.length / planned_lattice_viscosity(material, shear_rate);
  double at_rest = std::max(1.0, longest_relaxation_time(material) / momentum_time);
  if (request.longest_step || request.time_step) at_rest = HUGE_VAL;
  if (!request.is_free_at_rest) at_rest = 1;
  const double highest_factor =
      std::min(reynolds > 0 ? std::max(1.0, request.max_reynolds / reynolds) : at_rest, request.highest_factor);
  double seconds =
      std::min({highest_factor * request.lattice_viscosity / viscosity, highest_speed / request.speed,
                longest_stable_step(material, request, viscosity), request.driving_time / min_steps_of_driving});
  const auto longest_at = [&](double factor) {
    return std::min(request.longest_step ? request.longest_step(factor) : HUGE_VAL,
                    std::sqrt(highest_pressure * factor / request.hydrostatic_pressure));
  };
  seconds = std::min(seconds, longest_at(highest_factor));
  if (!std::isfinite(seconds)) seconds = request.lattice_viscosity / viscosity;
  seconds = request.time_step.value_or(seconds);
  // A domain that is slow to fill, or deep, wants a thinner lattice fluid than the target.
  double factor = std::clamp(viscosity * seconds / request.lattice_viscosity, 1.0, highest_factor);
  while (!request.time_step && factor < highest_factor && longest_at(factor) < seconds)
    factor = std::min(1.05 * factor, highest_factor);
  return {seconds, factor};
}

void convert_to_steps(Settings& settings, ExpectedFlow& flow, const TimeStep& step) {
  Converter(step).convert(settings);
  Converter(step).convert(flow);
}

}  // namespace viscolb::detail::study
