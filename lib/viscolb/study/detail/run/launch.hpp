// From a command and its options, or from a checkpoint, to a run that is ready to go. The program and Study share it.
#pragma once

#include <viscolb/study/detail/run/run.hpp>

namespace viscolb::detail::study {

class Launch {
 public:
  /// Reads the input, and touches no file. `arguments` are the flow's options and the run's.
  Launch(const Command& command, const Arguments& arguments, Surroundings surroundings);
  /// The same for the run of a checkpoint. `arguments` are those of resume_options(). `others_need` names
  /// what would know a command that is not among these.
  Launch(const std::vector<Command>& commands, const char* others_need, const Path& checkpoint,
         const Arguments& arguments, Surroundings surroundings);
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;

  Flow& flow() { return *flow_; }
  const Arguments& options() const { return options_; }
  std::optional<Path> output() const { return options_.text("--output"); }

  /// Builds the simulation and its first state. It still writes no file, unless it resumes.
  Run& set_up();
  /// For a prelude of the flow.
  std::unique_ptr<Run> make_run(const Flow& flow);

 private:
  Surroundings surroundings_;
  std::string command_;
  std::optional<Path> checkpoint_;
  std::unique_ptr<Flow> flow_;
  Arguments options_;
  std::unique_ptr<Run> run_;
};

}  // namespace viscolb::detail::study
