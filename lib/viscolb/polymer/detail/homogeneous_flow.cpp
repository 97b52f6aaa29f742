#include <algorithm>
#include <cmath>
#include <utility>
#include <viscolb/core/detail/dense.hpp>
#include <viscolb/core/detail/eigenvalues.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/detail/homogeneous_flow.hpp>

namespace viscolb::detail {
namespace {

/// xx, yy, zz and xy
constexpr int unknowns = 4;
constexpr double min_weissenberg = 1e-12;
constexpr double max_weissenberg = 1e12;
constexpr double weissenberg_of_rung_0 = 0.01;
constexpr double rung_ratio = 1.2;

double weissenberg_of(int rung) { return weissenberg_of_rung_0 * std::pow(rung_ratio, rung); }

}  // namespace

HomogeneousFlow::HomogeneousFlow(PolymerMode mode, Deformation deformation) : mode_(std::move(mode)) {
  if (deformation == Deformation::shear) {
    pattern_[1][0] = 1;
  } else {
    pattern_[0][0] = 1;
    pattern_[1][1] = deformation == Deformation::planar_extension ? -1 : -0.5;
    pattern_[2][2] = -1 - pattern_[1][1];
  }
}

Tensor3 HomogeneousFlow::strain_rate(double weissenberg, const Tensor3& strain) const {
  const double slip = mode_.slip_parameter;
  Gradient<double, 3> gradient;
  for (int axis = 0; axis < 3; ++axis) gradient[axis] = weissenberg * pattern_[axis];
  return stretching(plus_identity(strain, 1 / (1 - slip)), with_slip(gradient, slip)) -
         mode_.model.law().relaxation(strain, symmetric_part(gradient));
}

std::optional<Tensor3> HomogeneousFlow::step(double weissenberg, const Tensor3& stress, double length) const {
  constexpr int max_rounds = 30;
  constexpr double tolerance = 1e-10;
  constexpr double round_off = 1e-15;
  const Constitutive& law = mode_.model.law();
  const Tensor3 before = law.strain(stress);
  const auto imbalance = [&](const Tensor3& trial) {
    const Tensor3 strain = law.strain(trial);
    return strain_rate(weissenberg, strain) - (1 / length) * (strain - before);
  };
  Tensor3 guess = stress;
  for (int round = 0; round < max_rounds; ++round) {
    const Tensor3 here = imbalance(guess);
    Vector<Vector<double, unknowns + 1>, unknowns> rows{};
    for (int column = 0; column < unknowns; ++column) {
      // In a fast shear flow the components differ by orders of magnitude.
      const double nudge = 1e-7 * (std::abs(guess.components[column]) + std::min(norm(guess) + weissenberg, 1.0));
      Tensor3 nudged = guess;
      nudged.components[column] += nudge;
      const Tensor3 slope = (1 / nudge) * (imbalance(nudged) - here);
      for (int row = 0; row < unknowns; ++row) rows[row][column] = slope.components[row];
      rows[column][unknowns] = here.components[column];
    }
    solve_in_place(rows);
    const Tensor3 correction{{rows[0][unknowns], rows[1][unknowns], rows[2][unknowns], rows[3][unknowns], 0, 0}};
    guess = guess - correction;
    if (!std::isfinite(norm(guess))) break;
    if (norm(correction) > tolerance * norm(guess) + (round > 0 ? round_off : 0)) continue;
    // Past the end of a branch of solutions, Newton's method finds one that no flow can reach.
    if (definiteness(conformation_of(mode_, guess)) < -tolerance) break;
    return guess;
  }
  return {};
}

// Pseudo-transient continuation: where Newton's method fails, it follows the flow with steps that grow.
std::optional<Tensor3> HomogeneousFlow::settle(double weissenberg, Tensor3 stress) const {
  constexpr int max_steps = 400;
  constexpr double max_change = 0.5;
  constexpr double unbounded = 1e25;
  const auto is_near = [&](const std::optional<Tensor3>& next) {
    return next && norm(*next - stress) <= max_change * (norm(stress) + 4 * std::min(weissenberg, 1.0));
  };
  double length = 0.1 / std::max(weissenberg, 1.0);
  for (int i = 0; i < max_steps && norm(stress) < unbounded; ++i) {
    if (const auto steady = step(weissenberg, stress, HUGE_VAL); is_near(steady)) return steady;
    const auto next = step(weissenberg, stress, length);
    length *= is_near(next) ? 1.5 : 0.5;
    if (next && is_near(next)) stress = *next;
  }
  return {};
}

int HomogeneousFlow::rung_for(double weissenberg) {
  constexpr double max_viscosity = 1e4;
  const double bounded = std::clamp(weissenberg, min_weissenberg, max_weissenberg);
  const auto rung = static_cast<int>(std::lround(std::log(bounded / weissenberg_of_rung_0) / std::log(rung_ratio)));
  if (ladder_.empty()) ladder_.push_back(settle(weissenberg_of(0), {}));
  for (int next = lowest_rung_ + static_cast<int>(ladder_.size()); next <= rung; ++next) {
    const std::optional<Tensor3> below = ladder_.back();
    ladder_.push_back(below ? settle(weissenberg_of(next), *below) : std::nullopt);
  }
  while (lowest_rung_ > rung && !has_floor_) {
    const std::optional<Tensor3> above = ladder_.front();
    const auto next = above ? settle(weissenberg_of(lowest_rung_ - 1), *above) : std::nullopt;
    // A law that is not written for small strains loses them in round-off, and is linear well before that.
    has_floor_ = !next || norm(*next) > max_viscosity * weissenberg_of(lowest_rung_ - 1);
    if (has_floor_) break;
    ladder_.push_front(next);
    --lowest_rung_;
  }
  return std::max(rung, lowest_rung_);
}

std::optional<Tensor3> HomogeneousFlow::steady_stress(double rate) {
  const double weissenberg = mode_.relaxation_time * rate;
  if (weissenberg == 0) return Tensor3{};
  const int rung = rung_for(weissenberg);
  // The nearest rung may lie just past the end of the branch.
  std::optional<Tensor3> stress = ladder_[rung - lowest_rung_];
  if (!stress && rung > lowest_rung_) stress = ladder_[rung - lowest_rung_ - 1];
  if (!stress) return {};
  const double modulus = mode_.viscosity / mode_.relaxation_time;
  const bool is_on_ladder = !has_floor_ || weissenberg >= weissenberg_of(lowest_rung_);
  if (const auto settled = is_on_ladder ? settle(weissenberg, *stress) : std::nullopt) return modulus * *settled;
  if (is_on_ladder && rung >= 0) return {};
  return (modulus * weissenberg / weissenberg_of(rung)) * *stress;
}

Tensor3 HomogeneousFlow::shear_stress(double rate) {
  std::optional<Tensor3> stress = steady_stress(std::abs(rate));
  if (!stress) {
    throw InputError(fmt::format("found no steady shear flow of model '{}' at a Weissenberg number of {:.3g}",
                                 mode_.model.name(), mode_.relaxation_time * std::abs(rate)));
  }
  if (rate < 0) (*stress)(0, 1) *= -1;
  return *stress;
}

double HomogeneousFlow::viscosity(double rate) {
  const double resolved = std::max(std::abs(rate), min_weissenberg / mode_.relaxation_time);
  return shear_stress(resolved)(0, 1) / resolved;
}

// Backward Euler with Richardson's extrapolation, which is of second order and minds no stiffness.
std::vector<Tensor3> HomogeneousFlow::start_up(double rate, const std::vector<double>& times) const {
  constexpr double tolerance = 3e-5;
  constexpr int max_steps = 100000;
  const double weissenberg = mode_.relaxation_time * rate;
  std::vector<Tensor3> stresses;
  Tensor3 stress{};
  double now = 0;
  double length = tolerance / std::max(weissenberg, 1.0);
  for (int steps = 0; stresses.size() < times.size(); ++steps) {
    require(steps < max_steps, "could not follow the start-up of model '{}' at a Weissenberg number of {:.3g}",
            mode_.model.name(), weissenberg);
    const double target = times[stresses.size()] / mode_.relaxation_time;
    const double taken = std::min(length, target - now);
    const auto whole = step(weissenberg, stress, taken);
    const auto half = step(weissenberg, stress, taken / 2);
    const auto halves = half ? step(weissenberg, *half, taken / 2) : half;
    const double error = whole && halves ? norm(*halves - *whole) / (tolerance * norm(*halves)) : HUGE_VAL;
    if (error > 1 || taken == length) length = taken * std::clamp(0.9 / std::sqrt(error), 0.2, 2.0);
    if (!whole || !halves || error > 1) continue;
    stress = 2.0 * *halves - *whole;
    now = taken == target - now ? target : now + taken;
    if (now == target) stresses.push_back((mode_.viscosity / mode_.relaxation_time) * stress);
  }
  return stresses;
}

std::complex<double> HomogeneousFlow::modulus(double frequency) const {
  constexpr double small = 1e-14;
  const Tensor3 strain{{0, 0, 0, small, 0, 0}};
  const double forcing = strain_rate(small, {})(0, 1) / small;
  const double decay = -strain_rate(0, strain)(0, 1) / small;
  const double spring = mode_.model.law().stress(strain)(0, 1) / small;
  const std::complex<double> deborah(0, frequency * mode_.relaxation_time);
  return mode_.viscosity / mode_.relaxation_time * spring * forcing * deborah / (decay + deborah);
}

}  // namespace viscolb::detail
