// What the search for a steady state has found so far. A checkpoint keeps it.
#pragma once

#include <map>
#include <viscolb/simulation/attachments.hpp>
#include <viscolb/study/detail/output/summary.hpp>

namespace viscolb::detail::study {

struct SteadyRecord {
  /// The steps of the coarse grids, weighted by their cells, less those that the run's own clock has skipped.
  double other_work = 0;
  /// Whether the run started from another, whose branch of solutions it should keep to.
  bool is_seeded = false;
  bool has_left_coarse_grids = false;
  SteadySummary summary = {};
  /// By how many of the run's cells one of theirs is long.
  std::map<double, std::map<std::string, double>> coarse_results = {};

  /// Sets the `grid_error` of those that the coarse grids have too.
  void estimate_grid_errors(std::vector<Result>& results) const;
  /// What the user must know of how it ended.
  std::vector<std::string> notes() const;

  void store(Attachments& attachments) const;
  static SteadyRecord stored(const Attachments& attachments);
};

}  // namespace viscolb::detail::study
