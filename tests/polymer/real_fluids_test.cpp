// Little solvent, fast modes, slip, yield and diffusion.
#include <viscolb/polymer/detail/homogeneous_flow.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"
#include "support/scenes.hpp"
#include "support/viscometric.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

constexpr double lambda = 1000;

Tensor3 steady_shear(const Fluid& liquid, double wi, int dimensions, Formulation formulation, Index steps) {
  Settings settings = shear_cell(dimensions, 1, 4, {4 * wi / lambda, 0, 0});
  settings.fluid = liquid;
  settings.scheme.formulation = formulation;
  return fields_after(settings, steps).cells.front().stress;
}

/// The amplitude of Kolmogorov's flow, over the exact one.
double kolmogorov_flow(const Fluid& liquid, int size, std::optional<AddedViscosity> added, Index steps) {
  const double k = 2 * detail::pi / size;
  constexpr double speed = 1e-5;
  Settings settings;
  settings.domain = {2, {1, size, 1}};
  settings.fluid = liquid;
  settings.scheme.added_viscosity = added;
  const double force = detail::zero_shear_viscosity(liquid) * k * k * speed;
  settings.force_field = [=](const Vec3& p) { return Vec3{force * std::cos(k * (p[1] - 0.5)), 0, 0}; };
  return fields_after(settings, steps).cells.front().velocity[0] / speed;
}

}  // namespace

TEST_CASE("slip gives the steady shear of Johnson-Segalman and of the full PTT", "[polymer][slow]") {
  constexpr double slip = 0.2;
  const bool is_ptt = GENERATE(false, true);
  const double wi = GENERATE(0.3, 5.0);
  const auto [dimensions, formulation] = GENERATE(table<int, Formulation>(
      {{2, Formulation::square_root}, {3, Formulation::square_root}, {2, Formulation::direct}}));
  const auto shear_at = [&](double f) { return wi * f / (f * f + slip * (2 - slip) * wi * wi); };
  const double f = fixed_point(
      [&](double guess) { return is_ptt ? std::exp(epsilon * 2 * (1 - slip) * wi * shear_at(guess) / guess) : 1; });
  const PolymerMode mode{0.3, lambda, is_ptt ? Model::ptt_exponential(epsilon) : Model(), {}, slip};
  const double shear = 0.3 / lambda * shear_at(f);
  for (const Tensor3& stress : {steady_shear({0.5, {mode}}, wi, dimensions, formulation, 15000),
                                detail::HomogeneousFlow(mode).shear_stress(wi / lambda)}) {
    CHECK(stress(0, 1) == within(1e-4, shear));
    CHECK(stress(0, 0) == within(1e-4, (2 - slip) * wi * shear / f));
    CHECK(stress(1, 1) == within(1e-4, -slip * wi * shear / f));
  }
}

TEST_CASE("Saramito's model has its flow curve, and is a solid below the yield stress", "[polymer][slow]") {
  const auto [wi, exact] = GENERATE(table<double, double>({{0.1, 0.330874}, {1, 1.148937}, {10, 10.021518}}));
  const Fluid liquid{1.0 / 9, {{8.0 / 9, lambda, Model::saramito(0.25 * 9 / 8)}}};
  const double shear = steady_shear(liquid, wi, GENERATE(2, 3), Formulation::square_root, 40000)(0, 1);
  CHECK(lambda * shear + wi / 9 == within(1e-4, exact));

  Settings resting;
  resting.domain = {2, {4, 4, 1}};
  resting.fluid = liquid;
  const Tensor3 sheared{{0, 0, 0, 0.24 / lambda, 0, 0}};
  resting.fluid.modes[0].initial_stress = [=](const Vec3& /*position*/) { return sheared; };
  CHECK(norm(fields_after(resting, 2000).cells.front().stress - sheared) < 1e-12 * norm(sheared));
}

TEST_CASE("what an added viscosity changes is of second order in the cell's size", "[polymer]") {
  const Fluid liquid{0.2, {{0.3, 50}}, false};
  const auto change = [&](int size) {
    return kolmogorov_flow(liquid, size, AddedViscosity{0.1, 10}, 6000) -
           kolmogorov_flow(liquid, size, AddedViscosity{}, 6000);
  };
  CHECK(std::abs(change(32)) < 0.003);
  CHECK(std::log2(change(16) / change(32)) == within(0.05, 2));
}

TEST_CASE("a mode that is faster than the step is a viscosity, and leaves the interval alone", "[polymer]") {
  const double time = GENERATE(1e-9, 0.5, 6.0);
  CHECK(kolmogorov_flow({0, {{0.7, time}}, false}, 16, {}, 1000) ==
        within(1e-6, kolmogorov_flow({0.7, {}, false}, 16, {}, 1000)));

  Settings settings = shear_cell(2, 1, 8, {1e-3, 0, 0});
  settings.fluid = {0.001, {{0.5, 5000}, {0.5, time}}};
  Simulation simulation(settings);
  simulation.advance(2000);
  CHECK(simulation.stress_interval() == 31);
  CHECK(simulation.added_viscosity().viscosity == 0.5);
}

TEST_CASE("a fast mode keeps its normal stress", "[polymer]") {
  const Tensor3 stress = steady_shear({0, {{0.5, 2}}}, 1, 3, Formulation::square_root, 1000);
  CHECK(stress(0, 1) == within(1e-6, 0.5 / lambda));
  CHECK(stress(0, 0) == within(1e-6, 2 * 0.5 * 2 / (lambda * lambda)));
}

