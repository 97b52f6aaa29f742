// The result of a run of set length, whose readings ripple as a body crosses the cells.
#pragma once

#include <viscolb/study/detail/flow.hpp>

#include "cli/names.hpp"

namespace viscolb::drivers {

/// Gives the plan its length, and an odd step between samples, so that they do not all fall on one phase of the
/// lattice.
inline void run_for(double steps, Plan& plan) {
  constexpr Index samples = 500;
  plan.duration = std::llround(steps);
  plan.sample_interval = *plan.duration / samples | 1;
}

/// Over the last fifth of the run.
inline double late_mean(const std::vector<Sample>& history, const std::string& name) {
  double sum = 0;
  int count = 0;
  for (auto sample = history.rbegin(); sample != history.rend() && 5 * sample->step >= 4 * history.back().step;
       ++sample) {
    sum += (*sample)[name];
    ++count;
  }
  return sum / count;
}

}  // namespace viscolb::drivers
