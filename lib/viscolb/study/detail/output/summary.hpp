// What a finished run has to say about itself.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <viscolb/core/errors.hpp>
#include <viscolb/simulation/totals.hpp>
#include <viscolb/study/detail/record.hpp>

namespace viscolb::detail::study {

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
};

std::string to_json(const Summary& summary);

}  // namespace viscolb::detail::study
