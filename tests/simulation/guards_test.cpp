#include <functional>
#include <viscolb/simulation/detail/footprint.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;

TEST_CASE("bad settings are refused by name", "[simulation]") {
  const auto refused = [](const std::string& cause, const std::function<void(Settings&)>& spoil) {
    Settings settings = shear_cell(2, 1, 8, {0.01, 0, 0});
    settings.fluid.modes = {{0.1, 100}};
    spoil(settings);
    CHECK_THROWS_AS(Simulation(settings), InputError);
    CHECK_THROWS_WITH(Simulation(settings), mentions(cause));
  };
  refused("dimensions", [](Settings& s) { s.domain.dimensions = 1; });
  refused("domain.cells", [](Settings& s) { s.domain.cells[0] = 0; });
  refused("along z", [](Settings& s) { s.domain.cells[2] = 2; });
  refused("memory", [](Settings& s) { s.domain = {3, {1 << 29, 1 << 29, 1 << 29}}; });
  refused("solvent_viscosity", [](Settings& s) { s.fluid.solvent_viscosity = NAN; });
  refused("relaxation time", [](Settings& s) { s.fluid.modes[0].relaxation_time = 0; });
  refused("stress_interval", [](Settings& s) { s.scheme.stress_interval = 0; });
  refused("body_force", [](Settings& s) { s.body_force[2] = 1e-6; });
  refused("force_field", [](Settings& s) { s.force_field = uniform({INFINITY, 0, 0}); });
  refused("initial_velocity", [](Settings& s) { s.initial_velocity = uniform({0, 0, 0.01}); });
  refused("initial_stress",
          [](Settings& s) { s.fluid.modes[0].initial_stress = [](const Vec3&) { return Tensor3{{NAN}}; }; });
  refused("wall 'top'", [](Settings& s) { s.walls[0].velocity = uniform({NAN, 0, 0}); });
  refused("named 'top'", [](Settings& s) { s.walls.push_back(s.walls[0]); });
  refused("'speck' takes no cell", [](Settings& s) { s.walls.push_back({"speck", Shape::sphere({1, 1, 0}, 0.2)}); });
  refused("no fluid", [](Settings& s) { s.walls = {{"all", Shape::sphere({}, 99)}}; });
}

TEST_CASE("calls out of range are refused", "[simulation]") {
  Simulation simulation(channel(2, 1, 8));
  CHECK_THROWS_AS(simulation.advance(-1), InputError);
  CHECK_THROWS_AS(simulation.fields({{0, 0, 0}, {3, 9, 1}}), InputError);
  CHECK(simulation.fields({{1, 2, 0}, {3, 5, 1}}).cells.size() == 6);
}

TEST_CASE("divergence is found where it starts", "[simulation]") {
  Settings settings;
  settings.domain = {2, {40, 40, 1}};
  settings.fluid = {0.01, {}, false};
  settings.force_field = [](const Vec3& p) { return Vec3{p == Vec3{12.5, 30.5, 0} ? 0.5 : 0, 0, 0}; };
  Simulation simulation(settings);
  try {
    simulation.advance(10000);
    FAIL("no divergence");
  } catch (const DivergenceError& error) {
    CHECK(error.step() == simulation.step());
    CHECK(error.step() <= 256);
    CHECK(error.cell() == Cell{12, 30, 0});
    CHECK_THAT(error.what(), mentions("remedy"));
  }
}

TEST_CASE("the automatic stress interval follows the flow", "[simulation]") {
  const auto interval = [](double wall_speed, double lambda) {
    Settings settings = shear_cell(2, 1, 40, {wall_speed, 0, 0});
    settings.fluid = {1, {{0.1, lambda}}};
    Simulation simulation(settings);
    simulation.advance(3000);
    return simulation.stress_interval();
  };
  CHECK(interval(1e-4, 5000) == 31);
  CHECK(interval(0.05, 5000) == 5);
  CHECK(interval(1e-4, 200) == 9);
  CHECK(interval(1e-4, 20) == 2);
  CHECK(interval(1e-4, 5) == 31);
}

TEST_CASE("a viscoelastic cell at 192 cubed takes at most 320 bytes", "[simulation][slow]") {
  Settings settings;
  settings.domain.cells = {192, 192, 192};
  settings.fluid.modes = {{0.1, 1000}};
  CHECK(Simulation(settings).memory_bytes() <= 320 * settings.domain.box().size());
}

TEST_CASE("the memory of a grid full of curved walls is known beforehand", "[simulation][slow]") {
  const int d = GENERATE(2, 3);
  const int kind = GENERATE(0, 1, 2, 3, 4);
  Settings settings;
  settings.domain = {d, d == 3 ? Cell{48, 32, 32} : Cell{256, 256, 1}};
  const Shape pack([d](const Vec3& p) {
    return norm(Vec3{std::fmod(p[0], 16) - 8, std::fmod(p[1], 16) - 8, d == 3 ? std::fmod(p[2], 16) - 8 : 0}) < 6.9;
  });
  settings.walls = {{"pack", pack}};
  if (kind > 0) settings.fluid.modes = {{0.1, 1000}};
  if (kind == 2) settings.scheme.precision = Precision::single_precision;
  if (kind == 4)
    settings.walls[0].shape =
        Shape([](const Vec3& p) { return std::fmod(p[1], 16) < 4.2 && std::fmod(p[1], 16) > 0.9; });
  if (kind == 3) settings.walls[0].velocity = uniform({1e-3, 0, 0});
  Simulation simulation(settings);
  simulation.advance(3);
  CHECK(viscolb::detail::estimate_bytes(settings, settings.domain.box()) ==
        within(0.1, static_cast<double>(simulation.memory_bytes())));
}
