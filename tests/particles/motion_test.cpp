#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::pi;

namespace {

Settings box_with(const std::vector<Particle>& particles, int edge, int dimensions = 3) {
  Settings settings;
  settings.domain = {dimensions, {edge, edge, dimensions == 3 ? edge : 1}};
  settings.fluid = {1, {}, false};
  settings.particles = particles;
  return settings;
}

ParticleState first_after(const Settings& settings, Index steps) {
  Simulation simulation(settings);
  simulation.advance(steps);
  return simulation.particles().front();
}

Particle steered(const Vec3& position, double radius, const Vec3& velocity, const Vec3& spin = {}) {
  Particle particle = Particle::sphere(position, radius);
  particle.translation = particle.rotation = Motion::prescribed;
  particle.velocity = velocity;
  particle.angular_velocity = spin;
  return particle;
}

}  // namespace

TEST_CASE("a particle of any density settles at the same speed at viscosity 1", "[particles]") {
  const auto speed = [](double density) {
    Particle sphere = Particle::sphere({8, 8, 8}, 3);
    sphere.density = density;
    sphere.force = {0, 0, 1e-4};
    Settings settings = box_with({sphere}, 16);
    settings.counterforce = true;
    Simulation simulation(settings);
    simulation.advance(600);
    return simulation.particles()[0].velocity[2] - simulation.totals().mean_velocity[2];
  };
  CHECK(speed(GENERATE(0.001, 0.1, 10.0)) == within(1e-3, speed(1)));
}

TEST_CASE("a sphere carried by a uniform flow hardly disturbs it", "[particles]") {
  const Vec3 stream{0.01, -0.02, 0.005};
  Particle sphere = Particle::sphere({3.3, 5.1, 7.7}, 3.5);
  sphere.velocity = stream;
  Settings settings = box_with({sphere}, 14);
  settings.fluid.modes = {{1, 100}};
  settings.initial_velocity = uniform(stream);
  settings.scheme.stress_interval = GENERATE(1, 5);
  Simulation simulation(settings);
  simulation.advance(400);
  // The count of fluid cells jitters by some ten, and the common momentum is shared among that many more or fewer.
  CHECK(norm(simulation.particles()[0].position - sphere.position - 400 * stream) <
        10.0 / (14 * 14 * 14) * norm(400 * stream));
  CHECK(worst_cell(simulation.fields(), [&](const Cell&, const CellState& state) {
          return state.owner == fluid ? distance(state, {stream}) : 0;
        }) < 0.01 * norm(stream));
}

TEST_CASE("a fixed disc bears the force that drives the fluid, at the drag of a square array", "[particles]") {
  constexpr int edge = 40;
  constexpr double radius = 5;
  Particle disc = Particle::sphere({20.2, 19.9, 0}, radius);
  disc.translation = disc.rotation = Motion::fixed;
  Settings settings = box_with({disc}, edge, 2);
  settings.body_force = {1e-6, 0, 0};
  Simulation simulation(settings);
  simulation.advance(4000);
  const ParticleState state = simulation.particles()[0];
  CHECK(state.position == disc.position);
  CHECK(state.force.total()[0] == within(1e-5, 1e-6 * static_cast<double>(simulation.totals().fluid_cells)));
  // The dilute limit of Hasimoto (1959), for the force of the mean pressure gradient on the whole cell.
  const double phi = pi * radius * radius / (edge * edge);
  CHECK(1e-6 * edge * edge / simulation.totals().mean_velocity[0] ==
        within(0.015, 4 * pi / (-0.5 * std::log(phi) - 0.738 + phi)));
}

TEST_CASE("prescribed motion is kept, and turns the quaternion", "[particles]") {
  const Vec3 spin{0, pi / 2 / 300, 0};
  const ParticleState state = first_after(box_with({steered({6, 6, 6}, 3, {0.03, 0, 0}, spin)}, 12), 300);
  CHECK(norm(state.position - Vec3{15, 6, 6}) < 1e-12);
  CHECK(norm(state.orientation.rotate({0, 0, 1}) - Vec3{1, 0, 0}) < 1e-12);
}

