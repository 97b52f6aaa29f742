// Runs one flow to its end, and reports on it.
#pragma once

#include <viscolb/analysis/steadiness.hpp>

#include "output/folder.hpp"
#include "run/options.hpp"
#include "run/stored_run.hpp"

namespace viscolb::drivers {

class Run {
 public:
  /// Touches no file. The attachments go into each checkpoint, and must outlive this.
  Run(const std::string& command, const Flow& flow, const Arguments& options, const Communicator& communicator,
      Attachments& attachments);

  void start_from(const Path& checkpoint);

  /// One of these two comes next. The first removes an earlier run from the folder.
  void begin(const std::optional<Path>& folder);
  void resume(const Path& checkpoint, const Attachments& its_attachments);

  void print_set_up() const;
  void write_checkpoint();

  /// Returns nothing if it was stopped early.
  std::optional<std::vector<Result>> go();

 private:
  void advance_to_end();
  void advance_briefly(Index most);
  bool observe();
  Sample measure() const;
  void watch(const Sample& sample);
  void remember(const Sample& sample);
  void note_positivity_loss();
  double mlups() const;
  void complete_summary();
  Report conclude();
  void save_last_state();
  [[noreturn]] void save_after_divergence(const DivergenceError& error);

  const Flow& flow_;
  const Arguments& options_;
  Attachments& attachments_;
  Schedule schedule_;
  Simulation simulation_;
  detail::Steadiness steadiness_;
  Summary summary_;
  RunRecord record_;
  std::optional<OutputFolder> folder_;
  /// The step of the checkpoint that is on the disk, and when it was written.
  Index checkpoint_step_ = -1;
  double checkpoint_seconds_;
  /// What to add to the wall time of this program for that of the whole run.
  double seconds_offset_;
  /// As far as this program has come in a second, since a resumed run may be on another machine.
  double steps_per_second_ = 0;
};

}  // namespace viscolb::drivers
