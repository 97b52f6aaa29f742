#include "run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <optional>
#include <viscolb/analysis/steadiness.hpp>
#include <viscolb/core/require.hpp>

#include "output/console.hpp"
#include "output/folder.hpp"
#include "output/pictures.hpp"

namespace viscolb::drivers {
namespace {

using Clock = std::chrono::steady_clock;
using detail::require;

constexpr double most_steps = 1e15;
/// A flow that takes this many times longer than its settling time predicts is taken to be unsteady.
constexpr double patience = 5;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

Index whole_steps(double steps) { return std::llround(std::clamp(steps, 1.0, most_steps)); }

// A round number that is long enough for measuring to cost little beside stepping.
Index sample_interval_for(double settling_time) {
  const double wanted = std::max(50.0, settling_time / 8);
  const double decade = std::pow(10, std::floor(std::log10(wanted)));
  return whole_steps(std::floor(wanted / decade) * decade);
}

double default_tolerance(const Plan& plan) {
  return plan.tolerance.value_or(plan.settings.scheme.precision == Precision::single_precision ? 1e-4 : 1e-5);
}

struct Schedule {
  std::optional<Index> fixed_end;
  Index end;
  double tolerance;
  Index sample_every;
  Index series_every;
  /// 0 for never.
  Index fields_every;

  Schedule(const Arguments& arguments, const Plan& plan)
      : fixed_end(arguments.has("--steps") ? arguments.integer("--steps") : plan.duration),
        tolerance(arguments.real("--tolerance").value_or(default_tolerance(plan))),
        sample_every(plan.sample_interval > 0 ? plan.sample_interval : sample_interval_for(plan.settling_time)),
        series_every(arguments.integer("--series-every").value_or(sample_every)),
        fields_every(arguments.integer("--vtk-every").value_or(0)) {
    const double e_fold = std::max(plan.settling_time, static_cast<double>(sample_every));
    end = fixed_end.value_or(whole_steps(patience * e_fold * (1 - std::log(tolerance))));
  }

  Index next_event(Index step) const {
    Index next = end;
    for (const Index every : {sample_every, series_every, fields_every}) {
      if (every > 0) next = std::min(next, (step / every + 1) * every);
    }
    return next;
  }
};

class Run {
 public:
  Run(const std::string& command, const Flow& flow, const Arguments& arguments, const std::optional<Path>& output)
      : flow_(flow),
        schedule_(arguments, flow.plan()),
        simulation_(flow.plan().settings),
        steadiness_(whole_steps(flow.plan().settling_time)),
        summary_{command, flow.plan().parameters} {
    if (output) folder_.emplace(*output);
    summary_.parameters.insert(summary_.parameters.end(), {{"tolerance", schedule_.tolerance},
                                                           {"max_steps", schedule_.end},
                                                           {"series_every", schedule_.series_every},
                                                           {"vtk_every", schedule_.fields_every}});
  }

  std::vector<Result> go() {
    start_ = Clock::now();
    print_header(summary_.command, flow_.plan(), simulation_);
    if (!folder_) print_note("no files are written without --output");
    if (folder_ && !has_vtk()) print_note("this build has no VTK, and writes neither fields nor a preview");
    try {
      advance_to_end();
      simulation_.check_health();
    } catch (const DivergenceError& error) {
      summary_.divergence = error;
      summary_.converged = false;
      complete_summary();
      save_after_divergence(error);
    }
    const Report report = flow_.report(simulation_, history_);
    summary_.results = report.results;
    if (!simulation_.settings().fluid.modes.empty()) {
      summary_.results.push_back({"min_conformation_eigenvalue", conformation_.smallest_eigenvalue});
      summary_.results.push_back({"max_conformation_trace", conformation_.largest_trace});
    }
    complete_summary();
    // First the screen, so that a full disk does not cost the numbers too.
    print_results(summary_);
    if (folder_) {
      for (const Table& table : report.tables) folder_->write_table(table);
      save_last_state();
    }
    return report.results;
  }

