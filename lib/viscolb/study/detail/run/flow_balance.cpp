#include <fmt/format.h>

#include <viscolb/study/detail/run/flow_balance.hpp>

namespace viscolb::detail::study {

void FlowBalance::watch(const Simulation& simulation, bool is_past_start_up) {
  if (simulation.settings().openings.outlets.empty()) return;
  const FlowRates rates = simulation.flow_rates();
  double net = rates.walls;
  double gross = std::abs(rates.walls);
  for (const double rate : rates.inlets) net += rate;
  for (const double rate : rates.outlets) net -= rate;
  for (const std::vector<double>& each : {rates.inlets, rates.outlets}) {
    for (const double rate : each) gross += std::abs(rate);
  }
  // The larger of what enters and what leaves.
  peak = std::max(peak, (gross + std::abs(net)) / 2);
  if (!is_past_start_up || std::abs(net) <= worst) return;
  worst = std::abs(net);
  worst_step = simulation.step();
}

std::optional<std::string> FlowBalance::complaint(const Simulation& simulation, const Plan& plan) const {
  constexpr double tolerated = 0.01;
  // Beside the flow inside, that through the only outlet of a box may be nothing but noise.
  constexpr double negligible = 1e-3;
  FlowBalance last = *this;
  last.watch(simulation, true);
  const double typical = plan.scales.speed * std::pow(plan.scales.length, plan.settings.domain.dimensions - 1);
  if (last.worst <= tolerated * last.peak || last.peak <= negligible * typical + 1e-12) return {};
  const Units& units = plan.units;
  return fmt::format(
      "inflow and outflow differ by {:.3g} % of their peak at t = {:.4g}{}, so the flow there is not that of an "
      "incompressible fluid: the lattice is still filling. Run for longer, or {}",
      100 * last.worst / last.peak, static_cast<double>(last.worst_step) * units.time, units.is_si ? " s" : "",
      units.is_si ? fmt::format("give a units.time_step below {:.3g} s", units.time)
                  : "lower the viscosity, or slow the driving");
}

}  // namespace viscolb::detail::study
