#include "flows/material.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/simulation/detail/fluid_checks.hpp>
#include <viscolb/study/detail/model_options.hpp>

namespace viscolb::drivers {
namespace {

using detail::require;

// Far beyond any run that could finish, and far enough from overflow that nothing derived from them is infinite.
constexpr double max_value = 1e12;
constexpr double min_value = 1e-12;

using detail::ModelKind;
using detail::ModelParameter;

/// Any model takes these.
const ModelParameter slip_parameter{"slip_parameter", "Gordon-Schowalter slip ξ", detail::slip_range(), 0};
const ModelParameter stress_diffusion{"stress_diffusion", "Diffusivity of the stress", Interval::from(0), 0};

const ModelKind& read_model(const Arguments& arguments) {
  const std::string name = arguments.text("--model").value_or(detail::default_model);
  const ModelKind& model = *find_named(detail::model_kinds(), name);
  for (const ModelParameter& parameter : model_parameters()) {
    require(takes(model, parameter) || !arguments.has(option_of(parameter)), "{} belongs to --model {}, not to {}",
            option_of(parameter), models_with(parameter), name);
  }
  return model;
}

/// One for each mode.
std::vector<double> read_parameter(const Arguments& arguments, const ModelParameter& parameter, Material& material,
                                   std::size_t modes) {
  std::vector<double> values = arguments.reals(option_of(parameter));
  if (values.empty()) values = {parameter.fallback};
  require(values.size() == 1 || values.size() == modes, "{} has {} values: give one, or one for each of the {} modes",
          option_of(parameter), values.size(), modes);
  if (takes(*material.model, parameter) || arguments.has(option_of(parameter)))
    material.model_parameters.emplace_back(parameter.name, values.size() == 1 ? Value(values[0]) : Value(values));
  values.resize(modes, double{values[0]});
  return values;
}

}  // namespace

bool Material::is_simple() const {
  return !is_elastic() || (modes.size() == 1 && model->name == Model().name() && modes[0].slip_parameter == 0 &&
                           modes[0].stress_diffusion == 0);
}

Fluid Material::fluid() const {
  Fluid result{solvent_viscosity(), {}, inertia};
  if (!is_elastic()) return result;
  for (const Mode& mode : modes) {
    const double own_viscosity = viscosity * mode.fraction;
    const double time = relaxation_time * mode.time_ratio;
    result.modes.push_back({own_viscosity,
                            time,
                            model_for(*model, mode.parameters, own_viscosity / time),
                            {},
                            mode.slip_parameter,
                            mode.stress_diffusion});
    detail::validate_mode(result.modes.back());
  }
  return result;
}

Record Material::parameters() const {
  Record record{{"model", std::string(is_elastic() ? model->name : "newtonian")},
                {"viscosity", viscosity},
                {"polymer_fraction", is_elastic() ? polymer_fraction : 0},
                {"relaxation_time", is_elastic() ? relaxation_time : 0}};
  if (!is_elastic()) return record;
  record.insert(record.end(), model_parameters.begin(), model_parameters.end());
  if (modes.size() == 1) return record;
  std::vector<double> fractions;
  std::vector<double> times;
  for (const Mode& mode : modes) {
    fractions.push_back(mode.fraction);
    times.push_back(relaxation_time * mode.time_ratio);
  }
  record.insert(record.end(), {{"mode_fractions", fractions}, {"mode_relaxation_times", times}});
  return record;
}

std::vector<Option> fluid_options(const FluidDefaults& defaults, const std::string& relaxation_time_help,
                                  const std::string& wi_help, std::vector<Option> own_options) {
  const auto add_list = [&](const std::string& name, const std::string& help, const Interval& range) {
    own_options.push_back({name, Option::Kind::real, help, range, {}, true});
  };
  own_options.push_back({"--viscosity", Option::Kind::real,
                         fmt::format("Total viscosity (default {:g})", defaults.viscosity),
                         Interval::closed(min_value, max_value)});
  add_list("--polymer-fraction",
           fmt::format("The polymer's share of the viscosity, or each mode's; 0 is Newtonian (default {:.3g})",
                       defaults.polymer_fraction),
           Interval::closed(0, 1));
  add_list("--relaxation-time", "Relaxation time λ in steps, or each mode's" + relaxation_time_help,
           Interval::closed(0, max_value));
  own_options.push_back({"--wi", Option::Kind::real, "Weissenberg number " + wi_help, Interval::closed(0, max_value)});
  own_options.push_back(
      {"--model", Option::Kind::word, "Constitutive model (default oldroyd-b)", {}, names_of(detail::model_kinds())});
  for (const ModelParameter& parameter : model_parameters()) {
    add_list(option_of(parameter),
             fmt::format("{} of {} (default {:g})", parameter.meaning, models_with(parameter), parameter.fallback),
             parameter.range);
  }
  for (const ModelParameter& parameter : {slip_parameter, stress_diffusion})
    add_list(option_of(parameter), fmt::format("{} (default 0)", parameter.meaning), parameter.range);
  return own_options;
}

std::optional<double> longest_relaxation_time(const Arguments& arguments) {
  const std::vector<double> times = arguments.reals("--relaxation-time");
  if (times.empty()) return {};
  return *std::max_element(times.begin(), times.end());
}

Material read_material(const Arguments& arguments, const FluidDefaults& defaults) {
  arguments.forbid_together("--inertia", "--creeping");
  Material material;
  material.viscosity = arguments.real("--viscosity").value_or(defaults.viscosity);
  material.default_viscosity = defaults.viscosity;
  material.inertia = arguments.has("--inertia") || (arguments.has("--paper") && !arguments.has("--creeping"));

  std::vector<double> fractions = arguments.reals("--polymer-fraction");
  const std::vector<double> times = arguments.reals("--relaxation-time");
  const std::size_t count = std::max({fractions.size(), times.size(), std::size_t{1}});
  if (count > 1) {
    require(fractions.size() == times.size(),
            "each mode needs a --polymer-fraction and a --relaxation-time, but there are {} and {}", fractions.size(),
            times.size());
    require(std::count(fractions.begin(), fractions.end(), 0) + std::count(times.begin(), times.end(), 0) == 0,
            "with several modes, no --polymer-fraction or --relaxation-time may be 0");
  }
  fractions.resize(count, defaults.polymer_fraction);
  material.polymer_fraction = std::accumulate(fractions.begin(), fractions.end(), 0.0);
  constexpr double round_off = 1e-12;
  require(material.polymer_fraction <= 1 + round_off, "--polymer-fraction adds up to {:g}, and may be 1 at most",
          material.polymer_fraction);
  material.polymer_fraction = std::min(material.polymer_fraction, 1.0);

  material.model = &read_model(arguments);
  std::vector<std::vector<double>> values(count);
  for (const ModelParameter& parameter : material.model->parameters) {
    const std::vector<double> by_mode = read_parameter(arguments, parameter, material, count);
    for (std::size_t m = 0; m < count; ++m) values[m].push_back(by_mode[m]);
  }
  const std::vector<double> slips = read_parameter(arguments, slip_parameter, material, count);
  const std::vector<double> diffusivities = read_parameter(arguments, stress_diffusion, material, count);
  for (std::size_t m = 0; m < count; ++m) {
    material.modes.push_back({fractions[m], count > 1 ? times[m] / *longest_relaxation_time(arguments) : 1, values[m],
                              slips[m], diffusivities[m]});
  }
  return material;
}

}  // namespace viscolb::drivers
