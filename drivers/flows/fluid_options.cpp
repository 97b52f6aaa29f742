#include "flows/fluid_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/study/detail/model_options.hpp>

namespace viscolb::drivers {
namespace {

using detail::require;

constexpr double min_lattice_speed = 1e-12;

// A stiff polymer forces a short stress interval. Waiting for one that is ten times softer costs a steady flow
// nothing, because the viscous time is longer still. Without an added viscosity, the solvent alone must bear it.
double shortest_cheap_relaxation_time(const Material& material, const Drive& drive,
                                      std::optional<double> added_viscosity) {
  constexpr double steps = 300;
  const double solvent = 1 - material.polymer_fraction + added_viscosity.value_or(0) / material.viscosity;
  return steps * std::clamp(material.polymer_fraction / solvent, 1.0, added_viscosity ? HUGE_VAL : drive.max_softening);
}

/// In speed / length. It is that of the shear flow in which Oldroyd-B has the flow's peak stress.
double peak_rate_of(const Drive& drive, double wi) {
  if (!drive.peak_stress) return drive.peak_rate;
  return 2 * drive.peak_stress(wi) / (1 + std::sqrt(1 + 8 * wi * drive.peak_stress(wi)));
}

detail::ExpectedFlow expect_flow(const Arguments& arguments, const Fluid& liquid, double speed, double length,
                                 double peak_rate) {
  detail::ExpectedFlow flow{std::min(2 * speed / length, peak_rate), 0, speed,
                            given_added_viscosity(arguments, liquid)};
  for (const PolymerMode& mode : liquid.modes) {
    // Checkpoints of format 1 rely on the speed that follows from this.
    const PolymerMode stand_in = flow.added_viscosity == 0.0 ? PolymerMode{mode.viscosity, mode.relaxation_time} : mode;
    flow.peak_stress += detail::stress_in_shear(stand_in, peak_rate);
  }
  return flow;
}

double choose_speed(const Arguments& arguments, const Drive& drive, Material material, double wi) {
  if (material.inertia || arguments.has("--paper")) return drive.paper_speed;
  if (wi == 0 || material.polymer_fraction == 0) return drive.default_wi ? drive.fastest : drive.paper_speed;
  const std::optional<double> added = arguments.real("--added-viscosity");
  const double relaxation_time =
      drive.default_relaxation_time.value_or(shortest_cheap_relaxation_time(material, drive, added));
  double fastest = drive.fastest;
  if (drive.peak_stress) {
    material.relaxation_time = wi * drive.length / fastest;
    const Fluid liquid = material.fluid();
    const auto flow =
        expect_flow(arguments, liquid, fastest, drive.length, peak_rate_of(drive, wi) * fastest / drive.length);
    const double bearing =
        added ? liquid.solvent_viscosity + *added : detail::planned_lattice_viscosity(liquid, flow.shear_rate);
    fastest *= std::min(1.0, detail::max_stiffness_of_known_flow * bearing / flow.peak_stress);
  }
  // A more viscous lattice has more stress at the same speed, and bears less.
  const double excess = std::max(1.0, material.viscosity / material.default_viscosity);
  return std::min(fastest, wi * drive.length / relaxation_time) / (excess * excess);
}

void note_idle_options(const Arguments& arguments, const std::vector<std::string>& always_used,
                       std::vector<std::string>& notes) {
  std::vector<std::string> names{"--wi",
                                 "--relaxation-time",
                                 "--polymer-fraction",
                                 "--model",
                                 "--formulation",
                                 "--advection",
                                 "--wall-stress",
                                 "--stress-interval",
                                 "--slip-parameter",
                                 "--stress-diffusion",
                                 "--added-viscosity"};
  for (const detail::ModelParameter& parameter : model_parameters()) names.push_back(option_of(parameter));
  for (const std::string& name : names) {
    if (std::find(always_used.begin(), always_used.end(), name) != always_used.end()) continue;
    if (arguments.has(name) && arguments.real(name) != 0.0) {
      notes.push_back(fmt::format("the fluid is Newtonian, so {} has no effect on it", name));
    }
  }
}

}  // namespace

Option size_option(const std::string& help, int smallest_size) {
  constexpr double largest_size = 1e9;
  return {"--size", Option::Kind::integer, help, Interval::closed(smallest_size, largest_size)};
}

double resolve_drive(const Arguments& arguments, const Drive& drive, Material& material) {
  std::optional<double> wi = arguments.real("--wi");
  std::optional<double> relaxation_time = longest_relaxation_time(arguments);
  std::optional<double> speed = drive.speed;
  require(material.polymer_fraction < 1 || arguments.real("--added-viscosity") != 0.0,
          "a fluid without solvent needs an --added-viscosity above 0");
  if (wi && relaxation_time) {
    require(!speed, "--wi, --relaxation-time and {} contradict each other: any two give the third", drive.option);
    require((*wi == 0) == (*relaxation_time == 0), "--wi and --relaxation-time must both be 0, or neither");
    if (*wi > 0) speed = *wi * drive.length / *relaxation_time;
  } else if (!wi && !relaxation_time) {
    wi = drive.default_wi;
    relaxation_time = drive.default_relaxation_time;
  }
  // A relaxation time in steps describes a flow only together with a speed, so the paper's stands.
  if (!speed) speed = relaxation_time ? drive.paper_speed : choose_speed(arguments, drive, material, *wi);
  require(*speed > min_lattice_speed && *speed < sound_speed,
          "the flow would move {:.3g} cells a step, which must be above {:g} and below the speed of sound, {:.3f}: "
          "change {}",
          *speed, min_lattice_speed, sound_speed,
          drive.speed ? drive.option : "--wi, --relaxation-time or " + drive.option);
  material.relaxation_time = relaxation_time ? *relaxation_time : *wi * drive.length / *speed;
  const double rate = *speed / drive.length;
  material.peak_shear_rate = rate * peak_rate_of(drive, material.relaxation_time * rate);
  return *speed;
}

Plan start_plan(const Arguments& arguments, const Material& material, const Scales& scales,
                const std::vector<std::string>& always_used) {
  Plan plan;
  plan.scales = scales;
  plan.settings.fluid = material.fluid();
  if (!material.is_elastic()) {
    plan.scales.weissenberg = 0;
    note_idle_options(arguments, always_used, plan.notes);
  }
  const double mach = std::max(scales.speed, scales.top_speed) / sound_speed;
  const double relaxation_time = material.is_elastic() ? material.relaxation_time : 0;
  plan.parameters = material.parameters();
  plan.parameters.insert(plan.parameters.end(), {{"wi", plan.scales.weissenberg},
                                                 {"de", relaxation_time * scales.speed / scales.length},
                                                 {"re", scales.speed * scales.length / material.viscosity},
                                                 {"mach", mach},
                                                 {"inertia", material.inertia}});
  plan.settings.scheme = read_scheme(arguments, plan.parameters);
  const double top_speed = std::max(scales.speed, scales.top_speed);
  const double peak_rate = material.peak_shear_rate > 0 ? material.peak_shear_rate : 3 * top_speed / scales.length;
  detail::ExpectedFlow flow = expect_flow(arguments, plan.settings.fluid, scales.speed, scales.length, peak_rate);
  flow.is_transient = material.is_transient;
  add_viscosity(flow, plan);

  constexpr double highest_accurate_mach = 0.3;
  if (material.inertia && mach > highest_accurate_mach) {
    plan.notes.emplace_back("the Mach number is above 0.3, where compressibility spoils the results");
  }
  return plan;
}

std::optional<Reference> look_up(double parameter, const std::vector<std::pair<double, double>>& table,
                                 const std::string& source) {
  for (const auto& [tabulated, value] : table) {
    if (matches(parameter, tabulated)) return Reference{value, source};
  }
  return {};
}

bool matches(double value, double tabulated) { return std::abs(value - tabulated) <= 1e-3 * std::abs(tabulated); }

}  // namespace viscolb::drivers
