// What passes walls and inlets is what the user asked for, no more and no less.
#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

Settings open_box(int dimensions, const Cell& cells) {
  Settings settings;
  settings.domain = {dimensions, {cells[0], cells[1], dimensions == 3 ? cells[2] : 1}, {false, false, dimensions == 2}};
  settings.fluid = {0.2, {}, false};
  settings.openings.outlets = {{"out", Face::x_max}};
  return settings;
}

FlowRates rates_after(const Settings& settings, Index steps) {
  Simulation simulation(settings);
  simulation.advance(steps);
  return simulation.flow_rates();
}

}  // namespace

TEST_CASE("a piston delivers its volume past a round post", "[geometry]") {
  const int d = GENERATE(2, 3);
  Settings settings = open_box(d, {20, 10, 6});
  settings.walls = {
      {"piston", Shape::half_space({GENERATE(0.0, 1.3), 0, 0}, {-1, 0, 0}), uniform({0.002, 0, 0}), ramp(100)},
      {"post", Shape::cylinder({12, 5, 0}, {0, 0, 1}, 2.2)}};
  CHECK(rates_after(settings, 2000).outlets[0] == within(1e-3, 0.002 * 10 * settings.domain.cells[2]));
}

TEST_CASE("no link jumps a thin oblique wall", "[geometry]") {
  const int d = GENERATE(2, 3);
  const Vec3 slope{1, -1, d == 3 ? 0.3 : 0};
  const auto height = [=](const Vec3& p) { return dot(p - Vec3{8, 0, 0}, slope) / norm(slope); };
  const Shape sheet([=](const Vec3& p) { return std::abs(height(p)) < 0.55; });
  // As in an image, its cells share only their edges.
  const Shape pixels([](const Vec3& p) { return std::floor(p[0]) - std::floor(p[1]) == 8; });
  Settings settings = open_box(d, {24, 8, 5});
  settings.walls = {{"sheet", GENERATE(true, false) ? sheet : pixels}};
  settings.scheme.surfaces = GENERATE(Surfaces::interpolated, Surfaces::staircase);
  Settings fed = settings;
  settings.openings.outlets.push_back({"in", Face::x_min});
  settings.force_field = [](const Vec3& p) { return Vec3{p[0] < 5 ? 2e-4 : 0, 0, 0}; };
  CHECK(rates_after(settings, 200).outlets[0] == 0);

  fed.openings.inlets = {{"in", Face::x_min, 0.01}};
  CHECK_THROWS_WITH(Simulation(fed), mentions("no path"));
}

TEST_CASE("a uniform inlet delivers its speed times its true area", "[geometry]") {
  constexpr double speed = 0.01;
  const int d = GENERATE(2, 3);
  Settings settings = open_box(d, {10, 12, 12});
  settings.openings.inlets = {{"in", Face::x_min, {}, uniform({speed, 0, 0}), {}, ramp(100)}};
  double area = d == 3 ? 144 : 12;
  double tolerance = 1e-7;
  SECTION("between the faces") {}
  SECTION("between walls that cut the cells") {
    settings.walls = {{"duct", ~Shape::box({-9, 1.3, d == 3 ? 0.8 : -1}, {99, 10.9, 11.4})}};
    area = 9.6 * (d == 3 ? 10.6 : 1);
    // A link sees a corner only where it hits it.
    tolerance = d == 3 ? 3e-3 : 1e-7;
  }
  SECTION("in a pipe") {
    settings.walls = {{"pipe", ~Shape::cylinder({0, 6.1, d == 3 ? 5.8 : 0}, {1, 0, 0}, 5.2)}};
    area = d == 3 ? detail::pi * 5.2 * 5.2 : 10.4;
    tolerance = d == 3 ? 3e-3 : 1e-7;
  }
  SECTION("beside a wall that slides") {
    settings.walls = {{"belt", Shape::half_space({0, GENERATE(0.0, 0.8), 0}, {0, -1, 0}), uniform({2 * speed, 0, 0})}};
    area *= settings.walls[0].shape.contains({0, 0.5, 0}) ? 11.2 / 12 : 1;
    tolerance = d == 3 ? 3e-3 : 1e-7;
  }
  const FlowRates rates = rates_after(settings, 800);
  CHECK(rates.inlets[0] == within(tolerance, speed * area));
  CHECK(rates.outlets[0] == within(2e-3, rates.inlets[0]));
}
