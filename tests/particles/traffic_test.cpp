// Particles that enter and leave, and domains that follow one.
#include <fmt/format.h>

#include "support/cases.hpp"
#include "support/flows.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;
using detail::pi;

namespace {

/// Between two plates or in a square, from a developed start at a mean speed of 0.01.
Settings duct(int dimensions, int length, int width, double wi) {
  Settings settings;
  settings.domain = {dimensions, {length, width, dimensions == 3 ? width : 1}, {false, false, false}};
  settings.fluid = {0.1, {}, false};
  if (wi > 0) settings.fluid = {0.05, {{0.05, wi * width / 0.01, Model::giesekus(0.1)}}, false};
  settings.openings = {{{"in", Face::x_min, 0.01 * std::pow(width, dimensions - 1), {}, {}, ramp(3000)}}, {{"out"}}};
  return settings;
}

Index count_left(const std::vector<ParticleState>& particles) {
  return std::count_if(particles.begin(), particles.end(), [](const ParticleState& one) { return one.has_left(); });
}

void check_undisturbed(Settings settings, Index steps) {
  const int dimensions = settings.domain.dimensions;
  Simulation empty(settings);
  settings.feeds = {{"in", Particle::sphere({}, 3), 0, 0.03, 0.1}};
  const double flow_rate = *settings.openings.inlets[0].flow_rate;
  Simulation simulation(settings);
  double worst = 0;
  while (simulation.step() < steps) {
    simulation.advance(7);
    empty.advance(7);
    worst = worse(worst, std::abs(simulation.flow_rates().outlets[0] - empty.flow_rates().outlets[0]) / flow_rate);
  }
  CHECK(worst < 0.01);
  const std::vector<ParticleState> particles = simulation.particles();
  double volume = 0;
  for (const ParticleState& particle : particles) {
    volume += detail::volume_of(3 * particle.size, dimensions);
    CHECK(particle.smallest_gap > 0);
    if (particle.has_left())
      CHECK(std::abs(particle.position[0] - (settings.domain.cells[0] - 3 * particle.size - 2)) < 0.3);
  }
  CHECK(std::abs(volume - 0.03 * flow_rate * static_cast<double>(steps - 1500)) < detail::volume_of(3.3, dimensions));
  CHECK(count_left(particles) >= 2);
  CHECK(simulation.positivity_repairs() == 0);
}

/// From the first third of a run to its end.
Vec3 way_of_first(const Settings& settings, Index steps) {
  Simulation simulation(settings);
  simulation.advance(steps / 3);
  const Vec3 start = simulation.particles().front().position;
  simulation.advance(steps - steps / 3);
  return simulation.particles().front().position - start;
}

}  // namespace

TEST_CASE("discs pass through a channel at the given fraction, and leave its flow rate alone",
          "[particles][validation]") {
  check_undisturbed(duct(2, 80, 32, GENERATE(0.0, 0.3)), 20000);
}

TEST_CASE("so do spheres through a square duct", "[.long]") {
  check_undisturbed(duct(3, 60, 24, GENERATE(0.0, 0.3)), 10000);
}

TEST_CASE("particles enter at their rate, where the flow is, and as their seed says", "[particles]") {
  Settings settings = duct(2, 14, 200, 0);
  settings.openings.inlets[0] = {"in", Face::x_min, {}, [](const Vec3& p) {
                                   return Vec3{p[1] < 100 ? 0.02 : 0.06, 0, 0};
                                 }};
  settings.domain.periodic[1] = true;
  settings.feeds = {{"in", Particle::ellipsoid({}, {2.5, 2, 0}), 0.04}};
  const auto after = [&](Index steps) {
    Simulation simulation(settings);
    simulation.advance(steps);
    return simulation.particles();
  };
  const std::vector<ParticleState> particles = after(5000);
  CHECK(std::abs(static_cast<double>(particles.size()) - 200) <= 2);
  const auto is_in_fast_half = [](const ParticleState& one) { return one.position[1] > 100 && one.position[1] < 200; };
  CHECK(std::abs(std::count_if(particles.begin(), particles.end(), is_in_fast_half) - 150) < 3 * 6.1);
  CHECK(after(100).front().position == after(100).front().position);
  const Vec3 first = after(100).front().position;
  settings.feeds[0].seed = 2;
  CHECK(after(100).front().position != first);

  settings.feeds[0].rate = 2;
  CHECK_THROWS_WITH(after(500), mentions("more are waiting"));
  settings.feeds[0].volume_fraction = 0.1;
  CHECK_THROWS_WITH(after(0), mentions("and not both"));
  settings.feeds[0] = {"out", Particle::sphere({}, 3), 0.01};
  CHECK_THROWS_WITH(after(0), mentions("no inlet has that name"));
  settings = duct(2, 40, 7, 0);
  settings.feeds = {{"in", Particle::sphere({}, 3), 0.01}};
  CHECK_THROWS_WITH(after(0), mentions("find no room"));
}

