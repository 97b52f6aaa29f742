// What must hold for any particles, on seeded random suspensions.
#include <viscolb/particles/detail/shape_of.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// Crowded enough for contacts, driven hard enough to cross cells, and with a cluster, ellipsoids and swimmers among
/// the spheres.
Settings suspension(Random& random, bool closed = false) {
  Settings settings;
  const int d = random.integer(2, 3);
  settings.domain = {d, {random.integer(19, 23), random.integer(19, 23), d == 3 ? 19 : 1}, {true, !closed, true}};
  settings.fluid = {random.real(0.2, 1), {}, random.coin()};
  for (int mode = random.integer(0, 2); mode > 0; --mode)
    settings.fluid.modes.push_back({0.2, random.real(50, 200), random.model()});
  settings.scheme = random.scheme();
  settings.scheme.advection = Advection::limited;
  settings.scheme.surfaces = static_cast<Surfaces>(random.integer(0, 1));
  settings.counterforce = true;

  constexpr double radius = 3;
  for (const Vec3& center : random_packing(settings.domain, radius, d == 3 ? 16 : 5, random.integer(0, 999))) {
    Particle particle = Particle::sphere(center, radius);
    if (settings.particles.empty()) particle.spheres = {{{0.8, 0, 0}, 2.2}, {{-0.8, 0, 0}, 2.2}};
    if (settings.particles.size() % 3 == 1) particle = Particle::ellipsoid(center, {radius, 2.1, d == 3 ? 2.5 : 0});
    particle.density = random.real(0.1, 3);
    particle.force = random.vector(d == 3 ? 0.8 : 0.1, d);
    particle.torque = {0, 0, random.real(-0.3, 0.3)};
    if (random.coin()) particle.spheres[0].slip = {random.real(0, 0.005), random.real(-0.005, 0.005)};
    settings.particles.push_back(particle);
  }
  return settings;
}

}  // namespace

TEST_CASE("fluid and particles together conserve momentum to round-off", "[particles][slow]") {
  Random random(GENERATE(range(0, 8)));
  Simulation simulation(suspension(random));
  const Vec3 before = simulation.totals().momentum;
  const Fields start = simulation.fields();
  simulation.advance(300);
  CHECK(norm(simulation.totals().momentum - before) < 1e-11);
  CHECK(worst_cell(simulation.fields(),
                   [&](const Cell& cell, const CellState& state) { return state.owner - start[cell].owner; }) > 0);
}

TEST_CASE("what momentum is lost, the walls have gained", "[particles]") {
  Random random(GENERATE(range(0, 6)));
  Settings settings = suspension(random, true);
  settings.counterforce = false;
  Vec3 applied{};
  for (Particle& particle : settings.particles) applied += particle.force;
  Simulation simulation(settings);
  simulation.advance(100);
  // Some of these end an interval, and so replace the stress and the contacts that acted in them.
  for (int step = 0; step < 40; ++step) {
    const Vec3 before = simulation.totals().momentum;
    simulation.advance(1);
    const Vec3 gain = simulation.totals().momentum - before;
    REQUIRE(norm(gain + simulation.wall_forces().back().total() - applied) < 1e-11);
  }
}

TEST_CASE("the polymer's force on a particle is that of the last step", "[particles]") {
  Settings settings = test::crowded_scene(2);
  settings.scheme.stress_interval = 5;
  Simulation simulation(settings);
  // The first interval is half as long.
  simulation.advance(3 + 4 * 5);
  std::vector<Vec3> forces;
  for (int step = 0; step < 6; ++step) {
    simulation.advance(1);
    forces.push_back(simulation.particles().front().force.polymer);
  }
  CHECK(std::count(forces.begin(), forces.end(), forces.front()) == 5);
  CHECK(forces.back() != forces.front());
}

TEST_CASE("the mass that a turning disc makes is taken back", "[particles]") {
  Particle disc = Particle::sphere({10.3, 10.1, 0}, 3.3);
  disc.translation = Motion::fixed;
  disc.torque = {0, 0, 0.2};
  Settings settings;
  settings.domain = {2, {20, 20, 1}};
  settings.fluid.solvent_viscosity = 0.5;
  settings.particles = {disc};
  const double early = total(fields_after(settings, 2000)).pressure;
  CHECK(early != 0);
  CHECK(total(fields_after(settings, 4000)).pressure == within(1e-3, early));
}

TEST_CASE("a start shifted by whole cells across periodic faces has the same trajectories", "[particles][slow]") {
  Random random(GENERATE(range(0, 6)));
  Settings settings = suspension(random);
  Simulation original(settings);
  const Vec3 shift{-7, 12, settings.domain.dimensions == 3 ? 30.0 : 0.0};
  for (Particle& particle : settings.particles) particle.position += shift;
  Simulation shifted(settings);
  original.advance(300);
  shifted.advance(300);
  for (std::size_t i = 0; i < settings.particles.size(); ++i) {
    CHECK(norm(shifted.particles()[i].position - shift - original.particles()[i].position) < 1e-10);
  }
}

TEST_CASE("the cell map shows the particles where they are", "[particles]") {
  Random random(GENERATE(range(0, 3)));
  Settings settings = suspension(random, random.coin());
  settings.fluid.modes.clear();
  settings.scheme.stress_interval = 1;
  Simulation simulation(settings);
  simulation.advance(300);
  const std::vector<ParticleState> states = simulation.particles();
  CHECK(worst_cell(simulation.fields(), [&](const Cell& cell, const CellState& state) {
          Owner expected = fluid;
          for (std::size_t i = 0; i < states.size(); ++i) {
            for (const Sphere& sphere : settings.particles[i].spheres) {
              const Vec3 center = states[i].position + states[i].orientation.rotate(sphere.center);
              const Vec3 apart = settings.domain.nearest_image(settings.domain.center(cell) - center);
              if (detail::shape_of(sphere, states[i].orientation).holds(apart)) expected = -1 - static_cast<Owner>(i);
            }
          }
          return state.owner - expected;
        }) == 0);
}

TEST_CASE("the walls feel what the fluid loses, also in a step that uncovers a cell beside them", "[particles]") {
  Settings settings = test::crowded_scene(2);
  settings.fluid.modes.clear();
  settings.contacts = {false, 0};
  for (Particle& particle : settings.particles) particle.force = {};
  Simulation simulation(settings);
  for (int step = 0; step < 150; ++step) {
    const Vec3 before = simulation.totals().momentum;
    simulation.advance(1);
    Vec3 lost{};
    for (const Load& load : simulation.wall_forces()) lost += load.total();
    REQUIRE(norm(simulation.totals().momentum - before + lost) < 1e-12);
  }
}
