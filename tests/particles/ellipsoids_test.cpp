// Ellipsoids in a fluid. Cases tagged [.long] run under scripts/validate.

#include "support/cases.hpp"
#include "support/flows.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::pi;

namespace {

Settings alone_in_box(const Particle& particle, int edge, int dimensions = 3) {
  Settings settings;
  settings.domain = {dimensions, {edge, edge, dimensions == 3 ? edge : 1}};
  settings.fluid = {1, {}, false};
  settings.particles = {particle};
  settings.counterforce = true;
  return settings;
}

/// Along the axis of a spheroid and across it, over those of a sphere whose radius is the equator's.
struct Resistances {
  Vector<double, 2> drags;
  Vector<double, 2> torques;
};

/// From one run, in which it lies askew and is pushed and turned so gently that it keeps its cells.
Resistances resistances_of(double ratio, double equator, int edge) {
  Particle particle = Particle::ellipsoid({3.3, 5.1, 7.7}, {ratio * equator, equator, equator});
  particle.orientation = Quaternion::rotation({0.3, 0.5, 0.8});
  constexpr double load = 1e-7;
  particle.force = particle.torque = particle.orientation.rotate({load, load, 0});
  Simulation simulation(alone_in_box(particle, edge));
  simulation.advance(edge * edge / 4);
  const ParticleState state = simulation.particles().front();
  const Quaternion back = particle.orientation.inverse();
  const double fluid_share = 1 - detail::volume_of(particle, 3) / std::pow(edge, 3);
  const Vec3 velocity = back.rotate(state.velocity - simulation.totals().mean_velocity);
  const Vec3 spin = back.rotate(state.angular_velocity);
  Resistances found{};
  for (int i = 0; i < 2; ++i) {
    // The mobilities less the images' parts: Hasimoto's (1959), and the back flow of a lattice of rotlets.
    const double size_squared = equator * equator * (ratio * ratio + 2) / 3;
    const double of_images = (-2.8373 + 4 * pi / 3 * size_squared / (edge * edge)) / (6 * pi * edge);
    found.drags[i] = 1 / (6 * pi * equator * (fluid_share * velocity[i] / load - of_images));
    found.torques[i] = 1 / (8 * pi * std::pow(equator, 3) * (spin[i] / load + 1 / (6 * std::pow(edge, 3))));
  }
  return found;
}

void check_resistances(double ratio, int edge) {
  const std::map<double, Resistances> exact{{0.5, {{0.90531, 0.79271}, {0.70502, 0.56582}}},
                                            {2, {{1.20394, 1.37890}, {1.61335, 3.00985}}},
                                            {4, {{1.59794, 2.05650}, {2.88415, 13.58251}}}};
  const Resistances found = resistances_of(ratio, 4 / std::min(ratio, 1.0), edge);
  for (int i = 0; i < 2; ++i) {
    CHECK(found.drags[i] == within(0.02, exact.at(ratio).drags[i]));
    CHECK(found.torques[i] == within(0.02, exact.at(ratio).torques[i]));
  }
}

void shear_between_walls(double rate, Settings& settings) {
  const double width = settings.domain.cells[1];
  settings.initial_velocity = [=](const Vec3& p) { return Vec3{rate * (p[1] - width / 2), 0, 0}; };
  settings.domain.periodic[1] = false;
  settings.walls = {{"walls", ~Shape::box({-1e9, 0, -1e9}, {1e9, width, 1e9}), settings.initial_velocity}};
}

/// Midway between sliding walls, over Jeffery's.
double period_in_shear(int dimensions, const Vec3& semi_axes, int edge) {
  const double rate = 0.1 / edge;
  const Vec3 middle{edge / 2.0 + 0.2, edge / 2.0, dimensions == 3 ? edge / 2.0 + 0.3 : 0};
  Settings settings = alone_in_box(Particle::ellipsoid(middle, semi_axes), edge, dimensions);
  shear_between_walls(rate, settings);
  settings.fluid.solvent_viscosity = 2;
  Simulation simulation(settings);
  const auto angle = [&] {
    const Quaternion q = simulation.particles().front().orientation;
    return -2 * std::atan2(q.vector[2], q.scalar);
  };
  simulation.advance(edge * edge / 10);
  const double start = angle();
  const Index first_step = simulation.step();
  while (angle() < start + pi) simulation.advance(10);
  const double overshoot = (angle() - start - pi) / -simulation.particles().front().angular_velocity[2];
  const double ratio = semi_axes[0] / semi_axes[1];
  return (static_cast<double>(simulation.step() - first_step) - overshoot) * rate / (pi * (ratio + 1 / ratio));
}

/// A spheroid of aspect ratio 2 in a Giesekus fluid, whose axis starts at 45° to z.
Settings in_giesekus_fluid(double equator, int edge, double relaxation_time) {
  Particle particle = Particle::ellipsoid(Vec3::filled(edge / 2.0), {2 * equator, equator, equator});
  particle.orientation = Quaternion::rotation({0, -pi / 4, 0});
  Settings settings = alone_in_box(particle, edge);
  settings.fluid = {0.5, {{0.5, relaxation_time, Model::giesekus(0.2)}}, false};
  return settings;
}

Vec3 axis_of_first(const Simulation& simulation) {
  return simulation.particles().front().orientation.rotate({1, 0, 0});
}

/// How fast the logarithm of Jeffery's orbit constant falls, per strain, over half an orbit at Wi = 0.3.
double drift_in_shear(double equator) {
  const auto edge = static_cast<int>(10 * equator);
  const double rate = 0.02 / (equator * equator);
  Settings settings = in_giesekus_fluid(equator, edge, 0.3 / rate);
  shear_between_walls(rate, settings);
  Simulation simulation(settings);
  const auto at_next_crossing = [&] {
    const double side = axis_of_first(simulation)[0];
    while (side * axis_of_first(simulation)[0] > 0) simulation.advance(10);
    const Vec3 axis = axis_of_first(simulation);
    return std::pair(rate * static_cast<double>(simulation.step()),
                     std::log(std::hypot(axis[0] / 2, axis[1]) / std::abs(axis[2])));
  };
  const auto [start, before] = at_next_crossing();
  const auto [end, after] = at_next_crossing();
  return (before - after) / (end - start);
}

/// How fast its axis turns towards gravity, over U/b, at λU/b = 0.2.
double turning_in_settling(double equator) {
  const double speed = 0.008 / equator;
  const double relaxation_time = 0.2 * equator / speed;
  Settings settings = in_giesekus_fluid(equator, static_cast<int>(10 * equator), relaxation_time);
  settings.particles[0].force = {0, 0, -6 * pi * 1.3 * equator * speed};
  Simulation simulation(settings);
  const auto steps = static_cast<Index>(5 * relaxation_time);
  simulation.advance(steps);
  const double before = std::acos(axis_of_first(simulation)[2]);
  simulation.advance(2 * steps);
  return (before - std::acos(axis_of_first(simulation)[2])) / (2.0 * static_cast<double>(steps) * speed / equator);
}

}  // namespace

