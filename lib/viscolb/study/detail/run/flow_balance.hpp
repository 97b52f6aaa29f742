// Watches whether what flows in flows out. It does not while the lattice fluid is being compressed.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

struct FlowBalance {
  /// The most that has passed in a step, and the worst difference since the start-up.
  double peak = 0;
  double worst = 0;
  Index worst_step = 0;

  /// All ranks must call these together.
  void watch(const Simulation& simulation, bool is_past_start_up);
  /// With the present state, which always counts.
  std::optional<std::string> complaint(const Simulation& simulation, const Plan& plan) const;
};

}  // namespace viscolb::detail::study
