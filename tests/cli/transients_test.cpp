// Cases in SI whose step and density are left to the program.
#include <fmt/format.h>

#include <complex>

#include "support/cases.hpp"

using namespace viscolb::test;

namespace {

/// A gap of 100 µm with an Oldroyd-B fluid whose modulus is 1 Pa.
std::string sheared_gap(const std::string& lid, const std::string& rest) {
  return fmt::format(R"(units.system = 'si'
domain = {{ size = [20e-6, 100e-6], cell_size = 10e-6, periodic = 'x' }}
fluid = {{ density = 1000, solvent_viscosity = 1, modes = [{{ viscosity = 1, relaxation_time = 1 }}] }}
walls = [{{ name = 'lid', shape = {{ type = 'plane', point = [0, 100e-6], normal = [0, -1] }}, velocity = ['{}', 0] }}]
{})",
                     lid, rest);
}

}  // namespace

TEST_CASE("a small oscillation gives the moduli", "[cli][case][slow]") {
  const double frequency = GENERATE(0.3, 2.0, 40.0);
  const double end = 9 / frequency;
  const CaseFile gap(sheared_gap(fmt::format("1e-6 * sin({} * t)", frequency), fmt::format("stop.time = {}", end)));
  const auto results = gap.results();
  const std::complex<double> polymer = 1.0 / std::complex<double>(1, frequency);
  const double stress = std::imag((1.0 + polymer) * std::polar(1.0, 9.0) - polymer * std::exp(-end));
  CHECK(std::abs(results.at("lid.force_x") / (1e-2 * 20e-6) + stress) < 0.01 * std::abs(1.0 + polymer));
  // Momentum lags by 10²/3 steps at a lattice viscosity of 1, or twice that if the polymer cannot follow. No more steps
  // are taken than would make that 0.15 % of 1/ω.
  CHECK(results.at("steps") < 9 * 2 * 100 / 3.0 / 0.0015);
}

TEST_CASE("a pulse of any length is resolved or refused", "[cli][case][slow]") {
  // Each is a strain of 0.1, at 0.5 s.
  const std::string pulse =
      GENERATE(as<std::string>(), "0.499 < t < 0.501 ? 5e-3 : 0", "1e-2 / sqrt(pi) * exp(-((t - 0.5) / 1e-3)^2)",
               "max(0, 5e-3 - 2.5 * abs(t - 0.5))");
  INFO(pulse);
  const CaseFile gap(sheared_gap("1e-6 + (" + pulse + ")", "stop.time = 1"));
  CHECK(gap.results().at("mean_stress_xy") == within(0.01, 0.1 * std::exp(-0.5) + 0.01 * (1 - std::exp(-1.0))));
  CHECK_THAT(gap.refusal("--set units.time_step=0.01"), mentions("falls between the steps"));
  CHECK_THAT(gap.refusal("--set 'walls.lid.velocity=[\"0.5 < t < 0.5 + 1e-10 ? 1 : 0\", 0]'"),
             mentions("has a pulse of 1e-10 s"));
}

TEST_CASE("a stress relaxes at rest in few steps", "[cli][case]") {
  const auto results =
      CaseFile(sheared_gap("0", "stop.time = 1")).results("--set 'fluid.modes.0.initial_stress={xx=2}'");
  CHECK(results.at("mean_stress_xx") == within(0.01, 2 * std::exp(-1.0)));
  CHECK(results.at("steps") < 1e4);
}

TEST_CASE("a run is not steady while its driving is still to change", "[cli][case]") {
  const std::string course = GENERATE(as<std::string>(), "ramp(t - 3, 0.1)", "t > 9 ? 1 : 0.5", "1 - 1e-3 * (t < 9.5)",
                                      "t < 6 ? sin(t - 5) / (t - 5) : 1");
  const CaseFile gap(sheared_gap("1e-4 * (" + course + ")", ""));
  CHECK(gap.steady("--set fluid.modes.0.relaxation_time=0.05").at("lid.force_x") == within(1e-4, -2 * 20e-6));
}

TEST_CASE("a state keeps its values in SI when the step changes", "[cli][case]") {
  const CaseFile gap(sheared_gap("1e-4", ""));
  gap.steady();
  REQUIRE(gap.workspace.run("mv out first").status == 0);
  for (const char* change :
       {"'walls.lid.velocity=[0, 0]'", "units.lattice_viscosity=0.3", "'walls.lid.velocity=[5e-4, 0]'"}) {
    const auto results = gap.results(fmt::format("--start-from first --set stop.steps=0 --set {}", change));
    CHECK(results.at("mean_velocity_x") == within(1e-3, 5e-5));
    CHECK(results.at("mean_stress_xy") == within(1e-3, 1));
  }
  const auto relaxed = gap.results("--start-from first --set stop.time=1 --set 'walls.lid.velocity=[0, 0]'");
  CHECK(relaxed.at("mean_stress_xy") == within(0.01, std::exp(-1.0)));
}

TEST_CASE("inflow equals outflow in a pulsating channel, and a run says so if it does not", "[cli][case][slow]") {
  const CaseFile channel(R"toml(units.system = 'si'
domain = { size = [1e-3, 50e-6], cell_size = 10e-6 }
fluid = { density = 1000, solvent_viscosity = 1e-3 }
inlets = [{ name = 'in', face = 'x_min', flow_rate = '5e-8 * sin(2 * pi * t)' }]
outlets = [{ name = 'out', face = 'x_max' }]
output.series_every = 0.05
stop.time = 1.25)toml");
  const Outcome outcome = channel.run("--output out");
  CHECK_THAT(outcome.text, !mentions("inflow and outflow differ"));
  const auto series = channel.workspace.csv("out/series.csv");
  for (std::size_t row = 2; row < series.at("time").size(); ++row)
    CHECK(std::abs(series.at("in.flow_rate")[row] - series.at("out.flow_rate")[row]) < 0.01 * 5e-8);
  CHECK(series.at("in.pressure").back() == within(0.03, 12 * 1e-3 * 5e-8 * 1e-3 / std::pow(50e-6, 3)));
  CHECK_THAT(channel.run("--set units.time_step=1e-4").text, mentions("inflow and outflow differ"));
}

TEST_CASE("a round relaxation time is sampled as often as its neighbours", "[cli][case]") {
  const CaseFile gap(sheared_gap("1e-2", "stop.steps = 0"));
  const auto spacing = [&](const char* time) {
    return gap.workspace
        .simulate(fmt::format("run c.toml --set units.time_step=2.5e-6 --set fluid.modes.0.relaxation_time={}", time))
        .numbers.at("parameters/series_every");
  };
  for (const char* time : {"0.09999999999999998", "0.1", "0.1001"}) CHECK(spacing(time) == 10000);
}