TEST_CASE("an ellipsoid with equal axes is the sphere, and one with nearly equal axes nearly so", "[particles]") {
  const int dimensions = GENERATE(2, 3);
  const auto after = [&](std::optional<double> excess) {
    Settings settings = crowded_scene(dimensions);
    // The first swims, the next two touch each other and the fourth a wall.
    for (std::size_t i = 0; i < 4 && excess; ++i) {
      Sphere& sphere = settings.particles[i].spheres.front();
      sphere.proportions =
          Particle::ellipsoid({}, {1, 1 - *excess, dimensions == 3 ? 1 - 2 * *excess : 0}).spheres[0].proportions;
    }
    Simulation simulation(settings);
    simulation.advance(100);
    return simulation.particles();
  };
  CHECK(distance(after(0), after({})) == 0);
  const std::vector<ParticleState> stretched = after(1e-9);
  const std::vector<ParticleState> round = after({});
  // An emerging cell starts from a sweep that, on an ellipsoid, includes the turning.
  for (std::size_t i = 0; i < round.size(); ++i) CHECK(norm(stretched[i].position - round[i].position) < 1e-4);
}

TEST_CASE("a heavy ellipsoid has its true inertia, and tumbles as Euler's equations say", "[particles]") {
  Particle particle = Particle::ellipsoid({12, 12, 12}, {6, 4, 3});
  particle.density = 1e9;
  particle.angular_velocity = {0.003, 0.002, 0.001};
  particle.force = {1e3, 0, 0};
  Settings settings = alone_in_box(particle, 24);
  settings.counterforce = false;
  Simulation simulation(settings);
  constexpr int steps = 600;
  simulation.advance(steps);
  const ParticleState state = simulation.particles().front();
  CHECK(state.velocity[0] == within(1e-5, steps * 1e3 / (1e9 * 4 * pi / 3 * 72)));

  const Vec3 inertia{16 + 9, 36 + 9, 36 + 16};
  Vec3 spin = particle.angular_velocity;
  for (int step = 0; step < 100 * steps; ++step) {
    const Vec3 change = cross({inertia[0] * spin[0], inertia[1] * spin[1], inertia[2] * spin[2]}, spin);
    for (int i = 0; i < 3; ++i) spin[i] += 0.01 * change[i] / inertia[i];
  }
  CHECK(norm(spin - particle.angular_velocity) > 0.3 * norm(spin));
  CHECK(norm(state.orientation.inverse().rotate(state.angular_velocity) - spin) < 0.005 * norm(spin));
}

