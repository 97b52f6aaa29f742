#include <fmt/format.h>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::pi;

namespace {

/// Root mean squares over the fluid, relative to those of the exact solution.
struct Errors {
  double velocity;
  double stress;
};

template <class Exact>
Errors errors_of(const Simulation& simulation, const Exact& exact_at) {
  const Fields fields = simulation.fields();
  Vector<double, 4> sums{};
  for_each_cell(fields.box, [&](const Cell& cell) {
    if (fields[cell].owner != fluid) return;
    const CellState exact = exact_at(simulation.settings().domain.center(cell));
    sums += {std::pow(norm(fields[cell].velocity - exact.velocity), 2), std::pow(norm(exact.velocity), 2),
             std::pow(norm(fields[cell].stress - exact.stress), 2), std::pow(norm(exact.stress), 2)};
  });
  return {std::sqrt(sums[0] / sums[1]), std::sqrt(sums[2] / sums[3])};
}

/// Oldroyd-B in simple shear, with the flow along `t` and its gradient along `n`.
CellState sheared(const PolymerMode& mode, double speed, double rate, const Vec3& t, const Vec3& n) {
  CellState state{speed * t};
  for (int i = 0; i < 3; ++i) {
    for (int j = i; j < 3; ++j) {
      state.stress(i, j) =
          mode.viscosity * rate * (t[i] * n[j] + n[i] * t[j] + 2 * mode.relaxation_time * rate * t[i] * t[j]);
    }
  }
  return state;
}

/// The inner cylinder turns, and the outer one has twice its radius.
struct RotatingCylinders {
  static constexpr double rim_speed = 0.02;
  double inner;
  /// On the inner one's surface.
  double weissenberg = 0.5;
  double polymer_viscosity = 0.5;
  Vec3 center{2 * inner + 1.13, 2 * inner + 1.37, 0};
  /// u = b (1/r − r/outer²)
  double b = 4 * rim_speed * inner / 3;
  PolymerMode mode{polymer_viscosity, weissenberg / (2 * b) * inner* inner};

  Simulation solve() const {
    const auto cells = static_cast<int>(4 * inner) + 3;
    const auto turning = [*this](const Vec3& p) { return cross({0, 0, rim_speed / inner}, p - center); };
    Settings settings;
    settings.domain = {2, {cells, cells, 1}, {false, false, true}};
    settings.fluid = {0.5, {mode}, false};
    settings.walls = {{"inner", Shape::sphere(center, inner), turning, {}, center},
                      {"outer", ~Shape::sphere(center, 2 * inner), {}, {}, center}};
    Simulation simulation(settings);
    simulation.advance(static_cast<Index>(15 * mode.relaxation_time + 8 * inner * inner));
    return simulation;
  }

  CellState operator()(const Vec3& p) const {
    const double r = norm(p - center);
    const Vec3 n = (1 / r) * (p - center);
    return sheared(mode, b * (1 / r - r / (4 * inner * inner)), -2 * b / (r * r), cross({0, 0, 1}, n), n);
  }
};

/// Force-driven, at Wi = 1 on the walls. The channel rises by one cell in two along x or, in 3D, by one in one along x
/// and z.
struct TiltedChannel {
  static constexpr double top_speed = 0.02;
  int period;
  int dimensions;
  Vec3 slope = dimensions == 3 ? Vec3{-1, 1, -1} : Vec3{-0.5, 1, 0};
  Vec3 normal = (1 / norm(slope)) * slope;
  Vec3 tangent = (1 / std::hypot(1, slope[0])) * Vec3{1, -slope[0], 0};
  /// The walls cut the links at the same fractions in every period that is a multiple of 8.
  double half_width = (3.0 * period / 8 + 0.2) / norm(slope);
  PolymerMode mode{0.5, half_width / (2 * top_speed)};

  double height(const Vec3& p) const { return std::remainder(dot(p, slope) - 0.11, period) / norm(slope); }

  Settings settings() const {
    Settings settings;
    settings.domain = {dimensions, dimensions == 3 ? Cell::filled(period) : Cell{2 * period, period, 1}};
    settings.fluid = {0.5, {mode}, false};
    settings.walls = {{"walls", Shape([*this](const Vec3& p) { return std::abs(height(p)) > half_width; })}};
    settings.body_force = 2 * top_speed / (half_width * half_width) * tangent;
    return settings;
  }

  Simulation solve() const {
    Simulation simulation(settings());
    simulation.advance(static_cast<Index>(14 * mode.relaxation_time + 10 * half_width * half_width));
    return simulation;
  }

