// The models, the cylinder, the contraction and high Wi, through the program. [.long] runs under scripts/validate.
#include <fmt/format.h>

#include <complex>

#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/viscometric.hpp"

using namespace viscolb::test;

namespace {

void check_positive_definite(const std::string& arguments) {
  const auto summary = Workspace().simulate(arguments).numbers;
  CHECK(summary.at("results/min_conformation_eigenvalue") > 0);
  CHECK(summary.at("results/max_conformation_trace") > 100);
}

double drag(int radius, double wi) {
  return Workspace().steady_results(fmt::format("cylinder --radius {} --wi {}", radius, wi)).at("drag_coefficient");
}

double vortex_length(const std::string& arguments) {
  return Workspace().steady_results("contraction " + arguments).at("corner_vortex_length");
}

}  // namespace

TEST_CASE("couette gives each model's exact shear stress and N1", "[validation]") {
  const auto [model, option] = GENERATE(table<std::string, std::string>({{"oldroyd-b", ""},
                                                                         {"giesekus", "--mobility 0.2"},
                                                                         {"fene-p", "--extensibility 50"},
                                                                         {"fene-cr", "--extensibility 50"},
                                                                         {"ptt-linear", "--epsilon 0.1"},
                                                                         {"ptt-exponential", "--epsilon 0.1"}}));
  const double wi = GENERATE(0.1, 10.0);
  const auto results = Workspace().steady_results(
      fmt::format("couette --size 8 --relaxation-time 2000 --wi {} --model {} {}", wi, model, option));
  const Viscometric exact = exact_shear(model, wi);
  CHECK(results.at("polymer_shear_stress") == within(1e-3, 0.4 / 2000 * exact.shear_stress));
  CHECK(results.at("n1_min") == within(1e-3, 0.4 / 2000 * exact.n1));
  CHECK(results.at("n1_max") == within(1e-3, 0.4 / 2000 * exact.n1));
}

TEST_CASE("two modes have Maxwell's storage and loss moduli", "[validation]") {
  const double omega = GENERATE(1e-4, 1e-3, 1e-2);
  const auto results = Workspace().steady_results(fmt::format(
      "couette --size 8 --model giesekus --polymer-fraction 0.5,0.4 --relaxation-time 3000,300 --frequency {}", omega));
  const std::complex<double> i_omega(0, omega);
  const std::complex<double> exact = i_omega * (0.1 + 0.5 / (1.0 + 3000.0 * i_omega) + 0.4 / (1.0 + 300.0 * i_omega));
  CHECK(results.at("g_prime") == within(0.01, exact.real()));
  CHECK(results.at("g_double_prime") == within(0.01, exact.imag()));
}

TEST_CASE("in start-up shear Oldroyd-B grows as it must, and Giesekus overshoots", "[validation]") {
  const Workspace workspace;
  workspace.steady_results("couette --size 8 --shear start-up --wi 1");
  const auto series = workspace.csv("out/series.csv");
  double worst = 0;
  for (std::size_t row = 0; row < series.at("step").size(); ++row) {
    const double t = series.at("stress_time")[row] / 5000;
    worst = worse(worst, worse(std::abs(series.at("polymer_shear_stress")[row] / (0.4 / 5000) + std::expm1(-t)),
                               std::abs(series.at("n1_max")[row] / (0.8 / 5000) - 1 + (1 + t) * std::exp(-t))));
  }
  CHECK(worst < 0.005);
  CHECK(workspace.steady_results("couette --size 8 --shear start-up --wi 10 --model giesekus").at("overshoot") > 1.2);
}

TEST_CASE("a thinning fluid has the centre speed of its flow curve", "[validation]") {
  CHECK(
      Workspace().steady_results("poiseuille --model ptt-exponential --polymer-fraction 0.8 --wi 2").at("final_error") <
      0.002);
}

TEST_CASE("a small cylinder has Hulsen's drag, as a half and as a whole", "[validation]") {
  CHECK(drag(10, 0) == within(0.003, 132.36));
  const double half = drag(10, 0.4);
  CHECK(half == within(0.01, 120.596));
  const auto whole = Workspace().steady_results("cylinder --radius 10 --wi 0.4 --whole");
  CHECK(whole.at("drag_coefficient") == within(1e-4, half));
  CHECK(std::abs(whole.at("lift_coefficient")) < 1e-6);
}

TEST_CASE("a small contraction has the corner vortex of Alves", "[validation]") {
  CHECK(vortex_length("--half-width 10 --size 160 --wi 0") == within(0.05, 1.5));
  CHECK(vortex_length("--half-width 10 --size 160 --wi 1") == within(0.05, 1.373));
}

TEST_CASE("a small cavity and mill stay positive definite at high Wi", "[validation]") {
  check_positive_definite("cavity --size 48 --wi 5 --lid-speed 0.05 --steps 38400");
  check_positive_definite("four-roll --size 64 --wi 10 --relaxation-time 2500 --steps 25000");
}

TEST_CASE("the updates that need the floor are counted, on any threads and through a checkpoint",
          "[validation][threads]") {
  const Workspace workspace;
  const std::string cavity = "cavity --size 48 --wi 5 --lid-speed 0.05 --steps ";
  const double repairs = workspace.simulate(cavity + "20000 --threads 1").numbers.at("results/positivity_repairs");
  CHECK(repairs > 0);
  REQUIRE(workspace.run("viscolb " + cavity + "19000 --output part && viscolb resume part --steps 20000").status == 0);
  CHECK(workspace.json("part/summary.json").numbers.at("results/positivity_repairs") == repairs);
}

TEST_CASE("the direct form says when it loses positivity, and carries on", "[validation]") {
  const Workspace workspace;
  const Outcome outcome =
      workspace.run("viscolb cavity --size 32 --wi 1 --formulation direct --steps 5000 --output out");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.text, mentions("lost its positivity"));
  const auto summary = workspace.json("out/summary.json").numbers;
  CHECK(summary.at("positivity_lost/step") > 0);
  CHECK(summary.at("results/min_conformation_eigenvalue") < 0);
}

TEST_CASE("the cylinder has Hulsen's drag", "[.long]") {
  const auto [wi, reference] = GENERATE(table<double, double>(
      {{0, 132.36}, {0.1, 130.363}, {0.2, 126.626}, {0.4, 120.596}, {0.6, 117.775}, {0.7, 117.315}}));
  CHECK(drag(40, wi) == within(wi == 0 ? 0.003 : 0.01, reference));
}

TEST_CASE("the contraction has the corner vortex of Alves", "[.long]") {
  const auto [wi, reference] = GENERATE(table<double, double>({{0, 1.5}, {1, 1.373}, {2, 1.181}}));
  CHECK(vortex_length(fmt::format("--wi {}", wi)) == within(0.05, reference));
}

TEST_CASE("the cavity at Wi = 5 and the mill at Wi = 10 stay positive definite", "[.long]") {
  check_positive_definite("cavity --wi 5 --lid-speed 0.05 --steps 155200");
  check_positive_definite("four-roll --wi 10 --speed 0.05 --steps 96200");
}