TEST_CASE("a spheroid has Oberbeck's drags and Jeffery's torques", "[particles][validation]") {
  check_resistances(2, 44);
}

TEST_CASE("flat and slender spheroids have Oberbeck's drags and Jeffery's torques", "[.long]") {
  check_resistances(GENERATE(0.5, 2.0, 4.0), 96);
}

TEST_CASE("an ellipse in shear has Jeffery's period", "[particles][validation]") {
  CHECK(period_in_shear(2, {8, 4, 0}, 128) == within(0.02, 1));
}

TEST_CASE("spheroids in shear have Jeffery's period", "[.long]") {
  const auto [semi_axes, edge] = GENERATE(table<Vec3, int>({{{8, 4, 4}, 56}, {{4, 8, 8}, 64}, {{16, 4, 4}, 96}}));
  CHECK(period_in_shear(3, semi_axes, edge) == within(0.02, 1));
}

TEST_CASE("in a Giesekus fluid, a prolate spheroid in shear drifts towards the vorticity axis", "[.long]") {
  const double coarse = drift_in_shear(4);
  CHECK(coarse > 0);
  CHECK(coarse == within(0.1, drift_in_shear(6)));
}

TEST_CASE("in a Giesekus fluid, a settling prolate spheroid turns along gravity", "[.long]") {
  const double coarse = turning_in_settling(4);
  CHECK(coarse > 0);
  CHECK(coarse == within(0.1, turning_in_settling(6)));
}

TEST_CASE("the film under an ellipsoid resists as lubrication theory says, however it lies", "[particles]") {
  const int normal = GENERATE(0, 1, 2);
  const Vec3 semi_axes{8, 4, 5};
  const auto contact_force = [&](double gap) {
    Vec3 position = Vec3::filled(12);
    position[normal] = semi_axes[normal] + gap;
    Particle particle = Particle::ellipsoid(position, semi_axes);
    particle.translation = Motion::prescribed;
    particle.rotation = Motion::fixed;
    particle.velocity = along(normal, -1e-9);
    Settings settings = alone_in_box(particle, 24);
    settings.domain.periodic[normal] = false;
    Simulation simulation(settings);
    simulation.advance(1);
    return simulation.particles().front().force.contact[normal] / 1e-9;
  };
  const double first = semi_axes[normal] / std::pow(semi_axes[(normal + 1) % 3], 2);
  const double second = semi_axes[normal] / std::pow(semi_axes[(normal + 2) % 3], 2);
  CHECK(1e-3 * contact_force(1e-3) == within(0.01, 12 * pi / (std::sqrt(first * second) * (first + second))));
}

