#include <functional>

#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

Settings one_sphere() {
  Settings settings;
  settings.domain = {3, {20, 20, 20}, {true, true, false}};
  settings.particles = {Particle::sphere({3, 10, 10}, 4)};
  return settings;
}

}  // namespace

TEST_CASE("bad particles are refused by number and cause", "[particles]") {
  const auto refused = [](const std::string& cause, const std::function<void(Settings&, Particle&)>& spoil) {
    Settings settings = one_sphere();
    spoil(settings, settings.particles[0]);
    CHECK_THROWS_AS(Simulation(settings), InputError);
    CHECK_THROWS_WITH(Simulation(settings), mentions(cause));
  };
  refused("particle 0 overlaps particle 1", [](Settings& s, Particle&) {
    s.particles.push_back(Particle::sphere({15.1, 10, 10}, 4));
  });
  refused("overlaps particle 1", [](Settings& s, Particle& p) { s.particles = {p, p}; });
  refused("overlaps a wall", [](Settings&, Particle& p) { p.position[2] = 3.9; });
  refused("inside a wall", [](Settings&, Particle& p) { p.position[2] = -50; });
  refused("inside a wall", [](Settings& s, Particle&) {
    s.walls = {{"speck", Shape::sphere({3.5, 10.5, 10.5}, 0.4)}};
  });
  refused("too small", [](Settings&, Particle& p) { p.spheres[0].radius = 1.5; });
  refused("too large", [](Settings&, Particle& p) { p.spheres[0].radius = 7.5; });
  refused("too large", [](Settings& s, Particle&) { s.particles.push_back(Particle::sphere({13, 0, 10}, 5.5)); });
  refused("no sphere", [](Settings&, Particle& p) { p.spheres.clear(); });
  refused("centre of mass", [](Settings&, Particle& p) { p.spheres[0].center[0] = 1; });
  refused("position", [](Settings&, Particle& p) { p.position[0] = NAN; });
  refused("density", [](Settings&, Particle& p) { p.density = 0; });
  refused("quaternion", [](Settings&, Particle& p) { p.orientation.scalar = 2; });
  refused("axis", [](Settings&, Particle& p) { p.spheres[0].slip.axis = {}; });
  refused("not free", [](Settings&, Particle& p) { p.translation = Motion::prescribed, p.force[0] = 1; });
  refused("is fixed", [](Settings&, Particle& p) { p.rotation = Motion::fixed, p.angular_velocity[0] = 1e-3; });
  refused("out of the plane", [](Settings& s, Particle&) { s.domain = {2, {20, 20, 1}}; });
  refused("repulsion_range", [](Settings& s, Particle&) { s.contacts.repulsion_range = -1; });
}

TEST_CASE("particles may start in contact", "[particles]") {
  Settings settings = one_sphere();
  settings.particles = {Particle::sphere({3, 10, 4}, 4), Particle::sphere({11, 10, 4}, 4)};
  Simulation simulation(settings);
  simulation.advance(100);
  const auto states = simulation.particles();
  CHECK(states[1].position[0] - states[0].position[0] > 8);
  CHECK(states[0].position[2] > 4);
  CHECK(states[0].position[2] < 4.2);
}

TEST_CASE("a particle that is steered into a wall, or outruns its cells, stops the run", "[particles]") {
  Settings settings = one_sphere();
  settings.particles[0].translation = settings.particles[0].rotation = Motion::prescribed;
  settings.particles[0].velocity = {0, 0, 0.02};
  CHECK_THROWS_WITH(Simulation(settings).advance(1000), mentions("particle 0 has run"));
  settings.scheme.stress_interval = 100;
  CHECK_THROWS_WITH(Simulation(settings).advance(1000), mentions("particle 0 moves more than a cell"));
}

TEST_CASE("random packings reach 45 percent without overlap, and follow their seed", "[particles]") {
  const bool walls = GENERATE(false, true);
  const int dimensions = GENERATE(2, 3);
  const Domain domain{dimensions, {50, 45, dimensions == 3 ? 40 : 1}, {true, !walls, true}};
  const auto count =
      static_cast<Index>(0.45 * static_cast<double>(domain.box().size()) / detail::volume_of(4, dimensions));
  const std::vector<Vec3> centers = random_packing(domain, 4, count, 7);
  REQUIRE(static_cast<Index>(centers.size()) == count);
  double gap = HUGE_VAL;
  for (Index i = 0; i < count; ++i) {
    REQUIRE(std::isfinite(norm(centers[i])));
    if (walls) gap = std::min({gap, centers[i][1] - 4, 41 - centers[i][1]});
    for (Index j = 0; j < i; ++j) gap = std::min(gap, norm(domain.nearest_image(centers[i] - centers[j])) - 8);
  }
  CHECK(gap > 0.19);
  CHECK((random_packing(domain, 4, count, 7) == centers));
  CHECK((random_packing(domain, 4, count, 8) != centers));
  CHECK_THROWS_WITH(random_packing(domain, 4, 2 * count, 7), mentions("cannot be packed"));
}
