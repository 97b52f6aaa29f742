// Particles against their references, mostly through the program. Cases tagged [.long] run under scripts/validate.
#include <fmt/format.h>

#include <viscolb/simulation/simulation.hpp>

#include "flows/analysis/sphere_theory.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

using viscolb::detail::elastic_settling_gain;
using viscolb::detail::periodic_settling;
using viscolb::test::Workspace;

namespace {

double result(const std::string& arguments, const std::string& name) {
  return Workspace().simulate(arguments).numbers.at("results/" + name);
}

double spinning_speed(double radius, double wi) {
  return result(fmt::format("sphere --radius {} --wi {}", radius, wi), "speed_over_stokes");
}

/// Of the program's default sphere in a box of 10 radii, with the fluid rising so that the sphere keeps its cells.
double hovering_speed(double wi) {
  constexpr double radius = 8;
  constexpr int size = 80;
  constexpr double relaxation_time = 1000;
  constexpr double stokes_speed = 0.12 * radius / relaxation_time;
  const double rise = stokes_speed * (periodic_settling(radius / size) + elastic_settling_gain(0.5, 0.12, wi));

  auto sphere = viscolb::Particle::sphere(viscolb::Vec3::filled(size / 2.0), radius);
  sphere.force = {0, 0, -6 * viscolb::detail::pi * radius * stokes_speed};
  sphere.velocity = {0, 0, rise};
  sphere.rotation = viscolb::Motion::prescribed;
  sphere.angular_velocity = {0, 0, wi / relaxation_time};
  viscolb::Settings settings;
  settings.domain.cells = {size, size, size};
  settings.fluid = {0.5, {{0.5, relaxation_time}}, false};
  settings.particles = {sphere};
  settings.counterforce = true;
  settings.initial_velocity = [rise](const viscolb::Vec3&) { return viscolb::Vec3{0, 0, rise}; };

  viscolb::Simulation simulation(settings);
  simulation.advance(12000);
  return (simulation.totals().mean_velocity[2] - simulation.particles().front().velocity[2]) / stokes_speed;
}

double gain_error(double gain, double wi) {
  return std::abs(gain / (elastic_settling_gain(0.5, 0.12, wi) - elastic_settling_gain(0.5, 0.12, 0)) - 1);
}

}  // namespace

TEST_CASE("a Newtonian sphere settles as Sangani and Acrivos found, in a small box", "[validation]") {
  const auto results = Workspace().steady_results("sphere --polymer-fraction 0 --size 32");
  CHECK(results.at("speed_over_stokes") == within(0.02, periodic_settling(0.25)));
  CHECK(results.at("speed_over_stokes_error") < 0.002);
}

TEST_CASE("a spinning sphere in polymer conserves momentum over three radii of travel", "[validation]") {
  const auto summary = Workspace().simulate("sphere --radius 3 --size 16 --wi 0.5 --force 0.3 --steps 4000").numbers;
  CHECK(summary.at("results/travel_over_radius") > 3);
  CHECK(summary.at("results/momentum_drift") < 1e-9);
  CHECK(summary.at("results/wi") == within(1e-12, 0.5));
}

TEST_CASE("small boxes extrapolate to Stokes's law", "[validation]") {
  const Workspace workspace;
  const auto results = workspace.steady_results("sphere --polymer-fraction 0 --radius 4 --force 0.15 --size 16,20,28");
  CHECK(results.at("unbounded_speed") == within(0.02, 1));
  CHECK(results.at("unbounded_speed_error") > 0);
  CHECK(workspace.csv("out/sizes.csv").at("speed_over_stokes")[0] ==
        workspace.json("out/size-16/summary.json").numbers.at("results/speed_over_stokes"));
}

TEST_CASE("spinning speeds up a small sphere too", "[validation]") {
  const auto speed = [](double wi) {
    return result(fmt::format("sphere --radius 5 --size 25 --relaxation-time 300 --force 0.2 --steps 3600 --wi {}", wi),
                  "speed_over_stokes");
  };
  // With fluxes along the axes in the cells that touch it, this sphere would gain nothing.
  CHECK(gain_error(speed(1) - speed(0), 1) < 0.5);
}

TEST_CASE("a small squirmer swims at two thirds of B1", "[validation]") {
  CHECK(result("squirmer --radius 4 --wi 0 --stresslet 1 --swirl 0.5", "speed_over_b1") == within(0.03, 2.0 / 3));
}

TEST_CASE("a small snowman swims small sphere first, and only in polymer", "[validation]") {
  const double elastic = result("snowman --radius 4 --size 24", "speed_over_omega_r");
  CHECK(elastic > 0);
  CHECK(std::abs(result("snowman --radius 4 --size 24 --wi 0", "speed_over_omega_r")) < 1e-6 * elastic);
  CHECK(std::abs(result("snowman --radius 4 --size 24 --radius-ratio 1 --steps 1000", "speed_over_omega_r")) <
        1e-6 * elastic);
}

