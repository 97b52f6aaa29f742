#include "flows/fluid_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <viscolb/core/require.hpp>

namespace viscolb::drivers {
namespace {

using detail::require;
using Kind = Option::Kind;

constexpr double least_lattice_speed = 1e-12;

// A stiff polymer forces a short stress interval. Waiting for one that is ten times softer costs a steady flow
// nothing, because the viscous time is longer still.
double shortest_cheap_relaxation_time(const Material& material) {
  constexpr double steps = 300;
  return steps * std::max(1.0, material.polymer_fraction / (1 - material.polymer_fraction));
}

double choose_speed(const Arguments& arguments, const Drive& drive, const Material& material, double wi) {
  if (material.inertia || arguments.has("--paper")) return drive.paper_speed;
  if (wi == 0 || material.polymer_fraction == 0) return drive.default_wi ? drive.fastest : drive.paper_speed;
  const double relaxation_time = drive.default_relaxation_time.value_or(shortest_cheap_relaxation_time(material));
  double fastest = drive.fastest;
  if (drive.peak_stress) {
    // Stretched polymer is stiff, and its coupling to the solvent is stable only while τ/η_n stays below 1 a step.
    constexpr double stiffest = 0.5;
    fastest = std::min(fastest, stiffest * drive.length * (1 / material.polymer_fraction - 1) / drive.peak_stress(wi));
  }
  // A more viscous lattice has more stress at the same speed, and bears less.
  const double excess = std::max(1.0, material.viscosity / material.default_viscosity);
  return std::min(fastest, wi * drive.length / relaxation_time) / (excess * excess);
}

void note_idle_options(const Arguments& arguments, const std::vector<std::string>& always_used,
                       std::vector<std::string>& notes) {
  for (const char* name :
       {"--wi", "--relaxation-time", "--polymer-fraction", "--model", "--mobility", "--extensibility", "--epsilon",
        "--formulation", "--advection", "--wall-stress", "--stress-interval"}) {
    if (std::find(always_used.begin(), always_used.end(), name) != always_used.end()) continue;
    if (arguments.has(name) && arguments.real(name) != 0.0) {
      notes.push_back(fmt::format("the fluid is Newtonian, so {} has no effect on it", name));
    }
  }
}

}  // namespace

Option size_option(const std::string& help, int smallest_size) {
  constexpr double largest_size = 1e9;
  return {"--size", Kind::integer, help, Interval::closed(smallest_size, largest_size)};
}

std::vector<Option> scheme_options() {
  constexpr double longest_interval = 1e6;
  return {{"--paper", Kind::flag,
           "The published speed and scheme: inertia, direct, upwind, constant wall stress, interval 1"},
          {"--inertia", Kind::flag, "Keep the convective term; a planar flow then has the paper's speed by default"},
          {"--creeping", Kind::flag, "Drop the convective term (default)"},
          {"--formulation",
           Kind::word,
           "The polymer's variable (default square-root, which stays positive definite)",
           {},
           {"square-root", "direct"}},
          {"--advection", Kind::word, "Flux of the stress (default limited)", {}, {"limited", "upwind", "central"}},
          {"--wall-stress", Kind::word, "Stress at walls (default second-order)", {}, {"second-order", "constant"}},
          {"--stress-interval",
           Kind::integer,
           "Steps per stress update (default auto)",
           Interval::closed(1, longest_interval),
           {"auto"}},
          {"--precision", Kind::word, "Of the fields (default double)", {}, {"double", "single"}}};
}

Scheme read_scheme(const Arguments& arguments, Record& parameters) {
  const bool paper = arguments.has("--paper");
  const std::string advection = arguments.text("--advection").value_or(paper ? "upwind" : "limited");
  const std::string wall_stress = arguments.text("--wall-stress").value_or(paper ? "constant" : "second-order");
  const std::string formulation = arguments.text("--formulation").value_or(paper ? "direct" : "square-root");
  const std::string precision = arguments.text("--precision").value_or("double");

  Scheme scheme;
  if (advection == "upwind") scheme.advection = Advection::upwind;
  if (advection == "central") scheme.advection = Advection::central;
  if (wall_stress == "constant") scheme.wall_stress = WallStress::constant;
  if (formulation == "direct") scheme.formulation = Formulation::direct;
  if (precision == "single") scheme.precision = Precision::single_precision;
  if (const auto interval = arguments.integer("--stress-interval"))
    scheme.stress_interval = static_cast<int>(*interval);
  if (paper && !arguments.has("--stress-interval")) scheme.stress_interval = 1;

  const Value interval = scheme.stress_interval ? Value(Index{*scheme.stress_interval}) : Value(std::string("auto"));
  parameters.insert(parameters.end(), {{"formulation", formulation},
                                       {"advection", advection},
                                       {"wall_stress", wall_stress},
                                       {"stress_interval", interval},
                                       {"precision", precision},
                                       {"paper", paper}});
  return scheme;
}

Option surface_option() {
  return {"--surface",
          Kind::word,
          "Bounce-back on curved solids (default interpolated; staircase under --paper)",
          {},
          {"interpolated", "staircase"}};
}

void read_surfaces(const Arguments& arguments, Plan& plan) {
  const std::string surface =
      arguments.text("--surface").value_or(arguments.has("--paper") ? "staircase" : "interpolated");
  plan.settings.scheme.surfaces = surface == "staircase" ? Surfaces::staircase : Surfaces::interpolated;
  plan.parameters.emplace_back("surface", surface);
}

double resolve_drive(const Arguments& arguments, const Drive& drive, Material& material) {
  std::optional<double> wi = arguments.real("--wi");
  std::optional<double> relaxation_time = longest_relaxation_time(arguments);
  std::optional<double> speed = drive.speed;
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
  require(*speed > least_lattice_speed && *speed < sound_speed,
          "the flow would move {:.3g} cells a step, which must be above {:g} and below the speed of sound, {:.3f}: "
          "change {}",
          *speed, least_lattice_speed, sound_speed,
          drive.speed ? drive.option : "--wi, --relaxation-time or " + drive.option);
  material.relaxation_time = relaxation_time ? *relaxation_time : *wi * drive.length / *speed;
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