TEST_CASE("a disc migrates in a domain that follows it as in a long channel", "[particles][validation]") {
  const bool has_cut_walls = GENERATE(false, true);
  const auto channel_of = [&](int length) {
    Settings settings = duct(2, length, 24, 0.25);
    settings.fluid.modes[0].model = {};
    if (has_cut_walls) settings.walls = {{"walls", ~Shape::box({-1e9, 0.3, -1}, {1e9, 23.6, 1})}};
    settings.particles = {Particle::sphere({45, 7, 0}, 4)};
    return settings;
  };
  Settings window = channel_of(100);
  window.following = Following{};
  const Vec3 expected = way_of_first(channel_of(330), 18000);
  const Vec3 found = way_of_first(window, 18000);
  CHECK(expected[0] > 100);
  CHECK(std::abs(expected[1]) > 0.3);
  for (int axis = 0; axis < 2; ++axis) CHECK(found[axis] == within(0.02, expected[axis]));
}

TEST_CASE("a disc settles in a domain that follows it as in a long box", "[particles][validation]") {
  const bool is_open_sideways = GENERATE(false, true);
  const auto box_of = [&](int length) {
    Settings settings;
    settings.domain = {2, {32, length, 1}, {is_open_sideways, false, true}};
    settings.fluid = {0.25, {{0.25, 400, Model::fene_p(100)}}, false};
    settings.particles = {Particle::sphere({14, length - 70.0, 0}, 4)};
    settings.particles[0].force = {0, -0.12, 0};
    return settings;
  };
  Settings window = box_of(120);
  window.following = Following{0, {false, true, false}};
  const double expected = way_of_first(box_of(380), 15000)[1];
  CHECK(expected < -60);
  CHECK(way_of_first(window, 15000)[1] == within(0.02, expected));

  window.walls = {{"bump", Shape::sphere({0, 20, 0}, 3)}};
  CHECK_THROWS_WITH(Simulation(window), mentions("run straight"));
}

TEST_CASE("a case says where and when each particle left, also when it is resumed", "[cli]") {
  const CaseFile file(R"toml(
    domain = {cells = [40, 40]}
    fluid = {solvent_viscosity = 0.1}
    inlets = [{name = "in", face = "x_min", flow_rate = "1.2 * ramp(t, 200)"}]
    output = {series_every = 400}
    [[outlets]]
    name = "low"
    face = "x_max"
    region = {type = "box", lower = [0, 0], upper = [99, 20]}
    [[outlets]]
    name = "high"
    face = "x_max"
    region = {type = "box", lower = [0, 20], upper = [99, 40]}
    [[particles]]
    name = "first"
    radius = 3
    position = [25, 27]
    [[particles]]
    name = "beads"
    radius = 2.5
    inlet = "in"
    rate = 0.004
    region = {type = "box", lower = [0, 10], upper = [99, 17]}
  )toml");
  const auto results = file.results("--steps 3000");
  CHECK(results.at("first.left_by_high") == 1);
  CHECK(results.at("first.count") == 0);
  CHECK(results.at("beads.count") + results.at("beads.left") == 12);
  CHECK(results.at("beads.left_by_low") == results.at("beads.left"));
  const auto rows = file.workspace.csv("out/trajectories.csv");
  double departures = 0;
  for (std::size_t i = 0; i < rows.at("step").size(); ++i) {
    if (rows.at("outlet")[i] == 0) continue;
    ++departures;
    CHECK(rows.at("outlet")[i] == (rows.at("particle")[i] == 0 ? 2 : 1));
    CHECK(rows.at("x")[i] > 34.8);
  }
  CHECK(departures == 1 + results.at("beads.left"));
  CHECK(departures > 5);

  REQUIRE(file.run("--steps 2000 --output parts").status == 0);
  REQUIRE(file.workspace.run("viscolb resume parts --steps 3000").status == 0);
  CHECK(file.workspace.text("parts/trajectories.csv") == file.workspace.text("out/trajectories.csv"));
  CHECK_THAT(file.refusal("--set particles.1.inlet=side"), mentions("particles.1.inlet"));
  CHECK_THAT(file.refusal("--set domain.follow=beads"), mentions("domain.follow"));
}