TEST_CASE("a small dense suspension shears and settles without overlap", "[validation]") {
  const auto sheared = Workspace().simulate("suspension --size 22 --strain 2").numbers;
  CHECK(sheared.at("results/min_gap") > 0);
  CHECK(sheared.at("results/min_conformation_eigenvalue") > 0);
  CHECK(sheared.at("results/positivity_repairs") == 0);
  CHECK(sheared.at("results/relative_viscosity") > 1 + 2.5 * 0.3);
  const auto settling = Workspace().simulate("suspension --size 26 --drive gravity --strain 1").numbers;
  CHECK(settling.at("results/min_gap") > 0);
  CHECK(settling.at("results/settling_speed") > 0.1);
  CHECK(settling.at("results/settling_speed") < 0.3);
}

TEST_CASE("Newtonian settling and torque at the paper's size", "[.long]") {
  CHECK(result("sphere --polymer-fraction 0", "speed_over_stokes") == within(0.02, periodic_settling(1 / 7.5)));
  CHECK(result("sphere --polymer-fraction 0 --torque 5 --steps 2000", "torque_over_stokes") == within(0.04, 1));
}

TEST_CASE("a spinning sphere gains the speed of the series, and more nearly when it is larger", "[.long]") {
  const double still = spinning_speed(8, 0);
  const double error = gain_error(spinning_speed(8, 0.5) - still, 0.5);
  CHECK(error < 0.15);
  CHECK(gain_error(spinning_speed(8, 1) - still, 1) < 0.15);
  CHECK(gain_error(spinning_speed(10, 0.5) - spinning_speed(10, 0), 0.5) < error);
}

TEST_CASE("a spinning sphere that hovers on the grid has the gain of the series, and of one that falls", "[.long]") {
  const double gain = hovering_speed(0.5) - hovering_speed(0);
  WARN("the gain is " << gain);
  CHECK(gain_error(gain, 0.5) < 0.05);
  const auto falling = [](double wi) {
    return result(fmt::format("sphere --size 80 --precision single --wi {}", wi), "speed_over_stokes");
  };
  CHECK(falling(0.5) - falling(0) == within(0.02, gain));
}

TEST_CASE("a squirmer has the speeds of the series", "[.long]") {
  const auto speed = [](const std::string& options) {
    return result("squirmer --size 80 --precision single --steps 9600 " + options, "speed_over_b1");
  };
  const double newtonian = speed("--wi 0");
  CHECK(newtonian == within(0.01, 2.0 / 3));
  // By perturbation, to the fourth order in Wi.
  const double pusher = speed("--stresslet -1") / newtonian;
  CHECK(pusher == within(0.002, 1.00286));
  CHECK(speed("--stresslet 0") / newtonian == within(0.002, 0.99731));
  CHECK(pusher - speed("--stresslet 1") / newtonian == within(0.2, 1.00286 - 0.98543));
}

TEST_CASE("a snowman's speed is linear in small Wi", "[.long]") {
  const double slow = result("snowman --wi 0.1", "speed_over_omega_r");
  CHECK(result("snowman --wi 0.2", "speed_over_omega_r") == within(0.05, 2 * slow));
  CHECK(std::abs(result("snowman --wi 0", "speed_over_omega_r")) < 0.05 * slow);
}

TEST_CASE("a sphere in shear turns at half the rate, and adds Einstein's viscosity", "[.long]") {
  const std::string single = "suspension --count 1 --radius 8 --size 60 --strain 3";
  const auto newtonian = Workspace().simulate(single + " --wi 0").numbers;
  CHECK(newtonian.at("results/spin_over_shear_rate") == within(0.02, 0.5));
  CHECK(newtonian.at("results/intrinsic_viscosity") == within(0.1, 2.5));
  CHECK(result(single + " --wi 1", "spin_over_shear_rate") < 0.97 * newtonian.at("results/spin_over_shear_rate"));
}

TEST_CASE("a dense suspension survives ten strain units", "[.long]") {
  const auto summary = Workspace().simulate("suspension --speed 0.05").numbers;
  CHECK(summary.at("parameters/count") >= 200);
  CHECK(summary.at("results/min_gap") > 0);
  CHECK(summary.at("results/min_conformation_eigenvalue") > 0);
}

TEST_CASE("the example's bead moves towards the axis, and in a Newtonian fluid it does not", "[validation][.long]") {
  const auto drift = [](const std::string& options) {
    const auto results = viscolb::test::results_of(
        Workspace().simulate("run \"$SOURCE/cases/focusing.toml\" --set stop.above=0.4e-3 " + options));
    return std::hypot(results.at("bead.y"), results.at("bead.z")) - std::hypot(8e-6, 4e-6);
  };
  const double elastic = drift("");
  CHECK(elastic < -1e-6);
  CHECK(std::abs(drift("--set 'fluid.modes=[]'")) < 0.2 * std::abs(elastic));
}
