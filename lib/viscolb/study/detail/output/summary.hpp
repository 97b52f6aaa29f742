// What a finished run has to say about itself.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <viscolb/core/errors.hpp>
#include <viscolb/simulation/totals.hpp>
#include <viscolb/study/detail/record.hpp>

namespace viscolb::detail::study {

/// Of a run that wants only the steady state.
struct SteadySummary {
  /// False if it has fallen back to a march.
  bool is_accelerated = true;
  int coarse_grids = 0;
  Index extra_memory_bytes = 0;
  /// Empty until it is known.
  std::optional<bool> is_stable = {};
  /// Of a disturbance, per step. It is 0 for a flow that needs no test.
  double growth_rate = 0;
};

struct Summary {
  std::string command;
  Record parameters;
  std::vector<Result> results = {};
  std::vector<std::string> notes = {};
  Index steps = 0;
  bool converged = false;
  bool has_reached_goal = false;
  /// What stopped it early.
  std::optional<std::string> interruption = {};
  double mlups = 0;
  double seconds = 0;
  Index memory_bytes = 0;
  /// The most that any has.
  Index memory_bytes_per_rank = 0;
  /// Along each axis.
  Cell ranks{1, 1, 1};
  int last_stress_interval = 0;
  std::optional<PositivityLoss> positivity_loss = {};
  std::optional<DivergenceError> divergence = {};
  std::optional<SteadySummary> steady = {};
};

std::string to_json(const Summary& summary);

}  // namespace viscolb::detail::study
