#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <viscolb/core/errors.hpp>
#include <viscolb/particles/detail/validation.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/health.hpp>

namespace viscolb::detail {
namespace {

const char* likely_remedy(const Settings& settings) {
  if (settings.fluid.modes.empty()) return "lower the driving speed or force, or raise the viscosity";
  if (settings.scheme.stress_interval.value_or(1) > 1) return "shorten the stress interval, or leave it automatic";
  if (settings.scheme.stress_interval == 1 && settings.scheme.wall_stress == WallStress::constant) {
    return "use the default scheme, which is stable over a wider range than the paper's";
  }
  if (settings.scheme.advection == Advection::central) return "use limited advection, which does not wiggle";
  // Beyond this, the lattice's own memory lowers the stress that it can bear.
  constexpr double sturdiest_viscosity = 0.6;
  if (settings.fluid.solvent_viscosity + added_viscosity_of(settings).viscosity > sturdiest_viscosity)
    return "lower the lattice viscosity or the lattice speed";
  if (settings.fluid.solvent_viscosity < 0.1 * zero_shear_viscosity(settings.fluid))
    return "raise the added viscosity, lower the lattice speed or the Weissenberg number, or refine the grid";
  return "lower the Weissenberg number or the lattice speed, or refine the grid";
}

DivergenceError divergence(Index step, const Cell& cell, const std::string& symptom, const char* remedy) {
  return DivergenceError(fmt::format("the run diverged at step {}: in cell ({}, {}, {}) {}. Likely remedy: {}", step,
                                     cell[0], cell[1], cell[2], symptom, remedy),
                         step, cell);
}

void check_overlaps(Index step, const Bodies& bodies) {
  constexpr double deepest_tolerated = 0.5;
  if (bodies.deepest_overlap() <= deepest_tolerated) return;
  const BodyList held = bodies.download();
  const auto worst = std::min_element(held.bodies.begin(), held.bodies.end(),
                                      [](const Body& a, const Body& b) { return a.smallest_gap < b.smallest_gap; });
  throw divergence(
      step, held.balls[worst->first_ball].placement.anchor,
      fmt::format("particle {} has run {:.2g} cells into a wall or another particle", worst->id, -worst->smallest_gap),
      "keep prescribed paths clear of each other, or slow the particles down");
}

}  // namespace

void report_divergence(const Settings& settings, Index step, const Cell& cell, double speed_squared,
                       const std::optional<PositivityLoss>& loss) {
  const std::string symptom = speed_squared >= not_finite
                                  ? "the solution is not finite"
                                  : fmt::format("the speed is {:.3g} cells a step", std::sqrt(speed_squared));
  if (!loss) throw FlowDivergence(divergence(step, cell, symptom, likely_remedy(settings)), symptom);
  throw divergence(step, cell,
                   fmt::format("{}, after the conformation lost its positivity by step {} in cell ({}, {}, {})",
                               symptom, loss->step, loss->cell[0], loss->cell[1], loss->cell[2]),
                   "use the default scheme, with the square-root formulation");
}

void check_particles(Index step, const Bodies& bodies, const Outside& outside) {
  check_overlaps(step, bodies);
  if (outside.openings().empty()) return;
  const BodyList held = bodies.download();
  for (const Ball& ball : held.balls) {
    const std::optional<OpenFace> near = open_face_near(ball.placement, ball.solid(), outside);
    if (near && near->outlet == Continuation::none) {
      throw divergence(
          step, ball.placement.anchor,
          fmt::format("particle {} has come to face {}, which is open", held.bodies[ball.body].id, name_of(near->face)),
          "lengthen the domain, or make that axis periodic: particles leave through outlets alone");
    }
  }
}

void report_runaway(Index step, const BodyList& all) {
  const std::vector<Ball>& balls = all.balls;
  const Ball& fastest =
      *std::max_element(balls.begin(), balls.end(), [](const Ball& a, const Ball& b) { return a.jump < b.jump; });
  throw divergence(
      step, fastest.placement.anchor,
      fmt::format("particle {} moves more than a cell in one stress interval", all.bodies[fastest.body].id),
      "lower the force or the speed that drives it, or shorten the stress interval");
}

void report_unsolved_contacts(Index step, const BodyList& all) {
  const Body& tightest = *std::min_element(all.bodies.begin(), all.bodies.end(), [](const Body& a, const Body& b) {
    return a.smallest_gap < b.smallest_gap;
  });
  throw divergence(
      step, all.balls[tightest.first_ball].placement.anchor,
      fmt::format("the equations of the contacts do not converge. Particle {} has had the smallest gap, {:.2g} cells",
                  tightest.id, tightest.smallest_gap),
      "the particles may be jammed: lower their concentration, or the force or speed that drives them");
}

}  // namespace viscolb::detail