TEST_CASE("a body's force is split between the true solvent and the true polymer", "[polymer][particles]") {
  const auto forces = [](const Fluid& liquid) {
    Settings settings;
    settings.domain = {2, {48, 24, 1}};
    settings.fluid = liquid;
    settings.body_force = {1e-7, 0, 0};
    settings.walls = {{"post", Shape::sphere({12.2, 12.3, 0}, 5)}};
    settings.particles = {Particle::sphere({36.2, 12.3, 0}, 5)};
    settings.particles[0].translation = settings.particles[0].rotation = Motion::fixed;
    Simulation simulation(settings);
    simulation.advance(2500);
    return std::vector<Load>{simulation.wall_forces().front(), simulation.particles().front().force};
  };
  // The first has its mode on the lattice, and the second does not. In so slow a flow both are viscosities.
  const std::vector<Load> fast = forces({0.3, {{0.3, 4}}, false});
  const std::vector<Load> slow = forces({0.3, {{0.3, 40}}, false});
  for (int body = 0; body < 2; ++body) {
    CHECK(fast[body].total()[0] == within(1e-3, slow[body].total()[0]));
    CHECK(fast[body].polymer[0] == within(0.05, slow[body].polymer[0]));
  }
}

TEST_CASE("stress diffuses at its rate, and none crosses a wall", "[polymer]") {
  constexpr int width = 32;
  constexpr double k = detail::pi / width;
  constexpr double diffusivity = 0.01;
  constexpr double time = 8000;
  const int dimensions = GENERATE(2, 3);
  Settings settings = channel(dimensions, 1, width);
  // A tension along the channel that varies across it drives no flow.
  const auto tension = [](const Vec3& p) { return Tensor3{{1e-8 * (1 + std::cos(k * p[1]))}}; };
  settings.fluid = {0.5, {{0.5, time, {}, tension, 0, diffusivity}}};
  Simulation simulation(settings);
  simulation.advance(8000);
  const double now = simulation.stress_time();
  const double error = worst_cell(simulation.fields(), [&](const Cell& cell, const CellState& state) {
    const double wave = std::cos(k * (cell[1] + 0.5)) * std::exp(-diffusivity * k * k * now);
    return state.stress(0, 0) / (1e-8 * std::exp(-now / time)) - (1 + wave);
  });
  CHECK(error < 1e-3);
}

TEST_CASE("a falling flow curve gives two bands, whose stress a diffusion makes independent of the grid",
          "[polymer][slow]") {
  constexpr double solvent = 0.05;
  const auto stress_on = [](int width) {
    const double time = 4.0 * width * width;
    const double rate = 4 / time;
    Settings settings = shear_cell(2, 1, width, {rate * width, 0, 0});
    settings.domain.cells[0] = 1;
    settings.initial_velocity = [=](const Vec3& p) { return Vec3{rate * p[1], 0, 0}; };
    // It decides on which side the fast band forms.
    const auto uneven = [=](const Vec3& p) { return Tensor3{{0, 0, 0, 0.1 / time * p[1] / width, 0, 0}}; };
    settings.fluid = {solvent, {{1 - solvent, time, {}, uneven, 0.2, std::pow(width / 16.0, 2) / time}}, false};
    const Fields fields = fields_after(settings, std::llround(30 * time));
    const double lower = fields[{0, 1, 0}].velocity[0] - fields[{0, 0, 0}].velocity[0];
    const double upper = fields[{0, width - 1, 0}].velocity[0] - fields[{0, width - 2, 0}].velocity[0];
    CHECK(std::max(lower, upper) > 8 * std::min(lower, upper));
    return time * (fields[{0, 0, 0}].stress(0, 1) + solvent * lower);
  };
  CHECK(stress_on(24) == within(0.01, stress_on(48)));
}

TEST_CASE("any real fluid conserves mass and momentum to round-off", "[polymer]") {
  const int seed = GENERATE(range(0, 8));
  Random random(seed);
  Settings settings = with_real_fluid(random.flow(), seed % 2 == 0);
  settings.scheme.stress_interval.reset();
  const auto cells = static_cast<double>(settings.domain.box().size());
  const CellState before = total(fields_after(settings, 0));
  const CellState after = total(fields_after(settings, 80));
  CHECK(std::abs(after.pressure - before.pressure) < 1e-16 * cells);
  CHECK(norm(after.velocity - before.velocity) < 1e-15 * cells);
}

TEST_CASE("a fluid out of range is refused with its range", "[polymer]") {
  const auto check = [](const Fluid& liquid, const std::string& cause, std::optional<AddedViscosity> added = {}) {
    Settings settings = channel(2, 1, 4);
    settings.fluid = liquid;
    settings.scheme.added_viscosity = added;
    CHECK_THROWS_WITH(validate(settings), mentions(cause));
  };
  check({0}, "must be positive");
  check({-0.1, {{1, 100}}}, "at least 0");
  check({0, {{1, 100}}}, "needs an added viscosity", AddedViscosity{});
  check({1}, "needs a polymer", AddedViscosity{0.1, 0});
  check({1, {{1, 100, {}, {}, 1}}}, "at least 0 and below 1");
  check({1, {{1, 100, Model::giesekus(0.6), {}, 0.5}}}, "1 − mobility");
  check({1, {{1, 100, {}, {}, 0, -1}}}, "stress_diffusion");
  check({1, {{1, 100, {}, {}, 0, 0.5}}}, "unstable");
  check({1, {}, true, Thinning::carreau_yasuda(0.5, 1, 0.5)}, "must be above fluid.solvent_viscosity");
  check({0, {}, true, Thinning::carreau_yasuda(1, 1, 1.5)}, "at most 1");
  check({0, {}, true, Thinning::herschel_bulkley(1, 0.1, 0, 0.5)}, "would vanish");
  check({0, {}, true, Thinning::herschel_bulkley(INFINITY, 0.1, 1, 0.5)}, "finite");
  CHECK_THROWS_WITH(Model::saramito(-1), mentions("at least 0"));
}