  CellState operator()(const Vec3& p) const {
    const double y = height(p) / half_width;
    return sheared(mode, top_speed * (1 - y * y), -2 * top_speed * y / half_width, tangent, normal);
  }
};

template <class Flow>
Errors orders_between(const Flow& coarse, const Flow& fine, double refinement) {
  const Errors before = errors_of(coarse.solve(), coarse);
  const Errors after = errors_of(fine.solve(), fine);
  const Errors orders{std::log(before.velocity / after.velocity) / std::log(refinement),
                      std::log(before.stress / after.stress) / std::log(refinement)};
  fmt::print("velocity {:.2e} to {:.2e}, order {:.2f}; stress {:.2e} to {:.2e}, order {:.2f}\n", before.velocity,
             after.velocity, orders.velocity, before.stress, after.stress, orders.stress);
  return orders;
}

}  // namespace

TEST_CASE("flow between rotating cylinders converges at second order", "[geometry][slow]") {
  const Errors orders = orders_between(RotatingCylinders{8}, RotatingCylinders{32}, 4);
  CHECK(orders.velocity > 1.9);
  CHECK(orders.stress > 1.7);
}

TEST_CASE("a rotating cylinder grows no wave of stress, however dilute the polymer", "[geometry][slow]") {
  const RotatingCylinders flow{16, GENERATE(2.5, 5.0), GENERATE(0.005, 0.1, 0.5)};
  INFO(flow.weissenberg << ", " << flow.polymer_viscosity);
  const Simulation simulation = flow.solve();
  CHECK(simulation.positivity_repairs() == 0);
  CHECK(errors_of(simulation, flow).stress < 0.02);
  CHECK(simulation.wall_torques()[0].total()[2] == within(0.01, -4 * pi * flow.b * (0.5 + flow.polymer_viscosity)));
}

TEST_CASE("flow in a tilted channel converges at second order", "[geometry][slow]") {
  const Errors orders = orders_between(TiltedChannel{16, 2}, TiltedChannel{64, 2}, 4);
  CHECK(orders.velocity > 1.9);
  CHECK(orders.stress > 1.6);
}

TEST_CASE("a channel that is tilted along two axes converges too", "[geometry][slow]") {
  const Errors orders = orders_between(TiltedChannel{16, 3}, TiltedChannel{32, 3}, 2);
  CHECK(orders.velocity > 1.8);
  CHECK(orders.stress > 1.8);
}

TEST_CASE("a Newtonian flow in a tilted channel is the exact parabola, at any viscosity", "[geometry]") {
  const TiltedChannel flow{16, GENERATE(2, 3)};
  Settings settings = flow.settings();
  settings.fluid = {GENERATE(0.3, 1.0), {}, false};
  settings.body_force *= settings.fluid.solvent_viscosity;
  CHECK(worst_cell(fields_after(settings, 1500), [&](const Cell& cell, const CellState& state) {
          return state.owner == fluid ? norm(state.velocity - flow(settings.domain.center(cell)).velocity) : 0;
        }) < 1e-7 * TiltedChannel::top_speed);
}

TEST_CASE("rotating cylinders feel opposite torques, shared between solvent and polymer", "[geometry]") {
  const RotatingCylinders flow{16};
  const Simulation simulation = flow.solve();
  const std::vector<Load> torques = simulation.wall_torques();
  const double exact = 4 * pi * flow.b;
  CHECK(torques[0].total()[2] == within(0.005, -exact));
  CHECK(torques[1].total()[2] == within(1e-5, -torques[0].total()[2]));
  CHECK(torques[1].polymer[2] == within(0.01, exact / 2));
  CHECK(torques[0].polymer[2] == within(0.02, -exact / 2));
}

TEST_CASE("a sudden start leaves no mode behind that flips every step", "[geometry]") {
  // Undamped, it has a tenth of the speed of this rim.
  Settings settings = RotatingCylinders{8}.solve().settings();
  if (GENERATE(false, true)) {
    Particle disc = Particle::sphere(settings.walls[0].pivot, 8);
    disc.translation = Motion::fixed;
    disc.rotation = Motion::prescribed;
    disc.angular_velocity = {0, 0, RotatingCylinders::rim_speed / 8};
    settings.particles = {disc};
    settings.walls.clear();
    settings.domain = {2, {36, 36, 1}};
  }
  CHECK(distance(fields_after(settings, 3000), fields_after(settings, 3001)) < 1e-3 * RotatingCylinders::rim_speed);
}