TEST_CASE("a disc squirms at half of B1, along its own axis", "[particles]") {
  Particle disc = Particle::sphere({40, 40, 0}, 6);
  disc.spheres[0].slip = {1e-3, 2e-3};
  disc.orientation = Quaternion::rotation({0, 0, 1});
  const Settings settings = box_with({disc}, 80, 2);
  const Vec3 travel = first_after(settings, 7000).position - first_after(settings, 1000).position;
  CHECK(norm((1 / (6000 * 1e-3)) * travel - Vec3{0.5 * std::cos(1), 0.5 * std::sin(1), 0}) < 0.03 * 0.5);
}

TEST_CASE("a dumbbell in shear turns faster across the flow than along it", "[particles]") {
  const auto spin = [](double angle) {
    Particle dumbbell = Particle::cluster({{{21, 24, 0}, 3}, {{27, 24, 0}, 3}}, 2);
    dumbbell.orientation = Quaternion::rotation({0, 0, angle});
    Settings settings = box_with({dumbbell}, 48, 2);
    settings.domain.periodic[1] = false;
    settings.walls = {{"top", Shape::half_space({0, 48, 0}, {0, 1, 0}), uniform({48e-6, 0, 0})}};
    return -first_after(settings, 3000).angular_velocity[2] / 1e-6;
  };
  CHECK(spin(0) < 0.35);
  CHECK(spin(pi / 2) > 0.65);
  // In Jeffery's orbits, of any shape, the two add up to the shear rate.
  CHECK(spin(0) + spin(pi / 2) == within(0.05, 1));
}

TEST_CASE("lubrication restores the resistance of a thin gap", "[particles]") {
  constexpr double radius = 4;
  constexpr double speed = 1e-7;
  constexpr double stokes = 6 * pi * radius * speed;
  const double gap = GENERATE(0.1, 0.2);
  const auto approaching = [&](const Vec3& position, double velocity) {
    return steered(position, radius, {0, 0, velocity});
  };

  SECTION("against a wall") {
    Settings settings = box_with({approaching({12, 12, radius + gap}, -speed)}, 24);
    settings.domain.periodic[2] = false;
    const double e = gap / radius;
    CHECK(first_after(settings, 300).force.total()[2] / stokes == within(0.1, 1 / e + 0.2 * std::log(1 / e) + 0.9713));
    settings.contacts.lubrication = false;
    CHECK(first_after(settings, 300).force.total()[2] / stokes < 0.7 / e);
  }
  SECTION("between two spheres, across a periodic face") {
    const Settings settings = box_with(
        {approaching({12, 12, radius + gap / 2}, -speed), approaching({12, 12, -radius - gap / 2}, speed)}, 24);
    const double e = gap / radius;
    CHECK(first_after(settings, 300).force.total()[2] / stokes ==
          within(0.1, 0.5 / e + 0.45 * std::log(1 / e) + 1.346));
  }
}

TEST_CASE("a sphere pressed onto a wall comes to rest on it", "[particles]") {
  const int dimensions = GENERATE(2, 3);
  Particle sphere = Particle::sphere({7, 4.5, dimensions == 3 ? 7.0 : 0.0}, 3);
  sphere.force = {0, -3, 0};
  Settings settings = box_with({sphere}, 14, dimensions);
  settings.domain.periodic[1] = false;
  Simulation simulation(settings);
  simulation.advance(3000);
  const ParticleState state = simulation.particles()[0];
  CHECK(state.smallest_gap > 0);
  CHECK(state.position[1] - 3 < 0.05);
  CHECK(std::abs(state.velocity[1]) < 1e-6);
  CHECK(simulation.wall_forces().back().contact[1] == within(1e-2, -3));
}

TEST_CASE("a united cluster has the volume, centre and inertia of its union", "[particles]") {
  const int d = GENERATE(2, 3);
  const Vec3 center{3, 2, d == 3 ? 1.0 : 0};
  // The small one lies within the large one, and adds nothing.
  const Particle particle = Particle::united({{center + Vec3{1, 1.5, 0}, 3}, {center, 6}}, d);
  const auto moments = viscolb::detail::moments_of(particle, d);
  const double volume = viscolb::detail::volume_of(6.0, d);
  CHECK(norm(particle.position - center) < 1e-4);
  CHECK(moments.volume == within(1e-4, volume));
  CHECK(moments.second[1][1] == within(1e-4, volume * 36 / (d + 2)));
  CHECK(std::abs(moments.second[0][1]) < 1e-4 * volume * 36);
}