TEST_CASE("a heavy ellipse that lands on its tip falls over, and rests on the wall", "[particles]") {
  const double slope = GENERATE(0.0, 0.3);
  const Vec3 up{-std::sin(slope), std::cos(slope), 0};
  const Vec3 ground{24, 10, 0};
  Particle particle = Particle::ellipsoid(ground + 7.5 * up, {7, 3.5, 0});
  particle.orientation = Quaternion::rotation({0, 0, slope + 1.1});
  particle.force = -0.5 * up;
  Settings settings = alone_in_box(particle, 48, 2);
  settings.domain.periodic = {false, false, true};
  settings.fluid.solvent_viscosity = 0.2;
  settings.walls = {{"ground", Shape::half_space(ground, -up)}};
  Simulation simulation(settings);
  simulation.advance(12000);
  const ParticleState state = simulation.particles().front();
  CHECK(std::abs(dot(state.orientation.rotate({1, 0, 0}), up)) < 0.1);
  CHECK(dot(state.position - ground, up) < 3.5 + 0.2);
  CHECK(state.smallest_gap > 0);
}

TEST_CASE("ellipsoids that the grid cannot carry are refused", "[particles]") {
  const auto refusal = [](const Particle& particle, int dimensions = 3) {
    Simulation{alone_in_box(particle, 40, dimensions)};
  };
  CHECK_THROWS_WITH(refusal(Particle::ellipsoid({}, {4, 1.9, 3})), mentions("least semi-axis"));
  CHECK_THROWS_WITH(refusal(Particle::ellipsoid({}, {12, 2.5, 2.5})), mentions("too pointed"));
  CHECK_THROWS_WITH(refusal(Particle::ellipsoid({}, {6, 4, 0})), mentions("needs 3 semi-axes"));
  CHECK_THROWS_WITH(refusal(Particle::ellipsoid({}, {6, 4, 4}), 2), mentions("needs 2 semi-axes"));
  CHECK_THROWS_WITH(refusal(Particle::ellipsoid({}, {18, 6, 6})), mentions("too large for its box"));
  CHECK_THROWS_WITH(Particle::ellipsoid({}, {6, -4, 4}), mentions("must be positive"));

  // Side by side they fit, where the spheres around them would not.
  Settings settings = alone_in_box(Particle::ellipsoid({20, 4.5, 20}, {8, 4, 4}), 40);
  settings.domain.periodic[1] = false;
  settings.particles.push_back(Particle::ellipsoid({20, 12.6, 20}, {8, 4, 4}));
  CHECK_NOTHROW(Simulation(settings));
  settings.particles[1].orientation = Quaternion::rotation({0, 0, 0.3});
  CHECK_THROWS_WITH(Simulation(settings), mentions("overlaps particle"));
  settings.particles.pop_back();
  settings.particles[0].orientation = Quaternion::rotation({0, 0, 0.8});
  CHECK_THROWS_WITH(Simulation(settings), mentions("wall"));
}

TEST_CASE("a case packs ellipsoids of many sizes beside a post, or reads them from a file", "[cli]") {
  const CaseFile file(R"(
    domain = {cells = [90, 60], periodic = ["x"]}
    fluid = {solvent_viscosity = 0.5}
    walls = [{shape = {type = "sphere", center = [45, 30], radius = 9}}]
    stop = {steps = 20}
    [[particles]]
    name = "given"
    semi_axes = [6, 3]
    file = "given.csv"
    [[particles]]
    name = "rods"
    semi_axes = [6, 3]
    size_spread = 0.1
    volume_fraction = 0.3
  )");
  file.workspace.write("given.csv", "x,y,scale,orientation_z\n12,30,1.5,90\n");
  const auto results = file.results();
  CHECK(results.at("rods.min_gap") > 0.19);
  const double covered = pi * (81 + 1.5 * 1.5 * 18) + 0.3 * (5400 - pi * 81);
  CHECK(file.workspace.json("out/summary.json").numbers.at("parameters/solid_fraction") ==
        within(0.02, covered / 5400));
  const auto rows = file.workspace.csv("out/trajectories.csv");
  CHECK(rows.at("qz")[0] == within(1e-12, std::sqrt(0.5)));
  CHECK(rows.at("qz")[1] != rows.at("qz")[2]);
  CHECK_THAT(file.refusal("--set particles.1.size_spread=0.3"), mentions("size_spread gives particles of down to"));
  CHECK_THAT(file.refusal("--set 'particles.1.semi_axes=[6,3,3]'"), mentions("needs 2 lengths"));
  CHECK_THAT(file.refusal("--set particles.1.radius=3"), mentions("semi_axes"));
}
