#include "flows/material.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/model_options.hpp>

namespace viscolb::drivers {
namespace {

using detail::require;

// Far beyond any run that could finish, and far enough from overflow that nothing derived from them is infinite.
constexpr double max_value = 1e12;
constexpr double min_value = 1e-12;

using detail::ModelKind;
using detail::ModelParameter;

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
  material.model_parameters.emplace_back(parameter.name, values.size() == 1 ? Value(values[0]) : Value(values));
  values.resize(modes, double{values[0]});
  return values;
}

}  // namespace

Fluid Material::fluid() const {
  Fluid result{solvent_viscosity(), {}, inertia};
  if (!is_elastic()) return result;
  for (const Mode& mode : modes) {
    result.modes.push_back({viscosity * mode.fraction, relaxation_time * mode.time_ratio, mode.model});
  }
  return result;
}

Record Material::parameters() const {
  Record record{{"model", is_elastic() ? modes.front().model.name() : "newtonian"},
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
           Interval::half_open(0, 1));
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
  require(material.polymer_fraction < 1, "--polymer-fraction adds up to {:g}, which leaves no solvent",
          material.polymer_fraction);

  const ModelKind& model = read_model(arguments);
  std::vector<std::vector<double>> values(count);
  for (const ModelParameter& parameter : model.parameters) {
    const std::vector<double> by_mode = read_parameter(arguments, parameter, material, count);
    for (std::size_t m = 0; m < count; ++m) values[m].push_back(by_mode[m]);
  }
  for (std::size_t m = 0; m < count; ++m) {
    material.modes.push_back({fractions[m], count > 1 ? times[m] / *longest_relaxation_time(arguments) : 1,
                              Model::named(model.name, values[m])});
  }
  return material;
}

}  // namespace viscolb::drivers
