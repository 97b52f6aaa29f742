#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/dense.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/detail/steady_shear.hpp>

namespace viscolb::detail {
namespace {

constexpr double first_rung = 1e-3;
constexpr double rung_ratio = 1.1;
/// xx, yy, zz and xy
constexpr int unknowns = 4;

}  // namespace

SteadyShear::SteadyShear(const PolymerMode& mode) : mode_(mode) {}

Tensor3 SteadyShear::solve(double weissenberg, Tensor3 guess) const {
  constexpr int max_rounds = 50;
  constexpr double tolerance = 1e-11;
  Gradient<double, 3> gradient{};
  gradient[1][0] = weissenberg;
  const auto imbalance = [&](const Tensor3& stress) {
    const Tensor3 strain = mode_.model.law().strain(stress);
    return stretching(plus_identity(strain), gradient) - mode_.model.law().relaxation(strain);
  };
  for (int round = 0; round < max_rounds; ++round) {
    const Tensor3 here = imbalance(guess);
    const double nudge = 1e-7 * (norm(guess) + first_rung);
    Vector<Vector<double, unknowns + 1>, unknowns> rows{};
    for (int column = 0; column < unknowns; ++column) {
      Tensor3 nudged = guess;
      nudged.components[column] += nudge;
      const Tensor3 slope = (1 / nudge) * (imbalance(nudged) - here);
      for (int row = 0; row < unknowns; ++row) rows[row][column] = slope.components[row];
      rows[column][unknowns] = here.components[column];
    }
    solve_in_place(rows);
    const Tensor3 correction{{rows[0][unknowns], rows[1][unknowns], rows[2][unknowns], rows[3][unknowns], 0, 0}};
    guess = guess - correction;
    if (norm(correction) <= tolerance * norm(guess)) return guess;
  }
  throw InputError(fmt::format("found no steady shear flow of model '{}' at a Weissenberg number of {:.3g}",
                               mode_.model.name(), weissenberg));
}

Tensor3 SteadyShear::stress(double rate) {
  const double weissenberg = mode_.relaxation_time * std::abs(rate);
  const auto rung = static_cast<std::size_t>(std::log(std::max(weissenberg / first_rung, 1.0)) / std::log(rung_ratio));
  while (ladder_.size() <= rung) {
    ladder_.push_back(
        solve(first_rung * std::pow(rung_ratio, ladder_.size()), ladder_.empty() ? Tensor3{} : ladder_.back()));
  }
  Tensor3 result = solve(weissenberg, weissenberg < first_rung ? Tensor3{} : ladder_[rung]);
  result(0, 1) = std::copysign(result(0, 1), rate);
  return (mode_.viscosity / mode_.relaxation_time) * result;
}

double SteadyShear::viscosity(double rate) {
  const double resolved = std::max(std::abs(rate), first_rung / mode_.relaxation_time);
  return stress(resolved)(0, 1) / resolved;
}

std::function<double(double)> flow_curve(double solvent_viscosity, const std::vector<PolymerMode>& modes) {
  return [=, shears = std::vector<SteadyShear>(modes.begin(), modes.end())](double rate) mutable {
    double viscosity = solvent_viscosity;
    for (SteadyShear& shear : shears) viscosity += shear.viscosity(rate);
    return viscosity;
  };
}

}  // namespace viscolb::detail
