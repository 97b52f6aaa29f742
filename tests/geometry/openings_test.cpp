#include <functional>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"
#include "support/viscometric.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::face_of;

namespace {

/// Closed but for its two ends along `axis`. The fluid enters on side `from`.
Settings duct(const Domain& domain, int axis, int from, double flow_rate) {
  Settings settings;
  settings.domain = domain;
  settings.domain.periodic = {false, false, false};
  settings.fluid = {0.5, {}, false};
  settings.openings = {{{"in", face_of(axis, from), flow_rate}}, {{"out", face_of(axis, 1 - from)}}};
  return settings;
}

/// The largest change along the duct from its middle, relative to the largest value.
template <class Quantity>
double change_along(const Fields& fields, int axis, const Quantity& of) {
  const double change = worst_cell(fields, [&](Cell cell, const CellState& state) {
    cell[axis] = fields.box.extent(axis) / 2;
    return norm(of(state) - of(fields[cell]));
  });
  return change / worst_cell(fields, [&](const Cell&, const CellState& state) { return norm(of(state)); });
}

Vec3 velocity_of(const CellState& state) { return state.velocity; }
Tensor3 stress_of(const CellState& state) { return state.stress; }

}  // namespace

TEST_CASE("a symmetry plane gives the half of a symmetric flow", "[geometry]") {
  Random random(GENERATE(range(0, 12)));
  Settings half = random.flow();
  const int d = half.domain.dimensions;
  const int axis = random.integer(0, d - 1);
  half.domain.cells = {random.integer(5, 11), random.integer(5, 9), d == 3 ? 6 : 1};
  half.domain.periodic = {random.coin(), random.coin(), random.coin()};
  half.domain.periodic[axis] = false;
  half.walls = {{"ball", Shape::sphere(Vec3{2, 2, d == 3 ? 2.0 : 0} + random.vector(1.5, d), 1.9)}};
  half.scheme.stress_interval = 3;
  half.openings.symmetry_planes = {face_of(axis, 0), face_of(axis, 1)};

  // Two planes make a period of twice the length.
  Settings whole = half;
  const double length = half.domain.cells[axis];
  const auto fold = [=](Vec3 p) {
    p[axis] = std::min(p[axis], 2 * length - p[axis]);
    return p;
  };
  whole.openings = {};
  whole.domain.periodic[axis] = true;
  whole.domain.cells[axis] *= 2;
  whole.walls[0].shape = Shape([=](const Vec3& p) { return half.walls[0].shape.contains(fold(p)); });
  whole.initial_velocity = [=](const Vec3& p) {
    Vec3 velocity = half.initial_velocity(fold(p));
    if (p[axis] > length) velocity[axis] *= -1;
    return velocity;
  };
  for (PolymerMode& mode : whole.fluid.modes) {
    mode.initial_stress = [=, field = mode.initial_stress](const Vec3& p) {
      Tensor3 stress = field(fold(p));
      for (int i = 0; i < 3 && p[axis] > length; ++i) stress(axis, i) *= i == axis ? 1 : -1;
      return stress;
    };
  }
  CHECK(distance(fields_after(half, 71), fields_after(whole, 71)) < 1e-10);
}

TEST_CASE("a developed flow of any model passes through a channel unchanged", "[geometry][slow]") {
  const int index = GENERATE(range(0, 6));
  const int axis = index % 2;
  Domain domain{2, {24, 24, 1}};
  domain.cells[axis] = 37;
  Settings settings = duct(domain, axis, index / 2 % 2, 0.24);
  settings.fluid.modes = {{0.3, 800, all_models()[index]}};
  Simulation simulation(settings);
  simulation.advance(12000);
  CHECK(simulation.flow_rates().inlets[0] == within(1e-12, 0.24));
  CHECK(simulation.flow_rates().outlets[0] == within(1e-5, 0.24));
  // A second normal stress makes the pressure vary across the channel, which it cannot do on the outlet.
  Box undisturbed = settings.domain.box();
  if (all_models()[index].name() == "giesekus") undisturbed.upper[axis] -= 12;
  CHECK(change_along(simulation.fields(undisturbed), axis, velocity_of) < 0.005);
  CHECK(change_along(simulation.fields(undisturbed), axis, stress_of) < 0.02);
}

TEST_CASE("a pipe's inlet finds Hagen and Poiseuille's profile", "[geometry]") {
  constexpr double radius = 8.3;
  constexpr double top_speed = 0.01;
  const Vec3 center{9.2, 9.4, 0};
  Settings settings = duct({3, {19, 19, 16}}, 2, 0, top_speed * detail::pi * radius * radius / 2);
  settings.fluid.modes = {{0.3, 100}};
  settings.walls = {{"pipe", ~Shape::cylinder(center, {0, 0, 1}, radius)}};
  const Fields fields = fields_after(settings, 1500);
  CHECK(worst_cell(fields, [&](const Cell& cell, const CellState& state) {
          const double r = std::hypot(cell[0] + 0.5 - center[0], cell[1] + 0.5 - center[1]) / radius;
          return state.owner == fluid ? norm(state.velocity - Vec3{0, 0, top_speed * (1 - r * r)}) : 0;
        }) < 0.015 * top_speed);
}

