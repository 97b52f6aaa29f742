// Driving that changes with time, and the force that holds a flow rate.
#include <complex>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::pi;

TEST_CASE("an oscillating force drives Womersley's flow", "[simulation]") {
  constexpr double period = 2000;
  constexpr double force = 1e-6;
  const bool elastic = GENERATE(false, true);
  Settings settings = channel(2, 1, 31);
  settings.fluid = {0.2, {}, false};
  if (elastic) settings.fluid.modes = {{0.3, 300}};
  if (GENERATE(false, true)) {
    settings.force_field = uniform({force, 0, 0});
  } else {
    settings.body_force = {force, 0, 0};
  }
  settings.force_modulation = oscillation(period);

  const std::complex<double> i_omega(0, 2 * pi / period);
  const std::complex<double> viscosity = 0.2 + (elastic ? 0.3 : 0) / (1.0 + 300.0 * i_omega);
  const std::complex<double> amplitude =
      force / i_omega * (1.0 - 1.0 / std::cosh(15.5 * std::sqrt(i_omega / viscosity)));
  Simulation simulation(settings);
  simulation.advance(8000);
  for (int quarter = 0; quarter < 4; ++quarter) {
    simulation.advance(500);
    const double exact = std::imag(amplitude * std::exp(i_omega * static_cast<double>(simulation.step())));
    CHECK(std::abs(simulation.fields()[{0, 15, 0}].velocity[0] - exact) < 0.01 * std::abs(amplitude));
  }
}

TEST_CASE("the steered force finds that of Poiseuille flow", "[simulation]") {
  const double polymer = GENERATE(0.0, 0.9);
  Settings settings = channel(3, 1, 20);
  settings.fluid = {1 - polymer, {}, false};
  if (polymer > 0) settings.fluid.modes = {{polymer, 200}};
  settings.held_flow_rate = {2, 0.3};
  Simulation simulation(settings);
  simulation.advance(5000);
  CHECK(simulation.totals().mean_velocity[2] == within(1e-8, 0.3 / 60));
  // The cells' centres sample the parabola, which adds 1/(2 × 20²) to its mean.
  CHECK(simulation.body_force()[2] == within(1e-7, 12 * (0.3 / 60) / (400 + 0.5)));
}

TEST_CASE("a flow rate is held through an obstacle, past a particle, and as it changes", "[simulation]") {
  Settings settings;
  settings.domain = {2, {30, 24, 1}};
  settings.fluid = {GENERATE(0.05, 2.0), {{0.1, 300, Model::fene_cr(20)}}, true};
  settings.walls = {{"post", Shape::sphere({15, 6, 0}, 4.2)}};
  settings.particles = {Particle::sphere({5, 18, 0}, 3)};
  const Signal pulse = oscillation(3000, 0.5, 1);
  settings.held_flow_rate = {0, 0.1, pulse};
  const double area = 30 * 24 - pi * 4.2 * 4.2;
  Simulation simulation(settings);
  for (int sample = 0; sample < 6; ++sample) {
    simulation.advance(700);
    CHECK(simulation.totals().mean_velocity[0] * area / 30 ==
          within(0.03, 0.1 * pulse(static_cast<double>(simulation.step()))));
  }
}

TEST_CASE("driving that would act on nothing is refused", "[simulation]") {
  Settings settings = channel(2, 1, 8);
  settings.force_modulation = ramp(10);
  CHECK_THROWS_WITH(Simulation(settings), mentions("force_modulation"));
  settings.force_modulation = {};
  settings.held_flow_rate = {1, 0.1};
  CHECK_THROWS_WITH(Simulation(settings), mentions("periodic axis"));
  CHECK_THROWS_WITH(ramp(0), mentions("duration"));
  CHECK_THROWS_WITH(oscillation(-1), mentions("period"));
}

TEST_CASE("an unsteady field does what a steady one does with a signal", "[simulation]") {
  const bool is_elastic = GENERATE(false, true);
  const Signal signal = oscillation(150, 0.7, 0.3);
  Settings modulated = open_scene(2);
  if (!is_elastic) modulated.fluid.modes.clear();
  modulated.walls.front().modulation = modulated.force_modulation = signal;
  modulated.force_field = [](const Vec3& p) { return Vec3{1e-5 * std::sin(p[1]), 1e-5, 0}; };
  modulated.openings.inlets = {{"in",
                                Face::x_min,
                                {},
                                [](const Vec3& p) {
                                  return Vec3{1e-3 * p[1], 1e-3, 0};
                                },
                                {},
                                signal}};

  Settings unsteady = modulated;
  const auto merge = [](VectorField& field, Signal& factor) {
    return [steady = std::exchange(field, {}), by = std::exchange(factor, {})](const Vec3& p, double time) {
      return by(time) * steady(p);
    };
  };
  Wall& wall = unsteady.walls.front();
  Inlet& inlet = unsteady.openings.inlets.front();
  wall.unsteady_velocity = merge(wall.velocity, wall.modulation);
  inlet.unsteady_velocity = merge(inlet.velocity, inlet.modulation);
  unsteady.unsteady_force = merge(unsteady.force_field, unsteady.force_modulation);
  CHECK(distance(fields_after(unsteady, 200), fields_after(modulated, 200)) < 1e-14);
}
