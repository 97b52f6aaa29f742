// Where particles meet walls and each other, and what their surface does to the polymer.
#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

std::vector<ParticleState> states_after(const Settings& settings, Index steps) {
  Simulation simulation(settings);
  simulation.advance(steps);
  return simulation.particles();
}

/// How far a heavy disc slides along a plane that is turned by an angle.
double slide_along_plane(double degrees) {
  constexpr double radius = 6;
  const double angle = degrees * detail::pi / 180;
  const Vec3 downhill{std::cos(angle), std::sin(angle), 0};
  const Vec3 up = cross({0, 0, 1}, downhill);
  const Vec3 origin{30, 30, 0};
  Settings settings;
  settings.domain = {2, {60, 60, 1}, {false, false, true}};
  settings.fluid = {1, {}, false};
  settings.walls = {{"floor", Shape::half_space(origin, -up)}, {"rim", ~Shape::sphere(origin, 29)}};
  settings.particles = {Particle::sphere(origin - 9.0 * downhill + (radius + 0.1) * up, radius)};
  settings.particles[0].force = 0.2 * downhill - 0.35 * up;
  return dot(states_after(settings, 6000)[0].position - settings.particles[0].position, downhill);
}

}  // namespace

TEST_CASE("a large disc in a fluid with little solvent has a wall's drag, however it lies on the grid",
          "[particles][validation]") {
  const int place = GENERATE(20, 24, 27, 52);
  Settings settings;
  settings.domain = {2, {44, 44, 1}};
  settings.fluid = {0.1, {{0.9, 96}}, false};
  settings.body_force = {1e-6, 2e-7, 0};
  // Each of these puts a cell just above the surface, and between two markers.
  const Vec3 center{22 + 0.37 * (place % 8) / 3, 22 + place / 60.0, 0};
  const auto mean_speed = [](const Settings& of) {
    Simulation simulation(of);
    simulation.advance(3000);
    return norm(simulation.totals().momentum);
  };
  Settings with_wall = settings;
  with_wall.walls = {{"disc", Shape::sphere(center, 12)}};
  Particle& disc = settings.particles.emplace_back(Particle::sphere(center, 12));
  disc.orientation = Quaternion::rotation({0, 0, -0.05 * place});
  disc.translation = disc.rotation = Motion::fixed;
  CHECK(mean_speed(settings) == within(0.01, mean_speed(with_wall)));
}

TEST_CASE("the level of the pressure puts no force on particles that nearly touch", "[particles]") {
  const int d = GENERATE(2, 3);
  constexpr double pressure = 0.01;
  const double z = d == 3 ? 8 : 0;
  Settings settings;
  settings.domain = {d, {24, 14, d == 3 ? 16 : 1}, {true, false, true}};
  settings.fluid = {0.3, {}, false};
  settings.openings.outlets = {{"top", Face::y_max, pressure, ramp(100)}};
  // The first is beside the floor, and the second beside the first alone.
  settings.particles = {Particle::sphere({8, 4.2, z}, 4), Particle::sphere({15, 5.9, z}, 3)};
  for (Particle& particle : settings.particles) particle.translation = particle.rotation = Motion::fixed;
  Simulation simulation(settings);
  simulation.advance(1500);
  for (const ParticleState& state : simulation.particles()) {
    CHECK(state.smallest_gap < 0.25);
    CHECK(norm(state.force.total()) < 1e-3 * pressure);
    CHECK(norm(state.torque.total()) < 1e-2 * pressure);
  }
  CHECK(simulation.wall_forces().back().total()[1] == within(1e-3, -pressure * 24 * (d == 3 ? 16 : 1)));
}

TEST_CASE("a disc slides as far along an oblique wall as along a level one", "[particles][slow]") {
  const double level = slide_along_plane(0);
  CHECK(level > 10);
  for (const double degrees : {10, 30, 45}) CHECK(slide_along_plane(degrees) == within(0.08, level));
}

