#include <fmt/core.h>

#include <cmath>
#include <string>
#include <viscolb/core/errors.hpp>
#include <viscolb/simulation/health.hpp>

namespace viscolb::detail {
namespace {

const char* likely_remedy(const Settings& settings) {
  if (settings.fluid.modes.empty()) return "lower the driving speed or force, or raise the viscosity";
  if (settings.scheme.stress_interval.value_or(1) > 1) return "shorten the stress interval, or leave it automatic";
  if (settings.scheme.advection == Advection::central) return "use limited advection, which does not wiggle";
  return "lower the Weissenberg number or the lattice speed, or refine the grid";
}

}  // namespace

void report_divergence(const Settings& settings, Index step, const Cell& cell, double distress) {
  const std::string symptom = distress >= not_finite
                                  ? "the solution is not finite"
                                  : fmt::format("the speed is {:.3g} cells a step", std::sqrt(distress));
  throw DivergenceError(fmt::format("the run diverged at step {}: in cell ({}, {}, {}) {}. Likely remedy: {}", step,
                                    cell[0], cell[1], cell[2], symptom, likely_remedy(settings)),
                        step, cell);
}

}  // namespace viscolb::detail
