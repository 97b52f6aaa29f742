#include <algorithm>
#include <cmath>
#include <numeric>
#include <viscolb/steady/detail/accelerator.hpp>

namespace viscolb::detail {
namespace {

/// Over the simulation's own memory. The local steps take less than a tenth more.
constexpr double memory_share = 2.85;
constexpr int updates_between_renewals = 16;
/// The change in one round, over the flow's own size, below which the flow responds linearly.
constexpr double linear_change = 0.2;
/// The rise of the residual over its least, at which the history is thrown away.
constexpr double setback = 5;
/// Error bounds, in tolerances: from which the results are watched, and from which they may end the search.
constexpr double watched_bound = 3000;
constexpr double loosest_bound = 100;

/// An odd number of intervals. The lattice's undamped staggered modes then show in the residual, and are removed.
Index steps_of_round(double settling_time, int interval) {
  constexpr double rounds_per_settling_time = 8;
  constexpr double fewest_steps = 30;
  const double wanted = std::max(settling_time / rounds_per_settling_time, fewest_steps);
  return interval * (2 * static_cast<Index>(wanted / (2 * interval)) + 1);
}

// With local steps, diffusion would shift the steady state.
bool takes_local_steps(const Fluid& material) {
  return std::none_of(material.modes.begin(), material.modes.end(),
                      [](const PolymerMode& mode) { return mode.stress_diffusion > 0; });
}

}  // namespace

Accelerator::Accelerator(Engine& engine, const Settings& settings, Aim aim)
    : Rounds(engine),
      aim_(std::move(aim)),
      has_local_steps_(takes_local_steps(settings.fluid)),
      own_bytes_(engine.bytes()),
      sketch_(engine),
      history_(engine, memory_share * static_cast<double>(own_bytes_) -
                           static_cast<double>(Anderson::bytes_for(sketch_.read().size(), max_history_depth))),
      anderson_(history_.depth()) {
  begin_next_round();
}

void Accelerator::begin_next_round() {
  // While the flow builds up, a step that was safe a moment ago may not be.
  if (has_local_steps_) engine_.set_pseudo_time(PseudoTime{is_extrapolating_ ? updates_between_renewals : 1});
  at_start_ = sketch_.read();
  begin_round(steps_of_round(aim_.settling_time, std::max(engine_.stress_interval(), 1)));
}

void Accelerator::end_round(Index steps) {
  const std::vector<double> residual = difference(sketch_.read(), at_start_);
  const double size = length_of(residual);
  if (!std::isfinite(size)) engine_.check_health();
  Round& round = rounds_.emplace_back(Round{size * std::max(aim_.settling_time / static_cast<double>(steps), 1.0), {}});
  if (aim_.results && round.error_bound < watched_bound * aim_.tolerance) round.results = aim_.results();
  has_converged_ = rounds_.size() > 1 && is_within_tolerance();
  watch_progress(round.error_bound, steps);
  if (has_ended()) return;

  if (rounds_.size() == 1) remove_staggered_modes();
  if (is_extrapolating_ && size > setback * least_residual_) is_extrapolating_ = false;
  if (is_extrapolating_) {
    least_residual_ = std::min(least_residual_, size);
    const auto [slot, weights] = anderson_.next(residual);
    history_.push(slot, weights);
    bytes_ = std::max(bytes_, engine_.bytes() - own_bytes_ + history_.bytes() + anderson_.bytes());
  } else {
    // Far from the steady state the map is not linear, and extrapolation does harm.
    is_extrapolating_ = size > 0 && size < linear_change;
    least_residual_ = HUGE_VAL;
    anderson_.restart();
    sketch_.weigh();
  }
  begin_next_round();
}

// They are undamped, and a start from another grid or with a jolt excites them. They flip their sign in each step.
void Accelerator::remove_staggered_modes() {
  history_.push(0, {});
  engine_.advance(1);
  history_.push(0, {0.5});
}

// The error falls with the residual. So the results' range over its last drop tells what is left of theirs.
bool Accelerator::is_within_tolerance() const {
  constexpr double least_drop = 4;
  // Results do not follow the residual so closely that a steeper drop could be believed.
  constexpr double steepest_drop = 10;
  const Round& last = rounds_.back();
  if (last.error_bound > (aim_.results ? loosest_bound : 1) * aim_.tolerance) return false;
  if (!aim_.results) return true;
  double range = 0;
  int count = 0;
  for (auto earlier = rounds_.rbegin() + 1; earlier != rounds_.rend() && !earlier->results.empty(); ++earlier) {
    for (std::size_t i = 0; i < last.results.size(); ++i)
      range = std::max(range, std::abs(earlier->results[i] - last.results[i]));
    if (++count < 2) continue;
    if (earlier->error_bound >= least_drop * last.error_bound) {
      const double drop = std::min(earlier->error_bound / last.error_bound, steepest_drop);
      return range <= (drop - 1) * aim_.tolerance;
    }
    // Round-off ends the drop.
    if (earlier->error_bound < aim_.tolerance) return range <= aim_.tolerance;
  }
  return last.error_bound == 0;
}

// A march gains a factor of e in each settling time.
void Accelerator::watch_progress(double error_bound, Index steps) {
  constexpr double patience = 3;
  constexpr Index fewest_rounds = 30;
  if (is_extrapolating_ && error_bound < milestone_ / 2) {
    milestone_ = error_bound;
    rounds_since_milestone_ = steps_since_milestone_ = 0;
  }
  steps_since_milestone_ += steps;
  has_stalled_ = !has_converged_ && ++rounds_since_milestone_ > fewest_rounds &&
                 static_cast<double>(steps_since_milestone_) > patience * aim_.settling_time;
}

}  // namespace viscolb::detail
