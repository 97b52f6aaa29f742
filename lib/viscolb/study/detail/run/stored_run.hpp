// What the program adds to a checkpoint: how the run was started, and what it has measured.
#pragma once

#include <viscolb/study/detail/run/flow_balance.hpp>

namespace viscolb::detail::study {

constexpr const char* checkpoint_name = "checkpoint.h5";

/// That of a run's folder, or the file itself. Throws FileError if there is none.
Path find_checkpoint(const Path& given);

/// The command's name, and the flow's own options.
void store_command(Attachments& attachments, const std::string& command, const Arguments& arguments);
std::string stored_command(const Attachments& attachments);

/// It stays so when the run is resumed and saved again.
bool began_in_format_1(const Attachments& attachments);

/// `options` must hold all that may have been given.
Arguments stored_flow_arguments(const Attachments& attachments, const std::vector<Option>& options);

void store_run_options(Attachments& attachments, const Arguments& options);
Arguments stored_run_options(const Attachments& attachments);

struct RunRecord {
  /// The samples at the multiples of the sample interval.
  std::vector<Sample> history;
  ConformationRange conformation;
  double seconds = 0;
  double stepping_seconds = 0;
  /// In lattice units, for a run that starts from this one.
  double typical_speed = 0;
  double solid_fraction = 0;
  /// In seconds. It is 0 in lattice units, and where a checkpoint of format 1 does not tell.
  double time_step = 0;
  FlowBalance balance = {};

  void store(Attachments& attachments) const;
  static RunRecord stored(const Attachments& attachments);
  /// Empty for one that the library wrote.
  static RunRecord of_checkpoint(const Path& checkpoint);
};

}  // namespace viscolb::detail::study
