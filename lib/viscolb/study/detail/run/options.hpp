// The options that every run has, and the schedule that they set.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

constexpr double max_steps = 1e15;

std::vector<Option> run_options();
/// It must be one of those.
Option run_option(const std::string& name);
std::vector<Option> resume_options();

/// Those that describe the run itself, and not this start of the program. A resumed run has them again.
Arguments lasting_options(const Arguments& options);

bool writes_checkpoints(const Arguments& options);

Index whole_steps(double steps);

struct Schedule {
  Schedule(const Arguments& options, const Plan& plan);

  /// The next step at which anything is due. `end` is a limit on the work, which need not equal the step.
  Index next_event(Index step, Index work) const;
  Index next_average(Index step) const {
    return average_from + (std::max<Index>(step - average_from, 0) / average_every + 1) * average_every;
  }
  bool averages_at(Index step) const {
    return average_every > 0 && step > average_from && (step - average_from) % average_every == 0;
  }

  /// Whether the run goes on to `end`, however steady it is.
  bool has_fixed_end;
  Index end;
  double tolerance;
  Index sample_every;
  Index series_every;
  /// 0 for never.
  Index fields_every;
  /// 0 for once an hour.
  Index checkpoint_every;
  Index average_from;
  /// 0 if nothing is averaged.
  Index average_every;
  double wall_seconds;
  /// No run is steady before this step.
  double driving_rests_from;
};

}  // namespace viscolb::detail::study