TEST_CASE("the polymer's traction is that on the true surface", "[geometry]") {
  // That on the faces of the cells would be 3 % off.
  constexpr double force = 1e-5;
  const double half_width = GENERATE(9.7, 10.3);
  Settings settings = channel(2, 1, 24);
  settings.fluid = {0.2, {{0.8, 100}}, false};
  settings.body_force = {force, 0, 0};
  settings.walls = {{"walls", Shape([=](const Vec3& p) { return std::abs(p[1] - 12) > half_width; })}};
  Simulation simulation(settings);
  simulation.advance(5000);
  CHECK(simulation.wall_forces()[0].polymer[0] == within(0.01, 0.8 * force * 2 * half_width * 3));
  CHECK(simulation.fields()[{0, 12, 0}].velocity[0] == within(0.01, force * (half_width * half_width - 0.25) / 2));
}

TEST_CASE("curved walls let no mass drift, and keep separate bodies of fluid apart", "[geometry][slow]") {
  Random random(GENERATE(range(0, 4)));
  const int d = random.integer(2, 3);
  const Vec3 center = Vec3{7, 7, d == 3 ? 6.0 : 0} + random.vector(0.5, d);
  const Vec3 spin = d == 3 ? random.vector(0.004, 3) : Vec3{0, 0, 0.004};
  Settings settings;
  settings.domain = {d, {22, 14, d == 3 ? 12 : 1}};
  settings.walls = {{"rotor", Shape::sphere(center, 3.3), [=](const Vec3& p) { return cross(spin, p - center); }},
                    {"block", Shape::box({14.2, -1, -1}, {21.4, 99, 99}) - Shape::sphere({18, 7, center[2]}, 2.2)}};
  settings.scheme.precision = random.coin() ? Precision::single_precision : Precision::double_precision;
  const Fields early = fields_after(settings, 1600);
  const Fields late = fields_after(settings, 3200);
  CHECK(total(early).pressure != 0);
  CHECK(std::abs(total(late).pressure - total(early).pressure) < 2e-6);
  CHECK(late[{18, 7, static_cast<int>(center[2])}].owner == fluid);
  CHECK(late[{18, 7, static_cast<int>(center[2])}].pressure == 0);
}

TEST_CASE("what momentum a polymer flow loses, curved walls have gained", "[geometry]") {
  Random random(GENERATE(range(0, 6)));
  Settings settings = random.flow();
  const int d = settings.domain.dimensions;
  settings.domain.cells = {13, 12, d == 3 ? 11 : 1};
  settings.scheme.stress_interval = 9;
  settings.walls = {{"ball", Shape::sphere(Vec3{6, 6, d == 3 ? 5.0 : 0} + random.vector(1, d), 3.4)}};
  Simulation simulation(settings);
  simulation.advance(54);
  const Vec3 before = simulation.totals().momentum;
  simulation.advance(1);
  const Vec3 force = simulation.wall_forces()[0].total();
  CHECK(norm(simulation.totals().momentum - before + force) < 1e-11 * norm(force));
}

TEST_CASE("a particle feels a wall where it truly is", "[geometry]") {
  const double height = GENERATE(2.2, 2.8);
  Settings settings;
  settings.domain = {3, {14, 14, 14}, {true, false, true}};
  settings.walls = {{"floor", Shape::half_space({0, height, 0}, {0, -1, 0})}};
  settings.particles = {Particle::sphere({7, height + 3.4, 7}, 3)};
  Simulation simulation(settings);
  simulation.advance(1);
  CHECK(simulation.particles()[0].smallest_gap == within(1e-6, 0.4));
}

TEST_CASE("a disturbance dies out in a slit whose walls cut the cells", "[geometry][slow]") {
  const double floor = GENERATE(0.3, 0.8);
  Settings settings;
  settings.domain = {2, {32, 22, 1}, {true, false, true}};
  // Wi = 2, and six times that at the walls.
  settings.fluid = {0.5, {{0.5, 4000}}, false};
  settings.walls = {{"slit", ~Shape::box({-9, floor, -1}, {99, floor + 20, 1})}};
  settings.body_force = {3e-4, 0, 0};
  settings.initial_velocity = [](const Vec3& p) {
    return Vec3{1e-5 * std::sin(1.7 * p[0] * p[0] + p[1] * p[1] * p[1]), 0, 0};
  };
  Simulation simulation(settings);
  simulation.advance(100000);
  double fastest_across = 0;
  for (const CellState& state : simulation.fields().cells)
    fastest_across = worse(fastest_across, std::abs(state.velocity[1]));
  CHECK(fastest_across < 1e-6);
}
