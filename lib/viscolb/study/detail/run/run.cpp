#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/simulation/detail/engine.hpp>
#include <viscolb/study/detail/output/pictures.hpp>
#include <viscolb/study/detail/output/screen_text.hpp>
#include <viscolb/study/detail/run/run.hpp>
#include <viscolb/study/detail/run/set_up.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double seconds_between_checkpoints = 3600;

DivergenceError in_users_terms(const DivergenceError& error, const Flow& flow) {
  const auto* const of_fluid = dynamic_cast<const FlowDivergence*>(&error);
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

std::optional<std::string> complaint_of_resolution(Simulation& simulation) {
  // Below this, the drag of a disc or a sphere can be off by far more than 3 %.
  constexpr double least_cells = 0.8;
  const double thickness = engine_of(simulation).thinnest_layer();
  if (thickness >= least_cells) return {};
  return fmt::format(
      "the polymer's layer of tension on a curved surface is only {:.2g} cells thick, so the results can be off by "
      "several per cent or more. Check them on a grid at least {:.2g} times as fine, or at a lower Wi",
      thickness, 1 / thickness);
}

}  // namespace

Run::Run(const std::string& command, const Flow& flow, const Arguments& options, Surroundings& surroundings)
    : flow_(flow),
      options_(options),
      surroundings_(surroundings),
      schedule_(options, flow.plan()),
      fields_(options, flow.plan().settings, flow.plan().units, schedule_.average_from, schedule_.average_every),
      simulation_(set_up(flow.plan(), options, surroundings.communicator, fields_.host_bytes_per_cell())),
      steadiness_(whole_steps(flow.plan().settling_time)),
      summary_{command, flow.plan().parameters},
      checkpoint_seconds_(seconds_since_start()),
      seconds_offset_(-seconds_since_start()) {
  const Settings& settings = simulation_.settings();
  record_.typical_speed = flow.plan().scales.speed;
  record_.time_step = flow.plan().units.is_si ? flow.plan().units.time : 0;
  record_.solid_fraction =
      1 - static_cast<double>(simulation_.totals().fluid_cells) / static_cast<double>(settings.domain.box().size());
  summary_.ranks = engine_of(simulation_).partition().parts();
  summary_.parameters.insert(summary_.parameters.end(), {{"solid_fraction", record_.solid_fraction},
                                                         {"tolerance", schedule_.tolerance},
                                                         {"max_steps", schedule_.end},
                                                         {"series_every", schedule_.series_every},
                                                         {"vtk_every", schedule_.fields_every},
                                                         {"checkpoint_every", schedule_.checkpoint_every}});
  if (schedule_.average_every > 0)
    summary_.parameters.insert(summary_.parameters.end(),
                               {{"average_from", schedule_.average_from}, {"average_every", schedule_.average_every}});
  if (options.has("--steady")) steady_.emplace();
  update_summary();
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
  if (!seed_) summary_.parameters.emplace_back("start_from", checkpoint.string());
  seed_ = checkpoint;
  if (steady_) steady_->is_seeded = true;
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
  if (schedule_.average_every > 0)
    engine_of(simulation_).read_extra(checkpoint, [&](Archive& archive) {
      fields_.transfer(archive, simulation_.subdomain().size());
    });
  if (steady_) steady_ = SteadyRecord::stored(its_attachments);
  const Index step = work();
  require(step <= schedule_.end || !options_.has("--steps"),
          "--steps {} lies before the checkpoint, which is at step {}", schedule_.end, step);
  schedule_.end = std::max(schedule_.end, step);
  const double time_step = record_.time_step;
  record_ = RunRecord::stored(its_attachments);
  record_.time_step = time_step;
  seconds_offset_ += record_.seconds;
  for (const Sample& sample : record_.history) test_steadiness(sample);
  folder_->cut_back_to(simulation_.step());
}

void Run::print(const std::string& text) const {
  if (surroundings_.print) surroundings_.print(text);
}

void Run::print_set_up() const {
  print(header_text(flow_.plan(), summary_, record_.solid_fraction));
  if (const auto note = note_on_lost_increments(simulation_.settings())) print(note_text(*note));
  if (simulation_.step() > 0) print(note_text(fmt::format("resumed at step {}", simulation_.step())));
}

