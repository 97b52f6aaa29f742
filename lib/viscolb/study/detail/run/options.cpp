#include <algorithm>
#include <cmath>
#include <viscolb/study/detail/fields/field_kind.hpp>
#include <viscolb/study/detail/run/options.hpp>

namespace viscolb::detail::study {
namespace {

using Kind = Option::Kind;

// A round number that is long enough for measuring to cost little beside stepping.
Index sample_interval_for(double settling_time) {
  const double wanted = std::max(50.0, settling_time / 8);
  const double decade = std::pow(10, rounded_down(std::log10(wanted)));
  return whole_steps(std::max(rounded_down(wanted / decade), 1.0) * decade);
}

std::vector<std::string> field_names(bool only_with_mean) {
  std::vector<std::string> names;
  for (const FieldKind& kind : field_kinds()) {
    if (!only_with_mean || kind.role != FieldKind::Role::label) names.emplace_back(kind.name);
  }
  return names;
}

double default_tolerance(const Arguments& options, const Plan& plan) {
  // There it bounds the error that is left. A built-in flow's own allows for ripples that such a run does not have.
  constexpr double of_search = 1e-4;
  if (options.has("--steady") && (!plan.tolerance || plan.source.empty())) return of_search;
  return plan.tolerance.value_or(plan.settings.scheme.precision == Precision::single_precision ? 1e-4 : 1e-5);
}

}  // namespace

std::vector<Option> run_options() {
  constexpr double max_threads = 4096;
  const Interval some_steps = Interval::closed(1, max_steps);
  return {{"--output", Kind::path, "Folder for the summary, series, fields, preview and checkpoint"},
          {"--overwrite", Kind::flag, "Replace the run that the folder holds"},
          {"--start-from", Kind::path, "Take the first state from the checkpoint in this folder"},
          {"--steps", Kind::integer, "Stop at this step, and not when the results have converged",
           Interval::closed(0, max_steps)},
          {"--tolerance", Kind::real, "Relative change that counts as steady (default 1e-5; 1e-4 in single precision)",
           Interval::open(0, 1)},
          {"--steady", Kind::flag, "Go to the steady state by the fastest path, which is not the flow's own"},
          {"--max-wall-time", Kind::duration, "Stop with a checkpoint after this long: 90, 15m, 2h or 1:30:00",
           Interval::above(0)},
          {"--vtk-every", Kind::integer, "Steps between field files (default: the last state only)", some_steps},
          {"--series-every", Kind::integer, "Steps between rows of series.csv", some_steps},
          {"--fields", Kind::word, "Further fields in the field files", {}, field_names(false), true},
          {"--average", Kind::word, "Fields whose average over time is written too", {}, field_names(true), true},
          {"--average-from", Kind::integer, "The step after which the averages begin (default 0)",
           Interval::closed(0, max_steps)},
          {"--average-every", Kind::integer, "Steps between their samples (default: 3 of the longest stress intervals)",
           some_steps},
          {"--checkpoint-every",
           Kind::integer,
           "Steps between checkpoints (default: once an hour, and at the end)",
           some_steps,
           {"never"}},
          {"--threads", Kind::integer, "Threads of each rank (default OMP_NUM_THREADS, or its share of the cores)",
           Interval::closed(1, max_threads)},
          {"--decomposition",
           Kind::integer,
           "Ranks along each axis, as in 1,2,4; 0 leaves one open",
           Interval::closed(0, 1e9),
           {},
           true}};
}

Option run_option(const std::string& name) {
  const std::vector<Option> options = run_options();
  return *std::find_if(options.begin(), options.end(), [&](const Option& option) { return option.name == name; });
}

std::vector<Option> resume_options() {
  std::vector<Option> options{{"DIR", Kind::path, "The output folder of the run"}};
  for (const Option& option : run_options()) {
    if (option.name != "--output" && option.name != "--overwrite" && option.name != "--start-from" &&
        option.name != "--steady")
      options.push_back(option);
  }
  return options;
}

Arguments lasting_options(const Arguments& options) {
  Arguments lasting;
  for (const char* name : {"--steps", "--tolerance", "--steady", "--vtk-every", "--series-every", "--checkpoint-every",
                           "--fields", "--average", "--average-from", "--average-every"}) {
    for (const std::string& word : options.words(name)) lasting.add(run_option(name), word);
  }
  return lasting;
}

bool writes_checkpoints(const Arguments& options) {
  return options.has("--output") && options.text("--checkpoint-every") != "never";
}

Index whole_steps(double steps) { return std::llround(std::clamp(steps * (1 + 1e-12), 1.0, max_steps)); }

Schedule::Schedule(const Arguments& options, const Plan& plan)
    : has_fixed_end((options.has("--steps") && !options.has("--steady")) || plan.duration),
      tolerance(options.real("--tolerance").value_or(default_tolerance(options, plan))),
      sample_every(plan.sample_interval > 0 ? plan.sample_interval : sample_interval_for(plan.settling_time)),
      series_every(options.integer("--series-every").value_or(sample_every)),
      fields_every(options.integer("--vtk-every").value_or(0)),
      checkpoint_every(options.integer("--checkpoint-every").value_or(0)),
      average_from(options.integer("--average-from").value_or(0)),
      average_every(
          options.has("--average")
              ? options.integer("--average-every").value_or(3 * Index{plan.settings.scheme.longest_stress_interval})
              : 0),
      wall_seconds(options.real("--max-wall-time").value_or(HUGE_VAL)),
      driving_rests_from(plan.driving_rests_from(tolerance)) {
  const double e_fold = std::max(plan.settling_time, static_cast<double>(sample_every));
  const Index latest =
      plan.latest_stop.value_or(whole_steps((std::isfinite(driving_rests_from) ? driving_rests_from : 0) +
                                            plan.patience * e_fold * (1 - std::log(tolerance))));
  end = options.integer("--steps").value_or(plan.duration.value_or(latest));
}

Index Schedule::next_event(Index step, Index work) const {
  Index next = work < end ? step + end - work : std::numeric_limits<Index>::max();
  if (average_every > 0) next = std::min(next, next_average(step));
  for (const Index every : {sample_every, series_every, fields_every, checkpoint_every}) {
    if (every > 0) next = std::min(next, (step / every + 1) * every);
  }
  return next;
}

}  // namespace viscolb::detail::study
