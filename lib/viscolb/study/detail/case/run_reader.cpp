#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/case/run_reader.hpp>
#include <viscolb/study/detail/run/options.hpp>
#include <viscolb/study/detail/scheme_options.hpp>

namespace viscolb::detail::study {
namespace {

std::string key_of(const Option& option) {
  std::string key = option.name.substr(2);
  std::replace(key.begin(), key.end(), '-', '_');
  return key;
}

/// A time in the user's unit as whole steps, and at least one.
Index read_steps(const Section& section, const std::string& key, const Units& units) {
  const double steps = section.number(key, Interval::above(0)) / units.time;
  if (steps > max_steps) section.fail(key, fmt::format("is {:.3g} steps, which no run can do", steps));
  return whole_steps(steps);
}

}  // namespace

void read_scheme_table(const Section& section, const Arguments& arguments, Plan& plan) {
  std::vector<Option> options = scheme_options();
  options.push_back(surface_option());
  options.erase(std::remove_if(options.begin(), options.end(),
                               [](const Option& option) { return option.kind == Option::Kind::flag; }),
                options.end());
  Words keys{"longest_stress_interval"};
  for (const Option& option : options) keys.push_back(key_of(option));
  section.allow(keys);

  Arguments chosen;
  for (const Option& option : options) {
    const std::string key = key_of(option);
    if (!section.has(key) || key == "added_viscosity") continue;
    const bool is_word = option.kind == Option::Kind::word || section.has_text(key, option.words.front());
    chosen.add(option, is_word ? section.word(key, option.words) : std::to_string(section.integer(key, option.range)));
  }
  chosen.override_with(arguments);
  const Scheme converted = plan.settings.scheme;
  plan.settings.scheme = read_scheme(chosen, plan.parameters);
  plan.settings.scheme.added_viscosity = converted.added_viscosity;
  read_surfaces(chosen, plan);
  if (plan.settings.scheme.stress_interval)
    section.forbid({"longest_stress_interval"}, "belongs to an automatic stress_interval");
  plan.settings.scheme.longest_stress_interval = static_cast<int>(
      section.integer("longest_stress_interval", Interval::closed(2, 1e6), converted.longest_stress_interval));
}

std::optional<double> read_added_viscosity(const Section& section, const Arguments& arguments, const Fluid& material) {
  const std::vector<Option> options = scheme_options();
  const Option& option = *find_named(options, "--added-viscosity");
  const std::string key = key_of(option);
  Arguments chosen;
  if (section.has(key))
    chosen.add(option, section.has_text(key, "auto") ? "auto" : fmt::to_string(section.number(key, option.range)));
  chosen.override_with(arguments);
  const std::optional<double> given = given_added_viscosity(chosen, material);
  if (!given) return {};
  require(*given == 0 || !material.modes.empty(), "{}: an added_viscosity needs a polymer",
          section.context().file_name);
  require(*given > 0 || material.solvent_viscosity > 0 || material.thinning,
          "{}: a fluid without solvent needs an added_viscosity above 0", section.context().file_name);
  return *given / section.units().viscosity();
}

double read_horizon(const Section& stop) {
  stop.allow({"time", "steps", "tolerance", "wall_time", "quantity", "above", "below", "steady"});
  if (stop.has("time")) return stop.number("time", Interval::above(0));
  if (stop.units().is_si) return 10;
  return stop.has("steps") ? std::max(1.0, stop.number("steps")) : 1e5;
}

std::optional<Goal> read_stop(const Section& section, const Words& measurements, bool wants_steady, Plan& plan) {
  const std::string end = section.choose({"time", "steps"}, false);
  plan.tolerance = section.number_if_given("tolerance", run_option("--tolerance").range);
  wants_steady = section.flag("steady", false) || wants_steady;
  if (wants_steady) {
    section.forbid({"quantity"}, "is a goal on the way, which the search for a steady state does not take");
    plan.run_defaults.add(run_option("--steady"), "true");
  }
  std::optional<Index>& last_step = plan.tolerance || wants_steady ? plan.latest_stop : plan.duration;
  if (end == "time") last_step = read_steps(section, end, plan.units);
  if (end == "steps") last_step = section.integer(end, Interval::closed(0, max_steps));
  if (const auto seconds = section.number_if_given("wall_time", Interval::above(0))) {
    plan.run_defaults.add(run_option("--max-wall-time"), fmt::to_string(*seconds));
  }

  if (!section.has("quantity")) {
    section.forbid({"above", "below"}, "needs a quantity");
    return {};
  }
  Goal goal{section.text("quantity"), section.number_if_given("above"), section.number_if_given("below")};
  if (std::count(measurements.begin(), measurements.end(), goal.quantity) == 0) {
    section.fail("quantity", fmt::format("names no column of the series; the nearest is '{}'",
                                         nearest_word(goal.quantity, measurements)));
  }
  if (!goal.above && !goal.below) section.fail("quantity", "needs a level: above or below");
  return goal;
}

void read_output(const Section& section, Plan& plan) {
  section.allow({"folder", "series_every", "vtk_every", "checkpoint_every", "fields", "average", "average_from",
                 "average_every"});
  for (const char* name : {"--fields", "--average"}) {
    const Option option = run_option(name);
    if (!section.has(key_of(option))) continue;
    for (const std::string& field : section.words(key_of(option), option.words)) plan.run_defaults.add(option, field);
  }
  if (!plan.run_defaults.has("--average")) section.forbid({"average_from", "average_every"}, "needs output.average");
  if (section.number_if_given("average_from", Interval::from(0)) > 0.0)
    plan.run_defaults.add(run_option("--average-from"),
                          std::to_string(read_steps(section, "average_from", plan.units)));
  if (section.has("folder")) plan.run_defaults.add(run_option("--output"), section.path("folder").string());
  for (const char* name : {"--series-every", "--vtk-every", "--checkpoint-every", "--average-every"}) {
    const Option option = run_option(name);
    const std::string key = key_of(option);
    if (!section.has(key)) continue;
    const bool is_word = !option.words.empty() && section.has_text(key, option.words.front());
    plan.run_defaults.add(
        option, is_word ? section.word(key, option.words) : std::to_string(read_steps(section, key, plan.units)));
  }
}

}  // namespace viscolb::detail::study