template <class Body>
void Run::saving_on_divergence(const Body& body) {
  try {
    body();
  } catch (const DivergenceError& found) {
    const DivergenceError error = in_users_terms(found, flow_);
    summary_.divergence = error;
    summary_.converged = false;
    update_summary();
    std::string whereabouts = "Add --output to keep the last fields";
    try {
      if (folder_) {
        together(simulation_.communicator(), [&] { write_last_state(summary_); });
        whereabouts = fmt::format("The last state is in {}", folder_->path().string());
      }
    } catch (const FileError& also) {
      whereabouts = fmt::format("The last state is lost: {}", also.what());
    }
    throw DivergenceError(fmt::format("{}. {}", error.what(), whereabouts), error.step(), error.cell());
  }
}

void Run::open() {
  print_set_up();
  if (folder_ && !has_vtk()) print(note_text("this build has no VTK, and writes neither fields nor a preview"));
  saving_on_divergence([&] { observe(); });
  if (steady_ && steady_->summary.is_accelerated) begin_search();
}

double Run::seconds_since_start() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - surroundings_.start).count();
}

bool Run::is_out_of_time() const {
  return on_any_rank(simulation_.communicator(), seconds_since_start() >= schedule_.wall_seconds);
}

bool Run::has_ended() const { return has_settled_ || work() >= schedule_.end || is_out_of_time(); }

Index Run::work() const { return simulation_.step() + (steady_ ? std::llround(steady_->other_work) : 0); }

double Run::steps_left() const {
  const auto to_end = static_cast<double>(std::max<Index>(schedule_.end - work(), 0));
  // A search takes about three settling times.
  if (const double settling = flow_.plan().settling_time; search_)
    return std::min(to_end, std::max(3 * settling - static_cast<double>(work()), settling / 2));
  return schedule_.has_fixed_end ? to_end : std::min(to_end, steadiness_.steps_until(schedule_.tolerance));
}

void Run::replan() {
  schedule_ = Schedule(options_, flow_.plan());
  summary_.converged = has_settled_ = false;
  checkpoint_step_ = -1;
  if (!steady_) return;
  // What was found under the earlier driving no longer holds.
  search_.reset();
  steady_ = {steady_->other_work, true};
  begin_search();
}

void Run::advance_briefly(Index last_step) {
  if (summary_.divergence) throw DivergenceError(*summary_.divergence);
  if (folder_) folder_->reclaim();
  saving_on_divergence([&] {
    const bool is_overdue =
        schedule_.checkpoint_every == 0 && seconds_since_start() - checkpoint_seconds_ > seconds_between_checkpoints;
    if (on_any_rank(simulation_.communicator(), is_overdue)) write_checkpoint();
    if (search_) {
      advance_slice(
          std::min(work() < schedule_.end ? schedule_.end - work() : last_step, last_step - simulation_.step()));
      if (search_->outcome() != SteadySearch::Outcome::pending) return end_search();
      const Index every = schedule_.checkpoint_every;
      if (every > 0 && simulation_.step() / every > std::max<Index>(checkpoint_step_, 0) / every) write_checkpoint();
      return;
    }
    const Index event = schedule_.next_event(simulation_.step(), work());
    advance_slice(std::min(event, last_step) - simulation_.step());
    has_settled_ = false;
    if (simulation_.step() == event) observe();
  });
}

void Run::advance_slice(Index most) {
  constexpr double seconds = 0.1;
  const Index steps = std::min(most, whole_steps(seconds * steps_per_second_));
  const double start = seconds_since_start();
  const Index before = work();
  if (search_) {
    search_->advance(steps);
  } else {
    simulation_.advance(steps);
  }
  const double taken = max_over_ranks(simulation_.communicator(), seconds_since_start() - start);
  record_.stepping_seconds += taken;
  steps_per_second_ = std::min(static_cast<double>(work() - before) / taken, std::max(10 * steps_per_second_, 100.0));
}

/// Measures and writes what is due at this step. Doing it twice changes nothing.
void Run::observe() {
  const Index step = simulation_.step();
  const auto is_due = [&](Index every) { return every > 0 && step % every == 0; };
  if (is_due(schedule_.sample_every) || is_due(schedule_.series_every) || work() == schedule_.end) {
    const Sample sample = measure();
    if (is_due(schedule_.sample_every)) add_to_history(sample);
    const bool may_settle = !schedule_.has_fixed_end && static_cast<double>(step) >= flow_.plan().earliest_stop;
    summary_.has_reached_goal = flow_.has_reached_goal(sample);
    has_settled_ = summary_.has_reached_goal || (summary_.converged && may_settle);
    if (is_due(schedule_.series_every)) add_row(sample);
  }
  if (schedule_.averages_at(step)) fields_.add_sample(simulation_);
  if (folder_ && is_due(schedule_.fields_every)) folder_->add_frame(simulation_, fields_);
  if (is_due(schedule_.checkpoint_every)) write_checkpoint();
}

