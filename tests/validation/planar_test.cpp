// The paper's planar flows against their references, through the program and with its default schemes.
// Cases tagged [.long] run under scripts/validate.
#include <fmt/format.h>

#include "flows/analysis/exact.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

using viscolb::test::Workspace;

namespace {

void check_stokes_cavity(const std::string& arguments) {
  const auto results = Workspace().steady_results("cavity " + arguments);
  CHECK(results.at("psi_min") == within(0.002, -0.083666));
  CHECK(results.at("vortex_x") == within(0.002, 0.5));
  CHECK(results.at("vortex_y") == within(0.002, 0.78112));
  CHECK(results.at("ux_min") == within(0.002, -0.168902));
  CHECK(results.at("ux_min_y") == within(0.002, 0.5486));
  CHECK(results.at("uy_max") == within(0.002, 0.146735));
  CHECK(results.at("uy_max_x") == within(0.002, 0.2207));
  CHECK(results.at("uy_min") == within(0.002, -0.146735));
  CHECK(results.at("uy_min_x") == within(0.002, 0.7793));
}

void check_elastic_cavity(double wi, double psi_min, double x, double y) {
  const auto results = Workspace().steady_results(fmt::format("cavity --wi {}", wi));
  CHECK(results.at("psi_min") == within(0.02, psi_min));
  CHECK(std::hypot(results.at("vortex_x") - x, results.at("vortex_y") - y) < 0.006);
  CHECK(results.at("steps") <= 120000);
}

void check_mill(const std::string& arguments, double wi, double wi_eff) {
  const auto results = Workspace().steady_results(fmt::format("four-roll --wi {} {}", wi, arguments));
  CHECK(results.at("wi_eff") == within(0.005, wi_eff));
}

}  // namespace

TEST_CASE("start-up Poiseuille flow follows Waters and King in the paper's nine cases", "[validation]") {
  const auto [fraction, lambda] = GENERATE(table<double, double>({{0.1, 3000},
                                                                  {0.3, 3000},
                                                                  {0.5, 3000},
                                                                  {0.7, 3000},
                                                                  {0.9, 3000},
                                                                  {0.3, 1000},
                                                                  {0.3, 5000},
                                                                  {0.3, 7000},
                                                                  {0.3, 9000}}));
  const Workspace workspace;
  const auto results =
      workspace.steady_results(fmt::format("poiseuille --polymer-fraction {} --relaxation-time {}", fraction, lambda));
  const auto series = workspace.csv("out/series.csv");
  const viscolb::detail::StartupChannel exact{28, 1e-5, 1 - fraction, fraction, lambda};
  constexpr double steady = 1e-5 * 28 * 28 / 8;
  double worst = 0;
  for (std::size_t row = 0; row < series.at("step").size(); ++row) {
    const double step = series.at("step")[row];
    if (step >= 600) worst = worse(worst, std::abs(series.at("u_center")[row] - exact.center_speed(step)) / steady);
  }
  CHECK(worst < 0.01);
  CHECK(results.at("max_error") == within(1e-6, worst));
  CHECK(series.at("u_center").back() == within(0.001, steady));
}

TEST_CASE("start-up Poiseuille flow converges at second order", "[validation]") {
  const auto error = [](int size) {
    const double lambda = 3000 * size * size / (28.0 * 28);
    const auto arguments =
        fmt::format("poiseuille --polymer-fraction 0.9 --size {} --relaxation-time {}", size, lambda);
    return Workspace().steady_results(arguments).at("max_error");
  };
  CHECK(std::log2(error(14) / error(112)) / 3 == Approx(2).margin(0.2));
}

TEST_CASE("Couette flow has the exact normal stress in every cell, over the paper's range", "[validation]") {
  const double fraction = GENERATE(0.2, 0.4, 0.6, 0.8);
  const double lambda = GENERATE(1000, 20000);
  const auto results =
      Workspace().steady_results(fmt::format("couette --polymer-fraction {} --relaxation-time {}", fraction, lambda));
  constexpr double rate = 1e-3 / 28;
  CHECK(results.at("n1_min") == within(1e-4, 2 * fraction * lambda * rate * rate));
  CHECK(results.at("n1_max") == within(1e-4, 2 * fraction * lambda * rate * rate));
  CHECK(results.at("polymer_shear_stress") == within(1e-4, fraction * rate));
}

