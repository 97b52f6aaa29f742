// What must hold for any flow, on seeded random ones.
#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// The same flow, seen through `place`, which gives the original position of a new one, and `turn`, for vectors.
template <class Place, class Turn>
Settings transformed(Settings settings, const Place& place, const Turn& turn) {
  settings.initial_velocity = [=, field = settings.initial_velocity](const Vec3& p) { return turn(field(place(p))); };
  for (PolymerMode& mode : settings.fluid.modes) {
    mode.initial_stress = [=, field = mode.initial_stress](const Vec3& p) { return turn(field(place(p))); };
  }
  for (Wall& wall : settings.walls)
    wall.shape = Shape([=, shape = wall.shape](const Vec3& p) { return shape.contains(place(p)); });
  return settings;
}

struct SwapXY {
  template <class T>
  Vector<T, 3> operator()(const Vector<T, 3>& v) const {
    return {v[1], v[0], v[2]};
  }
  Tensor3 operator()(const Tensor3& t) const { return {{t(1, 1), t(0, 0), t(2, 2), t(0, 1), t(0, 2), t(1, 2)}}; }
};

Settings flow_among_rubble(Random& random) {
  Settings settings = random.flow();
  settings.walls = {{"rubble", random.rubble(settings.domain, random.real(0, 0.2))}};
  return settings;
}

}  // namespace

TEST_CASE("a periodic flow conserves mass and momentum to round-off", "[simulation]") {
  Random random(GENERATE(range(0, 20)));
  Settings settings = random.flow();
  settings.body_force = random.vector(1e-5, settings.domain.dimensions);
  const int steps = random.integer(50, 150);
  const auto cells = static_cast<double>(settings.domain.box().size());
  const CellState before = total(fields_after(settings, 0));
  const CellState after = total(fields_after(settings, steps));
  CHECK(std::abs(after.pressure - before.pressure) < 1e-16 * cells);
  CHECK(norm(after.velocity - before.velocity - steps * cells * settings.body_force) < 1e-15 * cells);
}

TEST_CASE("walls of any shape conserve mass to round-off", "[simulation]") {
  Random random(GENERATE(range(0, 20)));
  Settings settings = flow_among_rubble(random);
  settings.domain.periodic = {random.coin(), random.coin(), random.coin()};
  const Fields fields = fields_after(settings, random.integer(50, 150));
  CHECK(std::abs(total(fields).pressure) < 1e-16 * static_cast<double>(fields.cells.size()));
}

TEST_CASE("a shift across periodic faces shifts the solution", "[simulation]") {
  Random random(GENERATE(range(0, 20)));
  const Settings settings = flow_among_rubble(random);
  const Domain& domain = settings.domain;
  const Cell shift{random.integer(1, 9), random.integer(1, 9), random.integer(1, 9)};
  const auto place = [&](const Vec3& p) { return domain.center(domain.wrap(detail::convert<int, 3>(p) + shift)); };
  const int steps = random.integer(20, 60);
  const Fields original = fields_after(settings, steps);
  const Fields shifted = fields_after(transformed(settings, place, [](const auto& value) { return value; }), steps);
  CHECK(worst_cell(shifted, [&](const Cell& cell, const CellState& state) {
          return distance(state, original[domain.wrap(cell + shift)]);
        }) == 0);
}

TEST_CASE("no axis is special", "[simulation]") {
  Random random(GENERATE(range(0, 20)));
  Settings settings = flow_among_rubble(random);
  settings.domain.periodic = {random.coin(), random.coin(), random.coin()};
  const SwapXY swap;
  Settings swapped = transformed(settings, swap, swap);
  swapped.domain.cells = swap(settings.domain.cells);
  swapped.domain.periodic = swap(settings.domain.periodic);
  const Fields original = fields_after(settings, 41);
  CHECK(worst_cell(fields_after(swapped, 41), [&](const Cell& cell, const CellState& state) {
          return distance({swap(state.velocity), state.pressure, swap(state.stress)}, original[swap(cell)]);
        }) < 1e-15);
}

TEST_CASE("cutting a run into calls, and looking at it, change nothing", "[simulation]") {
  Random random(GENERATE(range(0, 10)));
  const Settings settings = flow_among_rubble(random);
  Simulation simulation(settings);
  while (simulation.step() < 150) {
    simulation.advance(random.integer(0, 7));
    simulation.check_health();
    simulation.fields();
  }
  CHECK(distance(simulation.fields(), fields_after(settings, simulation.step())) == 0);
}

TEST_CASE("single precision follows double", "[simulation]") {
  Random random(GENERATE(range(0, 10)));
  Settings settings = flow_among_rubble(random);
  settings.scheme.stress_interval = 3;
  const Fields exact = fields_after(settings, 100);
  settings.scheme.precision = Precision::single_precision;
  const double error = distance(fields_after(settings, 100), exact);
  CHECK(error > 0);
  CHECK(error < 1e-7);
}

TEST_CASE("a run starts from the fields that it was given, under any force", "[simulation]") {
  Random random(GENERATE(range(0, 5)));
  Settings settings = random.flow();
  settings.fluid.modes.resize(1);
  settings.force_field = random.waves(settings.domain, 1e-3);
  CHECK(worst_cell(fields_after(settings, 0), [&](const Cell& cell, const CellState& state) {
          const Vec3 p = settings.domain.center(cell);
          return distance(state, {settings.initial_velocity(p), 0, settings.fluid.modes[0].initial_stress(p)});
        }) < 1e-16);
}