void Run::add_row(const Sample& sample) {
  if (!folder_ && !on_row) return;
  const std::vector<ParticleState> particles = simulation_.particles();
  if (folder_) folder_->add_to_series(sample, particles, flow_.plan());
  if (on_row) on_row(sample, particles);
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

void Run::test_steadiness(const Sample& sample) {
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

ConformationRange Run::conformation_so_far() const {
  const ConformationRange now = simulation_.conformation_range();
  return {std::min(record_.conformation.smallest_eigenvalue, now.smallest_eigenvalue),
          std::max(record_.conformation.largest_trace, now.largest_trace)};
}

void Run::add_to_history(const Sample& sample) {
  std::vector<Sample>& history = record_.history;
  if (!history.empty() && history.back().step == sample.step) return;
  history.push_back(sample);
  const Plan& plan = flow_.plan();
  while (!plan.needs_whole_history && history.size() > 2 &&
         sample.step - history[1].step >= whole_steps(plan.settling_time)) {
    history.erase(history.begin());
  }
  record_.conformation = conformation_so_far();
  note_positivity_loss();
  record_.balance.watch(simulation_, plan.is_past_start_up(sample.step));
  test_steadiness(sample);
}

void Run::write_checkpoint() {
  if (!writes_checkpoints(options_) || checkpoint_step_ == simulation_.step()) return;
  folder_->sync();
  save(folder_->path() / checkpoint_name);
  checkpoint_step_ = simulation_.step();
  checkpoint_seconds_ = seconds_since_start();
}

void Run::save_into(const Path& folder, bool overwrite) {
  std::error_code absent;
  const bool is_own = folder_ && std::filesystem::equivalent(folder, folder_->path(), absent);
  if (on_any_rank(simulation_.communicator(), is_own)) {
    folder_->reclaim();
    folder_->sync();
    return save(folder_->path() / checkpoint_name);
  }
  OutputFolder other(folder, flow_.plan().units, simulation_.communicator());
  const Path checkpoint = folder / checkpoint_name;
  const Path known_as = std::filesystem::weakly_canonical(checkpoint, absent);
  const auto written = [&] { return std::filesystem::last_write_time(checkpoint, absent); };
  const bool is_ours = saved_.count(known_as) != 0 && saved_[known_as] == written();
  require(overwrite || is_ours || simulation_.communicator().rank() != 0 || files_of_run(folder).empty(),
          "{} holds another run: choose another folder, or ask to overwrite it", folder.string());
  check_errors(simulation_.communicator());
  // Rows and frames of the other run would pass for this one's when it is resumed.
  simulation_.check_health();
  if (on_any_rank(simulation_.communicator(), simulation_.communicator().rank() == 0 && !is_ours)) other.clear();
  save(checkpoint);
  saved_[known_as] = written();
}

void Run::save(const Path& checkpoint) {
  if (search_) search_->suspend();
  // A state that has blown up must not replace one that can be resumed.
  simulation_.check_health();
  Attachments& attachments = surroundings_.files.attachments();
  record_.seconds = seconds_since_start() + seconds_offset_;
  record_.store(attachments);
  if (steady_) steady_->store(attachments);
  engine_of(simulation_).save(checkpoint, attachments, [&](Archive& archive) {
    fields_.transfer(archive, simulation_.subdomain().size());
  });
}

void Run::note_positivity_loss() {
  if (summary_.positivity_loss) return;
  summary_.positivity_loss = simulation_.positivity_loss();
  if (const auto& loss = summary_.positivity_loss) {
    print(
        note_text(fmt::format("by step {} the conformation has lost its positivity in cell ({}, {}, {}), so the stress "
                              "there is not physical. --formulation square-root keeps it",
                              loss->step, loss->cell[0], loss->cell[1], loss->cell[2])));
  }
}

double Run::mlups() const {
  const auto cells = static_cast<double>(simulation_.settings().domain.box().size());
  const double seconds = record_.stepping_seconds;
  return seconds > 0 ? cells * static_cast<double>(work()) / seconds / 1e6 : 0;
}

void Run::update_summary() {
  note_positivity_loss();
  summary_.steps = work();
  if (steady_) summary_.steady = steady_->summary;
  summary_.mlups = mlups();
  summary_.seconds = seconds_since_start() + seconds_offset_;
  const Index bytes = simulation_.memory_bytes();
  summary_.memory_bytes = count_over_ranks(simulation_.communicator(), bytes);
  summary_.memory_bytes_per_rank =
      static_cast<Index>(max_over_ranks(simulation_.communicator(), static_cast<double>(bytes)));
  summary_.last_stress_interval = simulation_.stress_interval();
}

// The last sample counts in the summary. A run that goes on must not have seen it, so the records are put back.
std::pair<Summary, Report> Run::conclude(const Sample& last) {
  update_summary();
  const auto before = std::make_tuple(record_, steadiness_, summary_.converged);
  add_to_history(last);
  Report report = flow_.report(simulation_, record_.history);
  if (!summary_.interruption && simulation_.step() > 0) {
    if (const auto complaint = record_.balance.complaint(simulation_, flow_.plan())) report.notes.push_back(*complaint);
    if (const auto complaint = complaint_of_resolution(simulation_)) report.notes.push_back(*complaint);
  }
  if (!summary_.interruption && fields_.lacks_samples())
    report.notes.push_back(fmt::format("there are no averages yet: their first sample is at step {}",
                                       schedule_.next_average(simulation_.step())));
  if (steady_ && summary_.converged) {
    steady_->estimate_grid_errors(report.results);
    for (const std::string& note : steady_->notes()) report.notes.push_back(note);
  }
  Summary summary = summary_;
  summary.notes = flow_.plan().notes;
  summary.notes.insert(summary.notes.end(), summary_.notes.begin(), summary_.notes.end());
  summary.notes.insert(summary.notes.end(), report.notes.begin(), report.notes.end());
  summary.results = report.results;
  for (const Result& result : polymer_results(record_.conformation)) summary.results.push_back(result);
  std::tie(record_, steadiness_, summary_.converged) = before;
  return {summary, report};
}

std::vector<Result> Run::polymer_results(const ConformationRange& range) const {
  if (simulation_.settings().fluid.modes.empty()) return {};
  return {{"min_conformation_eigenvalue", range.smallest_eigenvalue},
          {"max_conformation_trace", range.largest_trace},
          {"positivity_repairs", static_cast<double>(simulation_.positivity_repairs())}};
}

std::vector<Result> Run::readings() const {
  if (summary_.divergence) return summary_.results;
  std::vector<Result> results;
  for (const Measurement& each : measure().measurements) results.push_back({each.name, each.value});
  for (const Result& each : polymer_results(conformation_so_far())) results.push_back(each);
  return results;
}

Summary Run::summary() { return summary_.divergence ? summary_ : conclude(measure()).first; }

Summary Run::finish(std::optional<std::string> interruption) {
  if (summary_.divergence) throw DivergenceError(*summary_.divergence);
  if (folder_) folder_->reclaim();
  if (!interruption && !has_settled_ && work() < schedule_.end && is_out_of_time())
    interruption = "the limit on wall time";
  if (search_) search_->suspend();
  Sample last{};
  saving_on_divergence([&] {
    simulation_.check_health();
    last = measure();
    // An interruption leaves no row and no frame of its own, so that the output does not depend on when it came.
    if (!interruption) add_row(last);
  });
  // A batch system allows little time after its signal.
  if (interruption) write_checkpoint();
  summary_.interruption = std::move(interruption);
  const auto [summary, report] = conclude(last);
  summary_.interruption.reset();

  // First the screen, so that a full disk does not cost the numbers too.
  for (const std::string& note : report.notes) print(note_text(note));
  print(results_text(summary));
  if (folder_) {
    write_checkpoint();
    for (const Table& table : report.tables) folder_->write_table(table);
    write_last_state(summary);
  }
  return summary;
}

// The summary comes last, so that a folder which has one is complete.
void Run::write_last_state(const Summary& summary) {
  if (has_vtk()) {
    if (!summary.interruption) folder_->add_frame(simulation_, fields_);
    const Plan& plan = flow_.plan();
    write_preview(folder_->path() / "preview.png", simulation_, plan.units,
                  fmt::format("{}, Wi = {:.3g}, step {}{}", plan.title.empty() ? summary.command : plan.title,
                              plan.scales.weissenberg, simulation_.step(), summary.divergence ? " (diverged)" : ""));
  }
  folder_->write_summary(summary);
  folder_->release();
}

}  // namespace viscolb::detail::study