 private:
  void advance_to_end() {
    Progress progress;
    while (observe()) {
      const Index next = schedule_.next_event(simulation_.step());
      while (simulation_.step() < next) {
        advance_briefly(next - simulation_.step());
        const auto to_end = static_cast<double>(schedule_.end - simulation_.step());
        const double to_steady = steadiness_.steps_until(schedule_.tolerance);
        progress.update(simulation_.step(), schedule_.fixed_end ? to_end : std::min(to_end, to_steady), mlups());
      }
    }
  }

  // Stops after a fraction of a second at most, to keep the progress bar moving.
  void advance_briefly(Index most) {
    constexpr double seconds = 0.2;
    const auto done = static_cast<double>(simulation_.step());
    const Index steps = std::min(most, done > 0 ? whole_steps(seconds * done / stepping_seconds_) : 1);
    const auto start = Clock::now();
    simulation_.advance(steps);
    stepping_seconds_ += seconds_since(start);
  }

  /// Measures and writes what is due at this step, and says whether to go on.
  bool observe() {
    const Index step = simulation_.step();
    const bool on_beat = step % schedule_.sample_every == 0;
    const bool series_due = folder_ && step % schedule_.series_every == 0;
    bool finished = step == schedule_.end;
    if (on_beat || series_due || finished) {
      const Sample sample{step, flow_.measure(simulation_, history_)};
      // A value that is not finite means divergence, and must not reach a file as a result.
      const auto is_finite = [](const Measurement& measurement) { return std::isfinite(measurement.value); };
      if (!std::all_of(sample.measurements.begin(), sample.measurements.end(), is_finite)) simulation_.check_health();
      if (on_beat || finished) remember(sample);
      finished = finished || (summary_.converged && !schedule_.fixed_end &&
                              static_cast<double>(step) >= flow_.plan().earliest_stop);
      if (series_due || (finished && folder_)) folder_->add_to_series(sample, simulation_.particles());
    }
    if (schedule_.fields_every > 0 && step % schedule_.fields_every == 0) {
      folder_->add_frame(simulation_, simulation_.fields());
    }
    return !finished;
  }

  void remember(const Sample& sample) {
    history_.push_back(sample);
    const ConformationRange now = simulation_.conformation_range();
    conformation_ = {std::min(conformation_.smallest_eigenvalue, now.smallest_eigenvalue),
                     std::max(conformation_.largest_trace, now.largest_trace)};
    note_positivity_loss();
    std::vector<double> watched;
    for (const Measurement& measurement : sample.measurements) {
      if (measurement.scale != 0) watched.push_back(measurement.value / measurement.scale);
    }
    steadiness_.add(sample.step, watched);
    summary_.converged = steadiness_.variation() <= schedule_.tolerance;
  }

  void note_positivity_loss() {
    if (summary_.positivity_loss) return;
    summary_.positivity_loss = simulation_.positivity_loss();
    if (const auto& loss = summary_.positivity_loss) {
      print_note(
          fmt::format("by step {} the conformation has lost its positivity in cell ({}, {}, {}), so the stress "
                      "there is not physical. --formulation square-root keeps it",
                      loss->step, loss->cell[0], loss->cell[1], loss->cell[2]));
    }
  }

  double mlups() const {
    const auto cells = static_cast<double>(simulation_.settings().domain.box().size());
    return stepping_seconds_ > 0 ? cells * static_cast<double>(simulation_.step()) / stepping_seconds_ / 1e6 : 0;
  }

  void complete_summary() {
    note_positivity_loss();
    summary_.steps = simulation_.step();
    summary_.mlups = mlups();
    summary_.seconds = seconds_since(start_);
    summary_.memory_bytes = simulation_.memory_bytes();
    summary_.last_stress_interval = simulation_.stress_interval();
  }

