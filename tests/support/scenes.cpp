#include "support/scenes.hpp"

#include "support/flows.hpp"
#include "support/random.hpp"

namespace viscolb::test {

Settings open_scene(int dimensions) {
  Settings settings;
  settings.domain = {dimensions, {29, 17, dimensions == 3 ? 5 : 1}, {false, false, true}};
  settings.fluid = {0.3, {{0.2, 200, Model::fene_p(30)}, {0.1, 60}}, true};
  const Vec3 center{13.2, 7.6, 0};
  const auto turning = [=](const Vec3& p) { return cross({0, 0, 2e-3}, p - center); };
  settings.walls = {{"cylinder", Shape::cylinder(center, {0, 0, 1}, 3.3), turning, oscillation(90), center},
                    {"step", Shape::box({-9, 14.3, -9}, {9, 99, 4})}};
  settings.openings = {{{"in", Face::x_min, dimensions == 3 ? 0.7 : 0.15, {}, {}, ramp(40)}},
                       {{"out", Face::x_max, 1e-4}},
                       {Face::y_min}};
  return settings;
}

Settings porous_scene(int dimensions) {
  Settings settings;
  settings.domain = {dimensions, {22, 16, dimensions == 3 ? 8 : 1}};
  settings.fluid = {0.2, {{0.2, 300, Model::giesekus(0.2)}}, false};
  settings.scheme.stress_interval = 1;
  const Vec3 pocket{11, 8, dimensions == 3 ? 4.0 : 0.0};
  const auto wave = [](const Vec3& p, double time) {
    return Vec3{2e-3 * std::sin(2 * detail::pi * p[0] / 22 - time / 20), 0, 0};
  };
  settings.walls = {{"shell", Shape::sphere(pocket, 3.9) - Shape::sphere(pocket, 1.7)},
                    {"belt", Shape::half_space({0, 1.3, 0}, {0, -1, 0}), {}, {}, {}, wave}};
  settings.held_flow_rate = {0, dimensions == 3 ? 0.5 : 0.05, ramp(50)};
  settings.unsteady_force = [](const Vec3& p, double time) { return Vec3{0, 1e-5 * std::cos(p[0] + time / 30), 0}; };
  return settings;
}

Settings crowded_scene(int dimensions) {
  const auto at = [&](double x, double y, double z) { return Vec3{x, y, dimensions == 3 ? z : 0}; };
  Settings settings = shear_cell(dimensions, 1, 24, {0.06, 0, 0});
  settings.domain.cells = {36, 24, dimensions == 3 ? 18 : 1};
  settings.walls.front().modulation = oscillation(300, 0.2, 1);
  settings.initial_velocity = [](const Vec3& p) { return Vec3{0.06 * p[1] / 24, 0, 0}; };
  settings.fluid = {0.4, {{0.3, 200, Model::fene_p(50)}}, true};
  settings.counterforce = true;
  settings.particles = {Particle::sphere(at(18, 12, 9), 3), Particle::sphere(at(2.9, 20.6, 9), 3.1),
                        Particle::sphere(at(32.9, 20.1, 9.5), 2.7), Particle::sphere(at(26, 3.3, 17), 3),
                        Particle::cluster({{at(8, 8, 3), 2.5}, {at(10, 10, 4), 2}}, dimensions)};
  settings.particles[0].spheres.front().slip = {0.02, -0.01, 0, {1, 1, 0}};
  settings.particles[2].force = {0.1, 0, 0};
  settings.particles[3].force = {0, -0.05, 0};
  return settings;
}

Settings ellipsoid_scene(int dimensions) {
  Settings settings = crowded_scene(dimensions);
  const double third = dimensions == 3 ? 0.9 : 0;
  for (const int i : {0, 1, 3}) {
    Particle& particle = settings.particles[i];
    particle.spheres.front().proportions = {1, 0.72, third};
    particle.orientation = Quaternion::rotation({third * 0.4, third * 0.2, 0.5 * i});
  }
  settings.particles[0].spheres.front().radius = 4;
  return settings;
}

Settings sheared_scene(int dimensions) {
  Settings settings = ellipsoid_scene(dimensions);
  settings.walls.clear();
  settings.domain.periodic[1] = true;
  settings.domain.shear_rate = 0.1 / 24;
  settings.initial_velocity = [domain = settings.domain](const Vec3& p) {
    return domain.mean_flow(p) + Vec3{0, 0.02, 0};
  };
  for (Particle& particle : settings.particles) {
    particle.position[1] += 2.5;
    particle.velocity = settings.initial_velocity(particle.position);
  }
  settings.particles[3].position[0] = 29;
  settings.particles[3].position[1] = 3.6;
  return settings;
}

Settings traffic_scene(int dimensions) {
  const double middle = dimensions == 3 ? 7 : 0;
  Settings settings;
  settings.domain = {dimensions, {26, 22, dimensions == 3 ? 15 : 1}, {false, false, true}};
  settings.fluid = {0.1, {{0.05, 100, Model::giesekus(0.1)}}, true};
  settings.walls = {{"floor", Shape::half_space({0, 0.7, 0}, {0, -1, 0})}};
  settings.initial_velocity = [](const Vec3& p) { return Vec3{0.06 * p[1] * (22 - p[1]) / 121, 0, 0}; };
  settings.openings = {{{"in", Face::x_min, {}, settings.initial_velocity}}, {{"out"}}};
  settings.particles = {Particle::sphere({19.5, 10.8, middle}, 3),
                        Particle::cluster({{{15, 16.5, middle}, 2}, {{18, 17, middle}, 2}}, dimensions)};
  settings.feeds = {{"in", Particle::ellipsoid({}, {2.8, 2.3, dimensions == 3 ? 2.3 : 0}), 0.02, 0, 0.05}};
  return settings;
}

Settings following_scene(int dimensions) {
  Settings settings = traffic_scene(dimensions);
  settings.feeds.clear();
  settings.domain.cells[1] = 18;
  const Vec3 axis{0, 9, dimensions == 3 ? 7.0 : 0.0};
  if (dimensions == 3) settings.walls = {{"tube", ~Shape::cylinder(axis, {1, 0, 0}, 6.8)}};
  settings.initial_velocity = [=](const Vec3& p) {
    return Vec3{0.06 * std::max(1 - std::pow(std::hypot(p[1] - axis[1], p[2] - axis[2]) / 6.8, 2), 0.0), 0, 0};
  };
  settings.openings.inlets[0].velocity = settings.initial_velocity;
  settings.particles = {Particle::sphere(axis + Vec3{12.3, 0.8, 0}, 3)};
  settings.following = Following{};
  return settings;
}

Settings random_scene(int seed) {
  Random random(seed);
  Settings settings = random.flow();
  Domain& domain = settings.domain;
  domain.cells = {random.integer(16, 27), random.integer(5, 11), domain.dimensions == 3 ? random.integer(4, 7) : 1};
  domain.periodic[1] = random.coin();
  settings.walls = {{"rubble", random.rubble(domain, 0.15)}};
  settings.body_force = random.vector(1e-5, domain.dimensions);
  if (seed % 3 == 0) settings.scheme.precision = Precision::single_precision;
  return settings;
}

Settings with_real_fluid(Settings settings, bool thins) {
  settings.fluid.solvent_viscosity = 0;
  if (thins) settings.fluid.thinning = Thinning::carreau_yasuda(1, 1000, 0.5);
  settings.fluid.modes = {
      {0.2, 200, Model::ptt_exponential(0.2), {}, 0.1, 0.004}, {0.1, 60, Model::saramito(0.01)}, {0.2, 0.5}};
  return settings;
}

double distance(const std::vector<Load>& a, const std::vector<Load>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += norm(a[i].solvent - b.at(i).solvent) + norm(a[i].polymer - b[i].polymer) + norm(a[i].contact - b[i].contact);
  }
  return sum;
}

double distance(const std::vector<ParticleState>& a, const std::vector<ParticleState>& b) {
  double sum = a.size() == b.size() ? 0 : 1;
  for (std::size_t i = 0; i < a.size(); ++i) {
    sum += norm(a[i].position - b.at(i).position) + norm(a[i].orientation.vector - b[i].orientation.vector) +
           norm(a[i].velocity - b[i].velocity) + norm(a[i].angular_velocity - b[i].angular_velocity) +
           distance({a[i].force, a[i].torque}, {b[i].force, b[i].torque}) +
           std::abs(a[i].smallest_gap - b[i].smallest_gap) + static_cast<double>(std::abs(a[i].left_at - b[i].left_at));
  }
  return sum;
}

bool are_identical(const Fields& a, const Fields& b) {
  const auto is_same = [](const CellState& p, const CellState& q) {
    return p.velocity == q.velocity && p.pressure == q.pressure && p.stress.components == q.stress.components &&
           p.owner == q.owner && p.viscosity == q.viscosity;
  };
  return std::equal(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(), is_same);
}

}  // namespace viscolb::test
