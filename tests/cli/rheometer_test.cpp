#include <fmt/format.h>

#include <viscolb/study.hpp>
#include <viscolb/study/detail/output/pictures.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/viscometric.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

MaterialFunctions measure(const std::string& fluid, const std::string& rest = "") {
  return rheometer(
      {"fluid.toml", {}, fmt::format("units.system = 'si'\nfluid = {{ density = 900, {} }}\n{}", fluid, rest)});
}

}  // namespace

TEST_CASE("the rheometer has all of Oldroyd-B's exact curves, whatever the lattice's units", "[rheometer]") {
  const std::string flow = GENERATE(as<std::string>(), "",
                                    "domain = { size = [1e-4, 1e-4], cell_size = 1e-5, periodic = 'x' }\n"
                                    "force.hold = { axis = 'x', flow_rate = 3e-7 }");
  const MaterialFunctions found =
      measure("solvent_viscosity = 0.5, modes = [{ viscosity = 2, relaxation_time = 0.1 }]", flow);
  REQUIRE(found.steady_shear.rows.size() > 40);
  for (const auto& row : found.steady_shear.rows) {
    CHECK(row[2] == within(1e-8, 2.5));
    CHECK(row[3] == within(1e-8, 0.4 * row[0] * row[0]));
    CHECK(row[4] == 0);
  }
  REQUIRE(found.start_up.rows.size() > 200);
  for (const auto& row : found.start_up.rows) {
    const double time = row[1] / 0.1;
    CHECK(row[3] == within(1e-4, 0.5 - 2 * std::expm1(-time)));
    CHECK(row[4] == within(2e-3, 0.4 * row[0] * row[0] * (1 - std::exp(-time) * (1 + time))));
  }
  CHECK(found.extension.rows.back()[0] == within(1e-3, 3.981));
  for (const auto& row : found.extension.rows) {
    const double wi = 0.1 * row[0];
    CHECK(row[1] == within(1e-8, 1.5 + 6 / ((1 - 2 * wi) * (1 + wi))));
    CHECK(row[2] == within(1e-8, 2 + 8 / (1 - 4 * wi * wi)));
  }
  for (const auto& row : found.oscillation.rows) {
    const double de = 0.1 * row[0];
    CHECK(row[1] == within(1e-8, 20 * de * de / (1 + de * de)));
    CHECK(row[2] == within(1e-8, 0.5 * row[0] + 20 * de / (1 + de * de)));
  }
  REQUIRE(found.warnings.size() == 1);
  CHECK_THAT(found.warnings[0], mentions("unbounded in extension from a rate of 5 1/s"));
  REQUIRE(found.case_shear_rates.has_value() == !flow.empty());
  if (found.case_shear_rates) CHECK((*found.case_shear_rates)[1] == within(1e-6, 180));
}

TEST_CASE("the rheometer follows every model through extension, and warns of none that is sound", "[rheometer]") {
  const auto [model, plateau] = GENERATE(table<std::string, double>({
      {"model = 'giesekus', mobility = 0.2", 2 / 0.2},
      {"model = 'fene-p', extensibility = 1e4", 2e4},
      {"model = 'fene-cr', extensibility = 50", 2 * (50 - 4.0 / 3)},
      {"model = 'ptt-linear', epsilon = 0.1", 2 / 0.1},
  }));
  INFO(model);
  const MaterialFunctions found =
      measure("solvent_viscosity = 0, modes = [{ viscosity = 1, relaxation_time = 1, " + model + " }]");
  CHECK(found.warnings.empty());
  CHECK(found.extension.rows.front()[1] == within(0.02, 3));
  CHECK(found.extension.rows.back()[1] == within(0.01, plateau));
}

TEST_CASE("the rheometer warns of bands just where the flow curve falls", "[rheometer]") {
  const auto warnings = [](double beta) {
    return measure(
               fmt::format(
                   "solvent_viscosity = {}, modes = [{{ viscosity = {}, relaxation_time = 1, slip_parameter = 0.3 }}]",
                   beta, 1 - beta))
        .report;
  };
  CHECK_THAT(warnings(0.110), mentions("the flow curve falls"));
  CHECK_THAT(warnings(0.112), !mentions("the flow curve falls"));
}

TEST_CASE("the rheometer knows thinning and yield", "[rheometer]") {
  const auto rows =
      measure(
          "solvent_viscosity = 0.1, thinning = { law = 'herschel-bulkley', yield_stress = 3, consistency = 2, "
          "index = 0.4, zero_shear_viscosity = 50 }")
          .steady_shear.rows;
  CHECK(rows.front()[2] == within(1e-12, 50));
  for (const auto& row : rows)
    CHECK(row[2] == within(1e-10, std::min(50.0, 0.1 + 3 / row[0] + 2 * std::pow(row[0], -0.6))));

  const MaterialFunctions gel = measure(
      "solvent_viscosity = '1/9', modes = [{ model = 'saramito', yield_stress = 0.25, viscosity = '8/9', "
      "relaxation_time = 1 }]");
  CHECK(gel.steady_shear.rows[10][1] == within(1e-5, 0.330874));
  CHECK(gel.oscillation.rows.front()[1] == within(1e-9, 8.0 / 9));
}

TEST_CASE("the program's rheometer writes its tables and picture, and names a bad key", "[rheometer][cli]") {
  const Workspace workspace;
  workspace.write("c.toml",
                  "[fluid]\nsolvent_viscosity = 0\n[[fluid.modes]]\nmodel = 'giesekus'\nmobility = 0.2\nviscosity = "
                  "1\nrelaxation_time = 1\n");
  REQUIRE(workspace.run("viscolb rheometer c.toml --output out").status == 0);
  const auto shear = workspace.csv("out/rheometer_steady_shear.csv");
  CHECK(shear.at("shear_rate")[30] == 10);
  CHECK(shear.at("n1")[30] == within(1e-8, exact_shear("giesekus", 10).n1));
  for (const char* name : {"start_up", "extension", "oscillation"})
    CHECK(workspace.has(fmt::format("out/rheometer_{}.csv", name)));
  CHECK(workspace.has("out/rheometer.png") == detail::study::has_vtk());

  const auto [setting, cause] = GENERATE(table<std::string, std::string>({
      {"fluid.modes.0.slip_parameter=1", "at least 0 and below 1"},
      {"fluid.modes.0.slip_parameter=0.9", "1 − mobility"},
      {"fluid.modes.0.yield_stress=1", "belongs to the model saramito"},
      {"fluid.modes=", "solvent_viscosity"},
      {"fluid.thinning={law=\"carreau-yasuda\",zero_shear_viscosity=1,time_constant=1,index=2}", "at most 1"},
      {"fluid.thinning={law=\"carreau-yasuda\",yield_stress=1}", "belongs to the law herschel-bulkley"},
  }));
  const Outcome outcome = workspace.run("viscolb rheometer c.toml --set '" + setting + "'");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions(cause));
}