  // The summary comes last, so that a folder which has one is complete.
  void save_last_state() {
    if (has_vtk()) {
      const Fields fields = simulation_.fields();
      folder_->add_frame(simulation_, fields);
      write_preview(folder_->path() / "preview.png", fields, simulation_.settings(),
                    fmt::format("{}, Wi = {:.3g}, step {}{}", summary_.command, flow_.plan().scales.weissenberg,
                                simulation_.step(), summary_.divergence ? " (diverged)" : ""));
    }
    folder_->write_summary(summary_);
  }

  [[noreturn]] void save_after_divergence(const DivergenceError& error) {
    std::string whereabouts = "Add --output to keep the last fields";
    try {
      if (folder_) {
        save_last_state();
        whereabouts = fmt::format("The last state is in {}", folder_->path().string());
      }
    } catch (const FileError& also) {
      whereabouts = fmt::format("The last state is lost: {}", also.what());
    }
    throw DivergenceError(fmt::format("{}. {}", error.what(), whereabouts), error.step(), error.cell());
  }

  Clock::time_point start_;
  const Flow& flow_;
  Schedule schedule_;
  Simulation simulation_;
  detail::Steadiness steadiness_;
  Summary summary_;
  std::optional<OutputFolder> folder_;
  std::vector<Sample> history_;
  ConformationRange conformation_;
  double stepping_seconds_ = 0;
};

void check_output_options(const Arguments& arguments) {
  for (const char* name : {"--overwrite", "--vtk-every", "--series-every"}) {
    require(!arguments.has(name) || arguments.has("--output"), "{} needs --output", name);
  }
  require(!arguments.has("--vtk-every") || has_vtk(), "--vtk-every needs a build with VTK");
  if (const auto path = arguments.text("--output")) OutputFolder::check(*path, arguments.has("--overwrite"));
}

void check_settings(const Flow& flow, const Arguments& arguments) {
  try {
    // Measuring holds one copy of the fields, and writing them a second.
    validate(flow.plan().settings, 2 * sizeof(CellState));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} (see --size{})", error.what(), arguments.has("--radius") ? " and --radius" : ""));
  }
}

}  // namespace

std::vector<Option> run_options() {
  using Kind = Option::Kind;
  constexpr double most_threads = 4096;
  return {{"--output", Kind::path, "Folder for the summary, series, fields and preview"},
          {"--overwrite", Kind::flag, "Replace the run that the folder holds"},
          {"--steps", Kind::integer, "Stop at this step, and not when the results have converged",
           Interval::closed(0, most_steps)},
          {"--tolerance", Kind::real, "Relative change that counts as steady (default 1e-5; 1e-4 in single precision)",
           Interval::open(0, 1)},
          {"--vtk-every", Kind::integer, "Steps between field files (default: the last state only)",
           Interval::closed(1, most_steps)},
          {"--series-every", Kind::integer, "Steps between rows of series.csv", Interval::closed(1, most_steps)},
          {"--threads", Kind::integer, "Threads (default OMP_NUM_THREADS, or every core)",
           Interval::closed(1, most_threads)}};
}

void run(const Command& command, const Arguments& arguments) {
  check_output_options(arguments);
  const Runtime runtime(static_cast<int>(arguments.integer("--threads").value_or(0)));
  const std::unique_ptr<Flow> flow = command.make_flow(arguments);
  check_settings(*flow, arguments);
  for (const Prelude& prelude : flow->preludes()) check_settings(*prelude.flow, arguments);

  const std::optional<Path> output(arguments.text("--output"));
  // Whatever could refuse the set-up comes before the earlier run is removed.
  Run main_run(command.name, *flow, arguments, output);
  for (Prelude& prelude : flow->preludes()) {
    prelude.results = Run(command.name, *prelude.flow, arguments, output ? *output / prelude.folder : output).go();
  }
  main_run.go();
}

}  // namespace viscolb::drivers
