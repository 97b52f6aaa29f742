#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;

TEST_CASE("steady shear has the exact stress in every cell, along each axis in 3D", "[polymer][slow]") {
  const int normal = GENERATE(0, 1, 2);
  const int axis = (normal + GENERATE(1, 2)) % 3;
  constexpr double rate = 1e-3 / 28;
  constexpr double eta_p = 0.6;
  constexpr double lambda = 1000;
  Settings settings = shear_cell(3, normal, 28, along(axis, 1e-3));
  settings.fluid = {1 - eta_p, {{eta_p, lambda}}};
  Tensor3 exact{};
  exact(axis, normal) = eta_p * rate;
  exact(axis, axis) = 2 * eta_p * lambda * rate * rate;
  const double error = worst_cell(fields_after(settings, 16000), [&](const Cell&, const CellState& state) {
    return distance(CellState{{}, 0, state.stress}, CellState{{}, 0, exact});
  });
  CHECK(error < 1e-4 * exact(axis, axis));
}

TEST_CASE("modes add up", "[polymer]") {
  constexpr double rate = 1e-3;
  Settings settings = shear_cell(2, 1, 8, {8 * rate, 0, 0});
  settings.fluid = {0.3, {{0.2, 50}, {0.1, 200}, {0.05, 100}}};
  const Tensor3 stress = fields_after(settings, 5000)[{0, 0, 0}].stress;
  CHECK(stress(0, 1) == within(1e-8, 0.35 * rate));
  CHECK(stress(0, 0) == within(1e-8, 2 * (0.2 * 50 + 0.1 * 200 + 0.05 * 100) * rate * rate));
}

TEST_CASE("stress relaxes exactly, however short the relaxation time", "[polymer]") {
  const double lambda = GENERATE(2.0, 300.0);
  Settings settings;
  settings.domain = {2, {4, 4, 1}};
  settings.fluid.modes = {{0.01, lambda, {}, [](const Vec3&) { return Tensor3{{1e-3, 0, 0, 0, 0, 0}}; }}};
  settings.scheme.stress_interval = 9;
  settings.scheme.formulation = Formulation::direct;
  // Step 27 is the middle of an interval, which is where the stress stands.
  CHECK(fields_after(settings, 27)[{1, 1, 0}].stress(0, 0) == within(1e-9, 1e-3 * std::exp(-27 / lambda)));
}

TEST_CASE("steady channel flow is exact at the wall only with the second-order treatment", "[polymer]") {
  const auto error = [](WallStress treatment) {
    Settings settings = channel(2, 1, 10);
    settings.fluid = {0.2, {{0.8, 100}}, false};
    settings.body_force = {1e-4, 0, 0};
    settings.scheme.wall_stress = treatment;
    return worst_cell(fields_after(settings, 6000), [](const Cell& cell, const CellState& state) {
      return state.stress(0, 1) / (0.8 * 1e-4 * (5 - (cell[1] + 0.5))) - 1;
    });
  };
  CHECK(error(WallStress::second_order) < 1e-9);
  CHECK(error(WallStress::constant) > 1e-2);
}

TEST_CASE("walls feel the shear stress of solvent and polymer", "[polymer]") {
  constexpr double rate = 1e-3;
  constexpr double area = 6;
  Settings settings = shear_cell(3, 1, 8, {8 * rate, 0, 0});
  settings.fluid = {0.3, {{0.2, 50}}};
  Simulation simulation(settings);
  simulation.advance(2000);
  const std::vector<Load> loads = simulation.wall_forces();
  REQUIRE(loads.size() == 2);
  CHECK(loads[0].solvent[0] == within(1e-9, -0.3 * rate * area));
  CHECK(loads[0].polymer[0] == within(1e-9, -0.2 * rate * area));
  CHECK(loads[1].total()[0] == within(1e-9, 0.5 * rate * area));
}

TEST_CASE("the lattice bears the modulus that the manual says, and not four times as much", "[polymer]") {
  const double viscosity = GENERATE(0.05, 0.3, 1.0, 2.0);
  const auto loudest_noise = [&](double modulus) {
    Settings settings;
    settings.domain = {2, {16, 16, 1}};
    settings.fluid = {viscosity, {{1e5 * modulus, 1e5}}, false};
    settings.scheme.added_viscosity = AddedViscosity{};
    settings.initial_velocity = [](const Vec3& p) { return Vec3{1e-8 * std::sin(p[0] * p[1] * p[1]), 0, 0}; };
    Simulation simulation(settings);
    double loudest = 0;
    while (simulation.step() < 2000 && loudest < 1e-6) {
      simulation.advance(5);
      for (const CellState& cell : simulation.fields().cells) loudest = worse(loudest, norm(cell.velocity));
    }
    return loudest;
  };
  const double limit = std::min(viscosity / 2, 0.05 / viscosity);
  CHECK(loudest_noise(limit) < 1e-7);
  CHECK(loudest_noise(4 * limit) >= 1e-6);
}