TEST_CASE("the cavity tends to Stokes flow, and stays stable with a stiff polymer", "[validation]") {
  check_stokes_cavity("--size 96 " + GENERATE(as<std::string>(), "--polymer-fraction 0", "--wi 0.01",
                                              "--wi 0.01 --lid-speed 0.05",
                                              "--wi 0.01 --lid-speed 0.05 --stress-interval 1",
                                              "--wi 0.01 --polymer-fraction 0.8 --lid-speed 0.02 --stress-interval 4"));
}

TEST_CASE("the paper's cavity at Wi = 0.5", "[validation][threads]") {
  check_elastic_cavity(0.5, -0.06965, 0.4669, 0.7989);
}

TEST_CASE("the paper's cavity at Wi = 1", "[.long]") { check_elastic_cavity(1, -0.0616, 0.433, 0.818); }

TEST_CASE("the paper's cavity tends to Stokes flow", "[.long]") {
  check_stokes_cavity(GENERATE(as<std::string>(), "--polymer-fraction 0", "--wi 0.01"));
}

TEST_CASE("a steady creeping flow depends neither on the lattice speed nor on the stress interval", "[validation]") {
  const auto psi_min = [](const std::string& arguments) {
    return Workspace().simulate("cavity --size 32 --wi 0.3 --steps 80000 " + arguments).numbers.at("results/psi_min");
  };
  CHECK(psi_min("--lid-speed 0.04 --stress-interval 1") ==
        within(1e-7, psi_min("--lid-speed 0.005 --stress-interval 15")));
}

TEST_CASE("a more viscous lattice gets a speed that it can bear", "[validation]") {
  const auto psi_min = [](int viscosity) {
    return Workspace().steady_results(fmt::format("cavity --size 24 --wi 0.5 --viscosity {}", viscosity)).at("psi_min");
  };
  CHECK(psi_min(4) == within(1e-4, psi_min(1)));
}

TEST_CASE("a small four-roll mill has the spectral strain rate", "[validation]") {
  const auto [wi, wi_eff] = GENERATE(table<double, double>({{0.1, 0.06655}, {0.6, 0.36990}, {1, 0.537}}));
  check_mill(wi < 1 ? "--size 96" : "--size 128", wi, wi_eff);
}

TEST_CASE("the paper's four-roll mill has the spectral strain rate", "[.long]") {
  const auto [wi, wi_eff] = GENERATE(table<double, double>({{0.1, 0.06655},
                                                            {0.2, 0.13239},
                                                            {0.3, 0.19662},
                                                            {0.4, 0.25823},
                                                            {0.5, 0.31624},
                                                            {0.6, 0.36990},
                                                            {0.8, 0.4628},
                                                            {1, 0.537}}));
  check_mill("", wi, wi_eff);
}

TEST_CASE("the mill on the paper's turned lattice is the same flow", "[validation]") {
  check_mill("--paper --size 96 --speed 0.01 --advection limited", 0.4, 0.25823);
}

TEST_CASE("the stress at the mill's centre is smooth, cusped or diverging", "[validation]") {
  // Near the centre the stress goes as |y|^p. Halving the cells multiplies the drop from the first to the second by
  // 2^-p: less than ½ if it is smooth, between ½ and 1 at a cusp, and more than 1 if it diverges.
  const auto [wi, regime, lowest, highest] = GENERATE(table<double, std::string, double, double>(
      {{0.3, "smooth", 0.2, 0.5}, {0.7, "cusped", 0.5, 1}, {1.2, "diverging", 1, 2}}));
  const auto drop = [wi = wi, regime = regime](int size) {
    const Workspace workspace;
    CHECK(workspace.simulate(fmt::format("four-roll --wi {} --size {}", wi, size)).words.at("results/regime") ==
          regime);
    const auto stress = workspace.csv("out/profile.csv").at("tau_xx");
    return stress[0] - stress[1];
  };
  const double ratio = drop(128) / drop(64);
  CHECK(ratio > lowest);
  CHECK(ratio < highest);
}
