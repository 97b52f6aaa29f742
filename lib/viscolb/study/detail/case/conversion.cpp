#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/case/conversion.hpp>
#include <viscolb/study/detail/case/driving.hpp>
#include <viscolb/study/detail/case/fluid_reader.hpp>
#include <viscolb/study/detail/case/scales.hpp>
#include <viscolb/study/detail/case/time_step.hpp>
#include <viscolb/study/detail/scheme_options.hpp>

namespace viscolb::detail::study {
namespace {

/// Below this, inertia hardly changes a flow.
constexpr double creeping_reynolds = 0.1;
constexpr double updates_per_pulse = 100;

/// What the case asks for, with times in the user's unit.
struct Demands {
  double length;
  double speed;
  double viscosity;
  double driving_time;
  std::optional<Transient> transient = {};
  /// The formula that has the shortest pulse, if any has one.
  const TimeCourse* pulsed = nullptr;

  double reynolds() const { return speed * length / viscosity; }
  double pulse() const { return pulsed != nullptr ? pulsed->shortest_pulse() : HUGE_VAL; }

  double longest_stress_interval() const {
    constexpr double updates_per_change = 16;
    return std::min({driving_time / updates_per_change, pulse() / updates_per_pulse,
                     transient ? transient->longest_stress_interval() : HUGE_VAL});
  }
};

/// Also gives a thinning law the cap that it may lack.
Demands find_demands(const Section& root, Settings& settings) {
  const CaseContext& context = root.context();
  const Section table = root.table("units");
  const auto estimate = [&](const char* key, double unit, const auto& guess) {
    return table.number(key, Interval::above(0), table.has(key) ? 0 : guess() * unit) / unit;
  };
  const double length =
      estimate("length", context.units.length, [&] { return typical_length(settings, context.has_format_1_rules); });
  const double speed = estimate("speed", context.units.speed(), [&] {
    const double driven = typical_speed(settings, length, sample_times(context), context.has_format_1_rules);
    if (context.has_format_1_rules) return driven;
    // A run that keeps the velocities which it starts from must be able to carry them.
    const bool keeps_velocities = driven == 0 || root.table("stop").has("time") || root.table("stop").has("steps");
    const double inherited = keeps_velocities ? context.inherited_speed : 0;
    return driven > 0 || inherited > 0 ? std::max(driven, inherited) : speed_from_initial_stress(settings, length);
  });
  const double shear_rate = wall_shear_rate(speed, length);
  cap_viscosity(settings.fluid, shear_rate);
  Demands demands{length, speed, detail::nominal_viscosity(settings.fluid, shear_rate),
                  driving_time(settings, context.horizon)};
  if (context.has_format_1_rules) return demands;

  const Section stop = root.table("stop");
  const bool has_duration = stop.has("time") && !stop.has("tolerance");
  bool keeps_changing = false;
  for (const TimeCourse& course : context.courses) {
    if (course.shortest_pulse() < demands.pulse()) demands.pulsed = &course;
    keeps_changing =
        keeps_changing || stop.has("steps") || stop.has("quantity") || course.last_change(0.01) >= context.horizon / 2;
  }
  const Section output = root.table("output");
  const double row_spacing = output.has("series_every") ? output.number("series_every", Interval::above(0)) : HUGE_VAL;
  if (has_duration || keeps_changing)
    demands.transient.emplace(settings, context.courses, length, shear_rate,
                              has_duration ? std::optional(context.horizon) : std::nullopt, row_spacing);
  return demands;
}

/// The share of the peak speed that lasts long enough to build up stress.
double share_that_lasts(const CaseContext& context, const Settings& settings, double length) {
  if (context.has_format_1_rules || context.courses.empty() || context.inherited_speed != 0) return 1;
  std::vector<double> times = sample_times(context);
  for (const TimeCourse& course : context.courses)
    times.insert(times.end(), course.outline_times().begin(), course.outline_times().end());
  return sustained_share(settings, length, times);
}

/// In the units of the settings as they were read.
ExpectedFlow expected_flow(const CaseContext& context, const Settings& settings, const Demands& demands,
                           std::optional<double> added_viscosity) {
  ExpectedFlow flow{
      share_that_lasts(context, settings, demands.length) * wall_shear_rate(demands.speed, demands.length),
      context.has_format_1_rules ? 0 : largest_initial_stress(settings), demands.speed, added_viscosity};
  for (const PolymerMode& mode : settings.fluid.modes) {
    flow.peak_stress += context.has_format_1_rules
                            ? stress_in_shear({mode.viscosity, mode.relaxation_time}, flow.shear_rate)
                            : stress_in_mixed_flow(mode, flow.shear_rate);
  }
  return flow;
}

TimeStep choose_step(const Section& table, const Demands& demands, const ExpectedFlow& flow, const Settings& settings,
                     double max_reynolds) {
  const Fluid& material = settings.fluid;
  CaseContext& context = table.context();
  TimeStepRequest request{demands.length,
                          demands.speed,
                          demands.driving_time,
                          max_reynolds,
                          table.number("lattice_viscosity", Interval::closed(1e-4, 100),
                                       best_lattice_viscosity(material, demands.length, demands.speed)),
                          table.number_if_given("time_step", Interval::above(0))};
  if (demands.transient) {
    // A user who bounds Re or gives the step has decided how far the density may rise.
    const bool is_bounded = table.has("max_reynolds") || request.time_step;
    request.highest_factor = is_bounded ? HUGE_VAL : demands.transient->highest_factor();
    request.longest_step = [&](double factor) { return demands.transient->longest_step(factor); };
  }
  request.is_free_at_rest = !context.has_format_1_rules && max_reynolds > 0;
  if (!context.has_format_1_rules) request.hydrostatic_pressure = hydrostatic_pressure(settings);
  request.flow = flow;
  TimeStep step = choose_time_step(material, request);
  if (step.seconds > demands.pulse() / (2 * updates_per_pulse) && !request.time_step) {
    request.time_step = demands.pulse() / (2 * updates_per_pulse);
    step = choose_time_step(material, request);
  }

  // A run goes on with the step that it began with, whatever rules a later release has.
  const auto entry = context.files.attachments().try_emplace("time_step", to_bytes(std::vector<TimeStep>{step})).first;
  return from_bytes<TimeStep>(entry->second).at(0);
}

void require_resolved_pulses(const Demands& demands, const Plan& plan, CaseContext& context) {
  constexpr double max_affordable_steps = 1e9;
  if (demands.pulsed == nullptr) return;
  const Units& units = plan.units;
  const double steps = demands.pulse() / units.time;
  const std::string pulse =
      fmt::format("{} has a pulse of {:.3g}{}", demands.pulsed->name(), demands.pulse(), units.is_si ? " s" : " steps");
  const double fewest = plan.settings.fluid.modes.empty() ? 1 : 2;
  if (exceeds(fewest, steps))
    throw InputError(fmt::format("{}, which falls between the steps: lengthen it{}", pulse,
                                 units.is_si ? ", or shorten units.time_step" : ""));
  const double needed = context.horizon / demands.pulse() * 2 * updates_per_pulse;
  if (units.is_si && needed > max_affordable_steps && context.horizon / units.time > max_affordable_steps) {
    throw InputError(fmt::format(
        "{}. To resolve it would take {:.2g} steps up to t = {:g} s: lengthen the pulse, or give an earlier stop.time",
        pulse, context.horizon / units.time, context.horizon));
  }
  if (units.is_si && exceeds(fewest * updates_per_pulse, steps))
    context.notes.push_back(
        fmt::format("{}, or {:.3g} steps, so its effect may be {:.2g} % off: shorten units.time_step", pulse, steps,
                    100 * fewest / steps));
}

void describe_conversion(const Plan& plan, const TimeStep& step, const Demands& demands, double max_reynolds,
                         CaseContext& context) {
  const Units& units = plan.units;
  const Fluid& material = plan.settings.fluid;
  const Scales& scales = plan.scales;
  const double viscosity = nominal_viscosity(plan);
  context.description.emplace_back(
      "units",
      fmt::format(
          "SI. A cell is {:.6g} m and a step {:.6g} s; one lattice speed is {:.4g} m/s, and one stress {:.4g} Pa",
          units.length, units.time, units.speed(), units.stress()));
  context.description.emplace_back(
      "lattice",
      fmt::format("viscosity {:.4g}, of which {:.4g} is the solvent's; speed {:.4g}; relaxation time {:.5g}", viscosity,
                  viscosity - polymer_viscosity(material), scales.speed, longest_relaxation_time(material)));
  if (!exceeds(step.density_factor, 1)) return;
  const double reynolds = scales.speed * scales.length / viscosity;
  const std::string raise =
      reynolds > 0
          ? fmt::format("the Reynolds number is raised from {:.3g} to {:.3g}, within units.max_reynolds = {:g}, by",
                        reynolds / step.density_factor, reynolds, max_reynolds)
          : "nothing drives the flow, and the step is lengthened by";
  context.notes.push_back(
      fmt::format("{} a density of {:.4g} kg/m³. Momentum then takes {:.3g} s to cross the flow, and what is faster "
                  "than that is not true",
                  raise, units.density, scales.length * scales.length / viscosity * units.time));
  const double error = demands.transient ? demands.transient->inertial_error(step.density_factor) : 0;
  if (error > 0.01) {
    context.notes.push_back(
        fmt::format("at that density, inertia puts the answer to the driving about {:.2g} % off: leave "
                    "units.max_reynolds and units.time_step out",
                    100 * error));
  }
}

/// Sets when the driving comes to rest, and when the flow is still settling after a jump.
void follow_courses(const Demands& demands, const CaseContext& context, Plan& plan) {
  const double step = plan.units.time;
  plan.driving_rests_from = [courses = context.courses, horizon = context.horizon, step](double tolerance) {
    double last = 0;
    for (const TimeCourse& course : courses) last = std::max(last, course.last_change(tolerance));
    return last < horizon ? last / step : HUGE_VAL;
  };

  if (!demands.transient) return;
  std::vector<double> jumps{0};
  double start_up = demands.transient->allowed_settling();
  for (const TimeCourse& course : context.courses) {
    jumps.insert(jumps.end(), course.jumps().begin(), course.jumps().end());
    start_up = std::min(start_up, 2 * pi * course.time_scale());
  }
  std::sort(jumps.begin(), jumps.end());
  plan.is_past_start_up = [jumps, start_up, step](Index steps) {
    const double time = static_cast<double>(steps) * step;
    return time - *std::prev(std::upper_bound(jumps.begin(), jumps.end(), time)) >= start_up;
  };
}

}  // namespace

double convert_to_lattice(const Section& root, std::optional<bool> inertia, std::optional<double> added_viscosity,
                          Plan& plan) {
  CaseContext& context = root.context();
  Settings& settings = plan.settings;
  Units& units = plan.units = context.units;
  const Demands demands = find_demands(root, settings);
  context.description.insert(context.description.begin(), {"fluid", describe_fluid(settings.fluid, units)});
  const double reynolds = demands.reynolds();
  const bool feels_inertia =
      context.has_format_1_rules ? reynolds > creeping_reynolds : exceeds(reynolds, creeping_reynolds);
  settings.fluid.inertia = inertia.value_or((units.is_si && feels_inertia) || needs_galilean_invariance(settings));

  ExpectedFlow flow = expected_flow(context, settings, demands, added_viscosity);
  const Section stop = root.table("stop");
  flow.is_transient = demands.transient || (stop.has("steps") && !stop.has("tolerance"));
  TimeStep step;
  double max_reynolds = 0;
  if (units.is_si) {
    const Section table = root.table("units");
    // A user who asks for inertia wants the true Reynolds number.
    max_reynolds = table.number("max_reynolds", Interval::from(0), inertia.value_or(false) ? 0 : creeping_reynolds);
    step = choose_step(table, demands, flow, settings, max_reynolds);
    // At the true density, elastic waves are a part of the answer.
    if (demands.transient && exceeds(step.density_factor, 1)) flow.damping = demands.transient->damping();
    convert_to_steps(settings, flow, step);
    units.time = step.seconds;
    units.density *= step.density_factor;
  }
  require_resolved_pulses(demands, plan, context);
  follow_courses(demands, context, plan);

  int& longest = settings.scheme.longest_stress_interval;
  longest =
      static_cast<int>(std::clamp<double>(rounded_down(demands.longest_stress_interval() / units.time), 2, longest));
  const double lattice_speed = demands.speed * units.time;
  plan.scales = {demands.length, lattice_speed,
                 longest_relaxation_time(settings.fluid) * lattice_speed / demands.length};
  add_viscosity(flow, plan);
  plan.settling_time = settling_time(settings, demands.length, lattice_speed);

  if (units.is_si) describe_conversion(plan, step, demands, max_reynolds, context);
  context.description.emplace_back(
      "flow", fmt::format("Re {:.3g} ({}), Wi {:.3g}, Mach {:.2g}, from a length of {:.4g}{} and a speed of {:.4g}{}",
                          reynolds, inertia_text(settings.fluid), plan.scales.weissenberg, lattice_speed / sound_speed,
                          demands.length * units.length, units.is_si ? " m" : "", lattice_speed * units.speed(),
                          units.is_si ? " m/s" : ""));
  plan.parameters.insert(plan.parameters.end(), {{"cell_size", units.length},
                                                 {"time_step", units.time},
                                                 {"simulated_density", units.density},
                                                 {"lattice_viscosity", nominal_viscosity(plan)},
                                                 {"re", reynolds},
                                                 {"simulated_re", reynolds * step.density_factor},
                                                 {"wi", plan.scales.weissenberg},
                                                 {"mach", lattice_speed / sound_speed},
                                                 {"inertia", settings.fluid.inertia}});
  return reynolds;
}

}  // namespace viscolb::detail::study
