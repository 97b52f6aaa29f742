#include "flows/fluid_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <viscolb/core/require.hpp>

namespace viscolb::drivers {
namespace {

using detail::require;
using Kind = Option::Kind;

// Far beyond any run that could finish, and far enough from overflow that nothing derived from them is infinite.
constexpr double largest = 1e12;
constexpr double smallest = 1e-12;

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
  return std::min(drive.fastest, wi * drive.length / relaxation_time);
}

Scheme read_scheme(const Arguments& arguments, Record& parameters) {
  const bool paper = arguments.has("--paper");
  const std::string advection = arguments.text("--advection").value_or(paper ? "upwind" : "limited");
  const std::string wall_stress = arguments.text("--wall-stress").value_or(paper ? "constant" : "second-order");
  const std::string precision = arguments.text("--precision").value_or("double");

  Scheme scheme;
  if (advection == "upwind") scheme.advection = Advection::upwind;
  if (advection == "central") scheme.advection = Advection::central;
  if (wall_stress == "constant") scheme.wall_stress = WallStress::constant;
  if (precision == "single") scheme.precision = Precision::single_precision;
  if (const auto interval = arguments.integer("--stress-interval"))
    scheme.stress_interval = static_cast<int>(*interval);
  if (paper && !arguments.has("--stress-interval")) scheme.stress_interval = 1;

  const Value interval = scheme.stress_interval ? Value(Index{*scheme.stress_interval}) : Value(std::string("auto"));
  parameters.insert(parameters.end(), {{"advection", advection},
                                       {"wall_stress", wall_stress},
                                       {"stress_interval", interval},
                                       {"precision", precision},
                                       {"paper", paper}});
  return scheme;
}

void note_idle_options(const Arguments& arguments, const std::vector<std::string>& always_used,
                       std::vector<std::string>& notes) {
  for (const char* name : {"--wi", "--relaxation-time", "--polymer-fraction", "--model", "--advection", "--wall-stress",
                           "--stress-interval"}) {
    if (std::find(always_used.begin(), always_used.end(), name) != always_used.end()) continue;
    if (arguments.has(name) && arguments.real(name) != 0.0) {
      notes.push_back(fmt::format("the fluid is Newtonian, so {} has no effect on it", name));
    }
  }
}

}  // namespace

std::vector<Option> fluid_options(const FluidDefaults& defaults, const std::string& relaxation_time_help,
                                  const std::string& wi_help, std::vector<Option> own_options) {
  own_options.insert(
      own_options.end(),
      {{"--viscosity", Kind::real, fmt::format("Total viscosity (default {:g})", defaults.viscosity),
        Interval::closed(smallest, largest)},
       {"--polymer-fraction", Kind::real,
        fmt::format("The polymer's share of the viscosity; 0 is Newtonian (default {:.3g})", defaults.polymer_fraction),
        Interval::half_open(0, 1)},
       {"--relaxation-time", Kind::real, "Relaxation time λ in steps" + relaxation_time_help,
        Interval::closed(0, largest)},
       {"--wi", Kind::real, "Weissenberg number " + wi_help, Interval::closed(0, largest)},
       {"--model", Kind::word, "Constitutive model", {}, {"oldroyd-b"}}});
  return own_options;
}

Option size_option(const std::string& help, int smallest_size) {
  constexpr double largest_size = 1e9;
  return {"--size", Kind::integer, help, Interval::closed(smallest_size, largest_size)};
}

std::vector<Option> scheme_options() {
  constexpr double longest_interval = 1e6;
  return {{"--paper", Kind::flag, "The published speed and scheme: inertia, upwind, constant wall stress, interval 1"},
          {"--inertia", Kind::flag, "Keep the convective term; a planar flow then has the paper's speed by default"},
          {"--creeping", Kind::flag, "Drop the convective term (default)"},
          {"--advection", Kind::word, "Flux of the stress (default limited)", {}, {"limited", "upwind", "central"}},
          {"--wall-stress", Kind::word, "Stress at walls (default second-order)", {}, {"second-order", "constant"}},
          {"--stress-interval",
           Kind::integer,
           "Steps per stress update (default auto)",
           Interval::closed(1, longest_interval),
           {"auto"}},
          {"--precision", Kind::word, "Of the fields (default double)", {}, {"double", "single"}}};
}

Material read_material(const Arguments& arguments, const FluidDefaults& defaults) {
  arguments.forbid_together("--inertia", "--creeping");
  Material material;
  material.viscosity = arguments.real("--viscosity").value_or(defaults.viscosity);
  material.polymer_fraction = arguments.real("--polymer-fraction").value_or(defaults.polymer_fraction);
  material.inertia = arguments.has("--inertia") || (arguments.has("--paper") && !arguments.has("--creeping"));
  return material;
}

double resolve_drive(const Arguments& arguments, const Drive& drive, Material& material) {
  std::optional<double> wi = arguments.real("--wi");
  std::optional<double> relaxation_time = arguments.real("--relaxation-time");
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
  require(*speed > smallest && *speed < sound_speed,
          "the flow would move {:.3g} cells a step, which must be above {:g} and below the speed of sound, {:.3f}: "
          "change {}",
          *speed, smallest, sound_speed, drive.speed ? drive.option : "--wi, --relaxation-time or " + drive.option);
  material.relaxation_time = relaxation_time ? *relaxation_time : *wi * drive.length / *speed;
  return *speed;
}

Plan start_plan(const Arguments& arguments, const Material& material, const Scales& scales,
                const std::vector<std::string>& always_used) {
  Plan plan;
  plan.scales = scales;
  plan.settings.fluid = {material.solvent_viscosity(), {}, material.inertia};
  if (material.is_elastic()) {
    plan.settings.fluid.modes.push_back({material.polymer_viscosity(), material.relaxation_time});
  } else {
    plan.scales.weissenberg = 0;
    note_idle_options(arguments, always_used, plan.notes);
  }
  const double mach = std::max(scales.speed, scales.top_speed) / sound_speed;
  const double relaxation_time = material.is_elastic() ? material.relaxation_time : 0;
  plan.parameters = {{"model", std::string(material.is_elastic() ? "oldroyd-b" : "newtonian")},
                     {"viscosity", material.viscosity},
                     {"polymer_fraction", material.is_elastic() ? material.polymer_fraction : 0},
                     {"relaxation_time", relaxation_time},
                     {"wi", plan.scales.weissenberg},
                     {"de", relaxation_time * scales.speed / scales.length},
                     {"re", scales.speed * scales.length / material.viscosity},
                     {"mach", mach},
                     {"inertia", material.inertia}};
  plan.settings.scheme = read_scheme(arguments, plan.parameters);

  constexpr double highest_accurate_mach = 0.3;
  if (material.inertia && mach > highest_accurate_mach) {
    plan.notes.emplace_back("the Mach number is above 0.3, where compressibility spoils the results");
  }
  return plan;
}

bool matches(double value, double tabulated) { return std::abs(value - tabulated) <= 1e-3 * std::abs(tabulated); }

}  // namespace viscolb::drivers
