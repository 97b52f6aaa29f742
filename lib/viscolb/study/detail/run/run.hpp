// One run of a flow: its steps, what it measures, and what it writes. The caller drives it in slices, and so can show
// its progress and stop it.
#pragma once

#include <map>
#include <viscolb/study/detail/fields/field_output.hpp>
#include <viscolb/study/detail/output/folder.hpp>
#include <viscolb/study/detail/run/options.hpp>
#include <viscolb/study/detail/run/steadiness.hpp>
#include <viscolb/study/detail/run/steady_search.hpp>
#include <viscolb/study/detail/run/stored_run.hpp>

namespace viscolb::detail::study {

/// On several ranks, all call each function together.
class Run {
 public:
  /// Touches no file. The flow, the options and the surroundings must outlive this.
  Run(const std::string& command, const Flow& flow, const Arguments& options, Surroundings& surroundings);

  void start_from(const Path& checkpoint);

  /// One of these two comes next. The first removes an earlier run from the folder.
  void begin(const std::optional<Path>& folder);
  void resume(const Path& checkpoint, const Attachments& its_attachments);

  void print_set_up() const;
  /// Prints the set-up, and measures and writes what is due at the first step.
  void open();

  /// Whether it has come to its last step, a steady state, its goal or the limit on its wall time.
  bool has_ended() const;
  /// Advances for a tenth of a second at most, and no further than `last_step`. Throws DivergenceError.
  void advance_briefly(Index last_step = std::numeric_limits<Index>::max());
  /// After the flow's controls have changed.
  void replan();

  /// The steps so far. Those of a coarser grid count by their cells.
  Index work() const;
  /// An estimate.
  double steps_left() const;
  double mlups() const;

  /// The measurements of the present state, and the polymer's records. They are a case's results.
  std::vector<Result> readings() const;
  /// That of the present state. It changes nothing in the run.
  Summary summary();
  /// Prints and writes the results. `interruption` says what has stopped it early. It may be advanced again afterwards.
  Summary finish(std::optional<std::string> interruption = {});

  /// Into its folder, if it has one and they are wanted.
  void write_checkpoint();
  /// Into any folder. Throws InputError if that holds another run, unless it may be overwritten and has ended.
  void save_into(const Path& folder, bool overwrite);

  const Simulation& simulation() const { return simulation_; }
  const FieldOutput& fields() const { return fields_; }
  const Schedule& schedule() const { return schedule_; }
  const std::optional<OutputFolder>& folder() const { return folder_; }

  /// Gets each row of the series, perhaps more than once.
  std::function<void(const Sample&, const std::vector<ParticleState>&)> on_row;

 private:
  void print(const std::string& text) const;
  double seconds_since_start() const;
  bool is_out_of_time() const;
  void advance_slice(Index most);
  void add_note(const std::string& note);
  void begin_search();
  void end_search();
  void fall_back(const std::string& reason);
  void observe();
  Sample measure() const;
  void add_row(const Sample& sample);
  void test_steadiness(const Sample& sample);
  void add_to_history(const Sample& sample);
  void note_positivity_loss();
  void update_summary();
  void save(const Path& checkpoint);
  ConformationRange conformation_so_far() const;
  std::vector<Result> polymer_results(const ConformationRange& range) const;
  std::pair<Summary, Report> conclude(const Sample& last);
  void write_last_state(const Summary& summary);
  template <class Body>
  void saving_on_divergence(const Body& body);

  const Flow& flow_;
  const Arguments& options_;
  Surroundings& surroundings_;
  Schedule schedule_;
  FieldOutput fields_;
  Simulation simulation_;
  Steadiness steadiness_;
  Summary summary_;
  RunRecord record_;
  /// With --steady. The search is absent once it has ended, or given way to a march.
  std::optional<SteadyRecord> steady_;
  std::optional<SteadySearch> search_;
  std::optional<Path> seed_;
  std::optional<OutputFolder> folder_;
  /// The checkpoints that it has saved outside its folder, and when.
  std::map<Path, std::filesystem::file_time_type> saved_;
  /// It is steady or at its goal, by a sample of the present step.
  bool has_settled_ = false;
  /// The step of the checkpoint that is on the disk, and when it was written.
  Index checkpoint_step_ = -1;
  double checkpoint_seconds_;
  /// What to add to seconds_since_start() for the wall time of the whole run.
  double seconds_offset_;
  /// Measured anew in each process, since a resumed run may be on another machine.
  double steps_per_second_ = 0;
};

}  // namespace viscolb::detail::study