TEST_CASE("a contact finds the true gap to a wall of any slope and curvature", "[particles]") {
  Random random(GENERATE(range(0, 12)));
  const int d = random.integer(2, 3);
  constexpr double radius = 3;
  constexpr double gap = 0.3;
  const Vec3 center = Vec3{12, 12, d == 3 ? 12.0 : 0} + random.vector(0.5, d);
  Vec3 towards = random.vector(1, d);
  towards *= 1 / norm(towards);
  const Vec3 foot = center + (radius + gap) * towards;
  const std::vector<Shape> shapes{Shape::half_space(foot, towards), Shape::sphere(foot + 5.0 * towards, 5),
                                  ~Shape::sphere(foot - 7.0 * towards, 7)};
  Settings settings;
  settings.domain = {d, {24, 24, d == 3 ? 24 : 1}, {false, false, d == 2}};
  settings.walls = {{"wall", shapes[random.integer(0, 2)]}};
  settings.particles = {Particle::sphere(center, radius)};
  CHECK(states_after(settings, 1)[0].smallest_gap == within(1e-5, gap));
}

TEST_CASE("the force that holds a flow rate pushes particles as a pressure gradient does", "[particles]") {
  const int d = GENERATE(2, 3);

  constexpr double radius = 3;
  Settings driven = channel(d, 1, 12);
  driven.domain.cells = {14, 12, d == 3 ? 12 : 1};
  driven.fluid = {0.5, {}, false};
  driven.particles = {Particle::sphere({7, 6, d == 3 ? 6.0 : 0}, radius)};
  Settings held = driven;
  held.held_flow_rate = {0, 0.02 * driven.domain.cells[2]};
  Simulation simulation(held);
  simulation.advance(600);
  driven.body_force = simulation.body_force();
  driven.particles[0].force = detail::volume_of(radius, d) * driven.body_force;
  Simulation reference(driven);
  reference.advance(600);
  CHECK(simulation.particles()[0].velocity[0] == within(0.02, reference.particles()[0].velocity[0]));
}

TEST_CASE("a particle that drifts with the fluid leaves a uniform stress to relax by itself", "[particles]") {
  const int d = GENERATE(2, 3);
  const Vec3 drift{0.03, -0.017, d == 3 ? 0.011 : 0};
  constexpr double relaxation_time = 200;
  const Tensor3 start{{3e-3, 1e-3, 0, 1e-3, 0, 0}};
  Settings settings;
  settings.domain = {d, {14, 15, d == 3 ? 13 : 1}};
  // Without inertia a uniform flow is one in any frame. The polymer is too weak for its ripple to turn the particle.
  settings.fluid = {0.5, {{1e-6, relaxation_time, {}, [=](const Vec3&) { return 1e-6 * start; }}}, false};
  settings.scheme.formulation = Formulation::direct;
  settings.initial_velocity = uniform(drift);
  settings.particles = {Particle::sphere({7.2, 7.4, d == 3 ? 6.1 : 0}, 3)};
  settings.particles[0].velocity = drift;
  settings.particles[0].translation = settings.particles[0].rotation = Motion::prescribed;
  Simulation simulation(settings);
  simulation.advance(150);
  const Tensor3 expected = (1e-6 * std::exp(-simulation.stress_time() / relaxation_time)) * start;
  CHECK(worst_cell(simulation.fields(), [&](const Cell&, const CellState& state) {
          return state.owner == fluid ? norm(state.stress - expected) / norm(expected) : 0;
        }) < 1e-7);
}

TEST_CASE("moving particles stay stable at any viscosity", "[particles]") {
  Settings settings;
  settings.domain = {2, {30, 24, 1}, {true, false, true}};
  settings.fluid.solvent_viscosity = GENERATE(0.002, 0.02, 5.0);
  settings.walls = {{"floor", Shape::half_space({0, 1.5, 0}, {0, -1, 0})}};
  settings.particles = {Particle::sphere({7.5, 12.5, 0}, 5)};
  settings.particles[0].velocity = {0.004, 0, 0};
  settings.particles[0].translation = Motion::prescribed;
  Simulation simulation(settings);
  simulation.advance(6000);
  CHECK(simulation.totals().rms_speed < 0.004);
}
