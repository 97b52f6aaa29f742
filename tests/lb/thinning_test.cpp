#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;

TEST_CASE("a thinning solvent has its law's viscosity in shear, along any axes and in either precision", "[lb]") {
  constexpr double rate = 2e-3;
  const auto [law, exact] = GENERATE_COPY(table<Thinning, double>(
      {{Thinning::carreau_yasuda(2, 5000, 0.4), 0.05 + 1.95 * std::pow(101, -0.3)},
       {Thinning::carreau_yasuda(2, 5000, 0.4, 0.7), 0.05 + 1.95 * std::pow(1 + std::pow(10, 0.7), -0.6 / 0.7)},
       {Thinning::herschel_bulkley(20, 5e-4, 0.01, 0.5), 0.05 + 0.25 + 0.01 / std::sqrt(rate)},
       {Thinning::herschel_bulkley(20, 0, 5, 1.5), 0.05 + 5 * std::sqrt(rate)},
       {Thinning::herschel_bulkley(0.2, 5e-4, 0.01, 0.5), 0.2}}));
  const auto [dimensions, normal, axis, precision] =
      GENERATE(table<int, int, int, Precision>({{2, 1, 0, Precision::double_precision},
                                                {3, 0, 2, Precision::double_precision},
                                                {3, 2, 1, Precision::single_precision}}));
  Settings settings = shear_cell(dimensions, normal, 6, along(axis, 6 * rate));
  settings.fluid = {0.05, {}, dimensions == 2, law};
  settings.scheme.precision = precision;
  Simulation simulation(settings);
  simulation.advance(1500);
  const double expected = exact;
  CHECK(worst_cell(simulation.fields(),
                   [&](const Cell&, const CellState& state) { return state.viscosity / expected - 1; }) < 1e-4);
  const double area = static_cast<double>(settings.domain.box().size()) / 6;
  CHECK(simulation.wall_forces().front().total()[axis] == within(1e-4, -exact * rate * area));
}

TEST_CASE("a power law between turning cylinders has the exact torque, on a wall and on a particle",
          "[lb][particles][slow]") {
  constexpr double inner = 8;
  constexpr double outer = 20;
  constexpr double spin = 1e-3;
  constexpr double index = 0.5;
  constexpr double consistency = 0.02;
  const Vec3 center{22.3, 21.8, 0};
  Settings settings;
  settings.domain = {2, {44, 44, 1}};
  settings.fluid = {0, {}, false, Thinning::herschel_bulkley(20, 0, consistency, index)};
  settings.walls = {{"cup", ~Shape::sphere(center, outer), {}, {}, center}};
  const bool is_particle = GENERATE(false, true);
  if (is_particle) {
    Particle& bob = settings.particles.emplace_back(Particle::sphere(center, inner));
    bob.translation = Motion::fixed;
    bob.rotation = Motion::prescribed;
    bob.angular_velocity = {0, 0, spin};
  } else {
    settings.walls.push_back({"bob",
                              Shape::sphere(center, inner),
                              [=](const Vec3& p) {
                                return cross({0, 0, spin}, p - center);
                              },
                              {},
                              center});
  }
  Simulation simulation(settings);
  simulation.advance(2500);
  const double rate = 2 * spin / (index * (1 - std::pow(inner / outer, 2 / index)));
  const double torque = 2 * detail::pi * inner * inner * consistency * std::pow(rate, index);
  const Load on_bob = is_particle ? simulation.particles().front().torque : simulation.wall_torques()[1];
  CHECK(on_bob.total()[2] == within(0.01, -torque));
  CHECK(simulation.wall_torques().front().total()[2] == within(0.01, torque));
}