TEST_CASE("two pressures drive the exact parabola, at any viscosity", "[geometry]") {
  const double viscosity = GENERATE(0.02, 0.2, 3.0);
  constexpr double drop = 1e-4;
  Settings settings;
  settings.domain = {2, {10, 6, 1}, {false, false, true}};
  settings.fluid = {viscosity, {}, false};
  settings.openings.outlets = {{"high", Face::x_min, 3 * drop}, {"low", Face::x_max, 2 * drop}};
  CHECK(
      worst_cell(fields_after(settings, 9000), [&](const Cell& cell, const CellState& state) {
        const double y = cell[1] + 0.5;
        return distance(state, {{drop / 10 * y * (6 - y) / (2 * viscosity), 0, 0}, drop * (3 - (cell[0] + 0.5) / 10)});
      }) < 1e-12);
}

TEST_CASE("a given stress enters, and relaxes on its way", "[geometry]") {
  constexpr double speed = 0.02;
  constexpr double lambda = 1000;
  Settings settings;
  settings.domain = {2, {40, 3, 1}, {false, true, true}};
  settings.fluid = {0.5, {{0.1, lambda}}, false};
  settings.initial_velocity = uniform({speed, 0, 0});
  const TensorField across = [](const Vec3&) { return Tensor3{{0, 2e-4}}; };
  settings.openings = {{{"in", Face::x_min, {}, settings.initial_velocity, {across}}}, {{"out", Face::x_max}}};
  settings.scheme.formulation = GENERATE(Formulation::square_root, Formulation::direct);
  CHECK(fields_after(settings, 6000)[{20, 1, 0}].stress(1, 1) ==
        within(0.002, 2e-4 * std::exp(-20.5 / (speed * lambda))));
}

TEST_CASE("regions share a face, and a junction conserves what flows through it", "[geometry]") {
  Settings settings = duct({2, {20, 20, 1}}, 0, 0, 0.05);
  settings.fluid.modes = {{0.2, 100, Model::fene_p(20)}};
  settings.openings.inlets[0].region = Shape::box({-1, 0, 0}, {1, 8, 0});
  settings.openings.inlets.push_back(
      {"upper", Face::x_min, 0.02, {}, {}, ramp(100), Shape::box({-1, 12, 0}, {1, 20, 0})});
  settings.openings.outlets.push_back({"side", Face::y_max, 0, {}, Shape::box({10, 19, 0}, {20, 21, 0})});
  Simulation simulation(settings);
  simulation.advance(50);
  CHECK(simulation.flow_rates().inlets[1] == within(1e-12, 0.02 * ramp(100)(49.5)));
  simulation.advance(5000);
  const FlowRates rates = simulation.flow_rates();
  CHECK(rates.outlets[0] + rates.outlets[1] == within(1e-6, 0.07));
  CHECK(std::min(rates.outlets[0], rates.outlets[1]) > 0);
}

TEST_CASE("bad openings are refused by name", "[geometry]") {
  const auto refused = [](const std::string& cause, const std::function<void(Settings&)>& spoil) {
    Settings settings = duct({2, {30, 12, 1}}, 0, 0, 0.1);
    settings.fluid.modes = {{0.1, 100}};
    spoil(settings);
    CHECK_THROWS_AS(Simulation(settings), InputError);
    CHECK_THROWS_WITH(Simulation(settings), mentions(cause));
  };
  refused("periodic", [](Settings& s) { s.domain.periodic[0] = true; });
  refused("does not have", [](Settings& s) { s.openings.outlets[0].face = Face::z_max; });
  refused("symmetry plane already", [](Settings& s) { s.openings.symmetry_planes = {Face::x_max}; });
  refused("overlap", [](Settings& s) { s.openings.outlets[0].face = Face::x_min; });
  refused("named 'in'", [](Settings& s) { s.openings.outlets[0].name = "in"; });
  refused("not both", [](Settings& s) { s.openings.inlets[0].velocity = uniform({}); });
  refused("below one cell", [](Settings& s) { s.openings.inlets[0].flow_rate = 50; });
  refused("each of the 1 modes", [](Settings& s) { s.openings.inlets[0].stress.resize(2); });
  refused("positive definite",
          [](Settings& s) { s.openings.inlets[0].stress = {[](const Vec3&) { return Tensor3{{-1}}; }}; });
  refused("modulation of 'in'", [](Settings& s) { s.openings.inlets[0].modulation = [](double) { return NAN; }; });
  refused("no pressure", [](Settings& s) { s.openings.outlets[0].modulation = ramp(9); });
  refused("touches no fluid", [](Settings& s) { s.openings.inlets[0].region = Shape::sphere({9, 9, 0}, 1); });
  refused("no path to an outlet", [](Settings& s) { s.walls = {{"dam", Shape::box({9, 0, 0}, {10, 12, 0})}}; });
  refused("clear of face x_min", [](Settings& s) { s.particles = {Particle::sphere({4, 6, 0}, 3)}; });
}

TEST_CASE("a particle rides through a channel, and leaves before the outlet", "[geometry]") {
  Settings settings = duct({2, {40, 16, 1}}, 0, 0, 0.2);
  settings.fluid.modes = {{0.2, 200, Model::giesekus(0.2)}};
  settings.particles = {Particle::sphere({10, 8, 0}, 3)};
  Simulation simulation(settings);
  simulation.advance(5000);
  CHECK(simulation.particles()[0].has_left());
  CHECK(simulation.particles()[0].position[0] > 34);
}
