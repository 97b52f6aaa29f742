#include "run/run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <viscolb/core/collective.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/grid/partition.hpp>

#include "output/console.hpp"
#include "output/pictures.hpp"
#include "run/interruption.hpp"
#include "run/set_up.hpp"

namespace viscolb::drivers {
namespace {

constexpr double seconds_between_checkpoints = 3600;

DivergenceError in_users_terms(const DivergenceError& error, const Flow& flow) {
  const auto* const of_fluid = dynamic_cast<const detail::FlowDivergence*>(&error);
  const std::optional<std::string> remedy = flow.remedy_for_divergence();
  if (of_fluid == nullptr || !remedy) return error;
  const Units& units = flow.plan().units;
  const Cell& cell = error.cell();
  const Vec3 place = units.position(flow.plan().settings.domain.center(cell));
  const std::string in_si =
      fmt::format(", at ({:.4g}) m and t = {:.4g} s,", fmt::join(place.values, place.values + units.dimensions, ", "),
                  static_cast<double>(error.step()) * units.time);
  return {fmt::format("the run diverged at step {}: in cell ({}){} {}. Likely cause: {}", error.step(),
                      fmt::join(cell.values, ", "), units.is_si ? in_si : "", of_fluid->symptom(), *remedy),
          error.step(), cell};
}

}  // namespace

Run::Run(const std::string& command, const Flow& flow, const Arguments& options, const Communicator& communicator,
         Attachments& attachments)
    : flow_(flow),
      options_(options),
      attachments_(attachments),
      schedule_(options, flow.plan()),
      simulation_(set_up(flow.plan(), options, communicator)),
      steadiness_(whole_steps(flow.plan().settling_time)),
      summary_{command, flow.plan().parameters},
      checkpoint_seconds_(wall_seconds()),
      seconds_offset_(-wall_seconds()) {
  const Settings& settings = simulation_.settings();
  record_.typical_speed = flow.plan().scales.speed;
  record_.time_step = flow.plan().units.is_si ? flow.plan().units.time : 0;
  record_.solid_fraction =
      1 - static_cast<double>(simulation_.totals().fluid_cells) / static_cast<double>(settings.domain.box().size());
  summary_.ranks = detail::Partition(settings.domain, communicator, settings.scheme.decomposition).parts();
  summary_.parameters.insert(summary_.parameters.end(), {{"solid_fraction", record_.solid_fraction},
                                                         {"tolerance", schedule_.tolerance},
                                                         {"max_steps", schedule_.end},
                                                         {"series_every", schedule_.series_every},
                                                         {"vtk_every", schedule_.fields_every},
                                                         {"checkpoint_every", schedule_.checkpoint_every}});
  complete_summary();
}

void Run::start_from(const Path& checkpoint) {
  const RunRecord earlier = RunRecord::of_checkpoint(checkpoint);
  const bool knows_speeds = earlier.typical_speed > 0 && record_.typical_speed > 0;
  const bool knows_steps = earlier.time_step > 0 && record_.time_step > 0;
  // A steady flow is sooner reached from one that is scaled to its driving. A transient begins where the other ended.
  double ratio = knows_speeds ? record_.typical_speed / earlier.typical_speed : 1;
  if (knows_steps && (!knows_speeds || flow_.plan().duration || flow_.plan().latest_stop))
    ratio = record_.time_step / earlier.time_step;
  simulation_.start_from(checkpoint, ratio);
  summary_.parameters.emplace_back("start_from", checkpoint.string());
}

void Run::begin(const std::optional<Path>& folder) {
  if (!folder) return;
  folder_.emplace(*folder, flow_.plan().units, simulation_.communicator());
  folder_->clear();
}

void Run::resume(const Path& checkpoint, const Attachments& its_attachments) {
  folder_.emplace(checkpoint.has_parent_path() ? checkpoint.parent_path() : ".", flow_.plan().units,
                  simulation_.communicator());
  simulation_.restore(checkpoint);
  const Index step = simulation_.step();
  detail::require(step <= schedule_.end || !options_.has("--steps"),
                  "--steps {} lies before the checkpoint, which is at step {}", schedule_.end, step);
  schedule_.end = std::max(schedule_.end, step);
  const double time_step = record_.time_step;
  record_ = RunRecord::stored(its_attachments);
  record_.time_step = time_step;
  seconds_offset_ += record_.seconds;
  for (const Sample& sample : record_.history) watch(sample);
  folder_->cut_back_to(step);
}

void Run::print_set_up() const {
  print_header(flow_.plan(), summary_, record_.solid_fraction);
  note_lost_increments(simulation_.settings());
  if (simulation_.step() > 0) print_note(fmt::format("resumed at step {}", simulation_.step()));
}

std::optional<std::vector<Result>> Run::go() {
  print_set_up();
  if (!folder_) print_note("no files are written without --output");
  if (folder_ && !has_vtk()) print_note("this build has no VTK, and writes neither fields nor a preview");
  try {
    advance_to_end();
    simulation_.check_health();
  } catch (const DivergenceError& error) {
    save_after_divergence(in_users_terms(error, flow_));
  }

  // A batch system allows little time after its signal.
  if (summary_.interruption) write_checkpoint();
  RunRecord on_the_beat = record_;
  const Report report = conclude();
  // First the screen, so that a full disk does not cost the numbers too.
  print_results(summary_);
  if (folder_) {
    // A run that is taken further should not have seen this last sample.
    record_ = std::move(on_the_beat);
    write_checkpoint();
    for (const Table& table : report.tables) folder_->write_table(table);
    save_last_state();
  }
  if (!summary_.interruption) return report.results;
  return {};
}

void Run::advance_to_end() {
  const Communicator& communicator = simulation_.communicator();
  Progress progress(simulation_.step());
  while (observe()) {
    for (const Index next = schedule_.next_event(simulation_.step()); simulation_.step() < next;) {
      summary_.interruption = interruption(communicator, schedule_.wall_seconds);
      if (summary_.interruption) return;
      const bool is_overdue =
          schedule_.checkpoint_every == 0 && wall_seconds() - checkpoint_seconds_ > seconds_between_checkpoints;
      if (detail::on_any_rank(communicator, is_overdue)) write_checkpoint();
      advance_briefly(next - simulation_.step());
      const auto to_end = static_cast<double>(schedule_.end - simulation_.step());
      const double to_steady = steadiness_.steps_until(schedule_.tolerance);
      progress.update(simulation_.step(), schedule_.has_fixed_end ? to_end : std::min(to_end, to_steady), mlups());
    }
  }
}

// Stops after a fraction of a second at most, to keep the progress bar moving and to heed signals.
void Run::advance_briefly(Index most) {
  constexpr double seconds = 0.1;
  const Index steps = std::min(most, whole_steps(seconds * steps_per_second_));
  const double start = wall_seconds();
  simulation_.advance(steps);
  const double taken = detail::max_over_ranks(simulation_.communicator(), wall_seconds() - start);
  record_.stepping_seconds += taken;
  steps_per_second_ = std::min(static_cast<double>(steps) / taken, std::max(10 * steps_per_second_, 100.0));
}

/// Measures and writes what is due at this step, and says whether to go on. Doing it twice changes nothing.
bool Run::observe() {
  const Index step = simulation_.step();
  const auto is_due = [&](Index every) { return every > 0 && step % every == 0; };
  bool finished = step == schedule_.end;
  if (is_due(schedule_.sample_every) || is_due(schedule_.series_every) || finished) {
    const Sample sample = measure();
    if (is_due(schedule_.sample_every)) remember(sample);
    const bool may_settle = !schedule_.has_fixed_end && static_cast<double>(step) >= flow_.plan().earliest_stop;
    summary_.has_reached_goal = flow_.has_reached_goal(sample);
    finished = finished || summary_.has_reached_goal || (summary_.converged && may_settle);
    if (folder_ && (is_due(schedule_.series_every) || finished))
      folder_->add_to_series(sample, simulation_.particles());
  }
  if (folder_ && is_due(schedule_.fields_every)) folder_->add_frame(simulation_);
  if (is_due(schedule_.checkpoint_every)) write_checkpoint();
  return !finished;
}

Sample Run::measure() const {
  const std::vector<Sample>& history = record_.history;
  if (!history.empty() && history.back().step == simulation_.step()) return history.back();
  Sample sample{simulation_.step(), flow_.measure(simulation_, history)};
  // A value that is not finite means divergence, and must not reach a file as a result.
  const auto is_finite = [](const Measurement& measurement) { return std::isfinite(measurement.value); };
  if (!std::all_of(sample.measurements.begin(), sample.measurements.end(), is_finite)) simulation_.check_health();
  return sample;
}

void Run::watch(const Sample& sample) {
  std::vector<double> values;
  std::vector<double> scales;
  for (const Measurement& measurement : sample.measurements) {
    values.push_back(measurement.value);
    scales.push_back(measurement.scale);
  }
  steadiness_.add(sample.step, values, scales);
  const double window_start = static_cast<double>(sample.step) - flow_.plan().settling_time;
  const bool driving_rests = schedule_.driving_rests_from <= std::max(window_start, 0.0);
  summary_.converged = driving_rests && steadiness_.variation() <= schedule_.tolerance;
}

void Run::remember(const Sample& sample) {
  std::vector<Sample>& history = record_.history;
  if (!history.empty() && history.back().step == sample.step) return;
  history.push_back(sample);
  const Plan& plan = flow_.plan();
  while (!plan.needs_whole_history && history.size() > 2 &&
         sample.step - history[1].step >= whole_steps(plan.settling_time)) {
    history.erase(history.begin());
  }
  const ConformationRange now = simulation_.conformation_range();
  ConformationRange& range = record_.conformation;
  range = {std::min(range.smallest_eigenvalue, now.smallest_eigenvalue),
           std::max(range.largest_trace, now.largest_trace)};
  note_positivity_loss();
  record_.balance.watch(simulation_, plan.is_past_start_up(sample.step));
  watch(sample);
}

void Run::write_checkpoint() {
  if (!writes_checkpoints(options_) || checkpoint_step_ == simulation_.step()) return;
  // A state that has blown up must not replace one that can be resumed.
  simulation_.check_health();
  record_.seconds = wall_seconds() + seconds_offset_;
  record_.store(attachments_);
  folder_->sync();
  simulation_.save(folder_->path() / checkpoint_name, attachments_);
  checkpoint_step_ = simulation_.step();
  checkpoint_seconds_ = wall_seconds();
}

void Run::note_positivity_loss() {
  if (summary_.positivity_loss) return;
  summary_.positivity_loss = simulation_.positivity_loss();
  if (const auto& loss = summary_.positivity_loss) {
    print_note(
        fmt::format("by step {} the conformation has lost its positivity in cell ({}, {}, {}), so the stress "
                    "there is not physical. --formulation square-root keeps it",
                    loss->step, loss->cell[0], loss->cell[1], loss->cell[2]));
  }
}

double Run::mlups() const {
  const auto cells = static_cast<double>(simulation_.settings().domain.box().size());
  const double seconds = record_.stepping_seconds;
  return seconds > 0 ? cells * static_cast<double>(simulation_.step()) / seconds / 1e6 : 0;
}

void Run::complete_summary() {
  note_positivity_loss();
  summary_.steps = simulation_.step();
  summary_.mlups = mlups();
  summary_.seconds = wall_seconds() + seconds_offset_;
  const Index bytes = simulation_.memory_bytes();
  summary_.memory_bytes = detail::count_over_ranks(simulation_.communicator(), bytes);
  summary_.memory_bytes_per_rank =
      static_cast<Index>(detail::max_over_ranks(simulation_.communicator(), static_cast<double>(bytes)));
  summary_.last_stress_interval = simulation_.stress_interval();
}

Report Run::conclude() {
  remember(measure());
  Report report = flow_.report(simulation_, record_.history);
  if (!summary_.interruption && simulation_.step() > 0) {
    if (const auto complaint = record_.balance.complaint(simulation_, flow_.plan())) report.notes.push_back(*complaint);
  }
  for (const std::string& note : report.notes) print_note(note);
  summary_.notes = flow_.plan().notes;
  summary_.notes.insert(summary_.notes.end(), report.notes.begin(), report.notes.end());
  summary_.results = report.results;
  if (!simulation_.settings().fluid.modes.empty()) {
    summary_.results.push_back({"min_conformation_eigenvalue", record_.conformation.smallest_eigenvalue});
    summary_.results.push_back({"max_conformation_trace", record_.conformation.largest_trace});
    summary_.results.push_back({"positivity_repairs", static_cast<double>(simulation_.positivity_repairs())});
  }
  complete_summary();
  return report;
}

// The summary comes last, so that a folder which has one is complete.
void Run::save_last_state() {
  if (has_vtk()) {
    // An interruption leaves no frame of its own, so that the frames do not depend on when it came.
    if (!summary_.interruption) folder_->add_frame(simulation_);
    const Plan& plan = flow_.plan();
    write_preview(folder_->path() / "preview.png", simulation_, plan.units,
                  fmt::format("{}, Wi = {:.3g}, step {}{}", plan.title.empty() ? summary_.command : plan.title,
                              plan.scales.weissenberg, simulation_.step(), summary_.divergence ? " (diverged)" : ""));
  }
  folder_->write_summary(summary_);
}

void Run::save_after_divergence(const DivergenceError& error) {
  summary_.divergence = error;
  summary_.converged = false;
  summary_.interruption.reset();
  complete_summary();
  std::string whereabouts = "Add --output to keep the last fields";
  try {
    if (folder_) {
      detail::together(simulation_.communicator(), [&] { save_last_state(); });
      whereabouts = fmt::format("The last state is in {}", folder_->path().string());
    }
  } catch (const FileError& also) {
    whereabouts = fmt::format("The last state is lost: {}", also.what());
  }
  throw DivergenceError(fmt::format("{}. {}", error.what(), whereabouts), error.step(), error.cell());
}

}  // namespace viscolb::drivers
