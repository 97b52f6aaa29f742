// Bodies in a polymer, against body-fitted solutions.
#include <fmt/format.h>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/program.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// Of a run that must need no floor under its conformation.
double body_result(const std::string& arguments, const std::string& name) {
  const auto results = results_of(Workspace().simulate(arguments));
  if (results.count("positivity_repairs") > 0) CHECK(results.at("positivity_repairs") == 0);
  return results.at(name);
}

}  // namespace

TEST_CASE("a towed disc has the same right drag as a wall, at rest and moving", "[validation]") {
  const auto body = GENERATE("wall", "resting", "moving");
  CHECK(body_result(fmt::format("towed --body {} --wi 1", body), "drag") == within(0.015, 67.21));
}

TEST_CASE("a towed disc's Newtonian drag is right where it grazes a row of cell centres", "[validation]") {
  // The references are those of a radius of 40.
  const auto [offset, drag] = GENERATE(table<double, double>({{0.42, 81.98}, {0.45, 80.11}}));
  CHECK(body_result(fmt::format("towed --body wall --wi 0 --radius 10 --offset {}", offset), "drag") ==
        within(0.004, drag));
}

TEST_CASE("a sheared disc spins alike with and without drift", "[validation]") {
  CHECK(body_result(fmt::format("sheared --wi 1 --drift {}", GENERATE(0, 1)), "spin_over_shear_rate") ==
        within(0.02, 0.4147));
}

TEST_CASE("a sphere that nears a wall of whole cells has Brenner's drag", "[.long]") {
  constexpr double radius = 8;
  constexpr double speed = 1e-7;
  const auto [gap, drag] =
      GENERATE(table<double, double>({{0.01, 101.90}, {0.05, 21.586}, {0.1, 11.459}, {0.5, 3.2054}}));
  constexpr double floor = 1;
  Settings settings;
  settings.domain = {3, {64, 64, 48}, {true, true, false}};
  settings.fluid = {1, {}, false};
  settings.walls = {{"floor", Shape::half_space({0, 0, floor}, {0, 0, -1})}};
  settings.openings.outlets = {{"top", Face::z_max}};
  settings.particles = {Particle::sphere({32.13, 32.29, floor + radius * (1 + gap)}, radius)};
  settings.particles[0].translation = Motion::prescribed;
  settings.particles[0].velocity = {0, 0, -speed};
  Simulation simulation(settings);
  simulation.advance(1000);
  const double found = simulation.particles()[0].force.total()[2] / (6 * detail::pi * radius * speed);
  fmt::print("gap {} R: {:+.1f} %\n", gap, 100 * (found / drag - 1));
  CHECK(found == within(0.05, drag));
}

TEST_CASE("a sphere along a tube has the drag of spectral elements, at rest and moving", "[.long]") {
  CHECK(body_result(fmt::format("towed --tube --wi 1 --body {}", GENERATE("resting", "moving")), "drag") ==
        within(0.015, 5.2274));
}
