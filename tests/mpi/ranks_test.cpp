// Run on any number of ranks. Each flow is compared with the same on one.
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <viscolb/core/detail/collective.hpp>

#include "support/all_ranks.hpp"
#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/program.hpp"
#include "support/random.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

const Communicator& ranks() { return AllRanks::get(); }

/// Along one axis, along as many as there can be, and as the library would.
std::vector<Cell> decompositions(const Domain& domain) {
  const int size = ranks().size();
  if (domain.is_sheared()) return {{1, size, 1}, {}, {1, domain.dimensions == 3 ? 1 : size, 0}};
  std::vector<Cell> all{{size, 1, 1}, {}};
  if (size % 4 == 0) all.push_back(size == 8 && domain.dimensions == 3 ? Cell{2, 2, 2} : Cell{size / 2, 2, 1});
  if (size < 4 && 2 * size <= domain.cells[1]) all.push_back({1, size, 1});
  return all;
}

Simulation split(Settings settings, const Cell& decomposition) {
  settings.scheme.decomposition = decomposition;
  return Simulation(settings, ranks());
}

/// The first rank runs it, and gives the others its fields.
struct Alone {
  Fields fields;
  std::vector<ParticleState> particles;
  std::vector<Load> forces;
  std::vector<Totals> totals;

  Alone(const Settings& settings, Index steps) : fields{settings.domain.box(), {}} {
    if (ranks().rank() == 0) {
      Simulation simulation(settings);
      simulation.advance(steps);
      fields = simulation.fields();
      particles = simulation.particles();
      forces = simulation.wall_forces();
      totals = {simulation.totals()};
    }
    fields.cells = detail::gather(ranks(), fields.cells);
    particles = detail::gather(ranks(), particles);
    forces = detail::gather(ranks(), forces);
    totals = detail::gather(ranks(), totals);
  }

  void check(const Simulation& simulation) const {
    constexpr double tolerance = 1e-10;
    const Fields found = simulation.fields();
    if (particles.empty()) CHECK(are_identical(found, fields));
    CHECK(distance(found, fields) < tolerance);
    CHECK(worst_cell(found,
                     [&](const Cell& cell, const CellState& state) { return state.owner - fields[cell].owner; }) == 0);
    CHECK(distance(simulation.particles(), particles) < tolerance);
    CHECK(distance(simulation.wall_forces(), forces) < tolerance);
    CHECK(norm(simulation.totals().momentum - totals.front().momentum) < tolerance);
  }
};

void check_agrees(const Settings& settings, Index steps) {
  const Alone alone(settings, steps);
  for (const Cell& decomposition : decompositions(settings.domain)) {
    INFO("ranks " << decomposition[0] << " x " << decomposition[1] << " x " << decomposition[2]);
    Simulation simulation = split(settings, decomposition);
    simulation.advance(steps);
    alone.check(simulation);
  }
}

Settings elastic_box(const Cell& cells) {
  Settings settings;
  settings.domain.cells = cells;
  settings.fluid = {0.3, {{0.3, 150}}, true};
  settings.counterforce = true;
  return settings;
}

}  // namespace

TEST_CASE("fields are identical on any ranks") {
  const int dimensions = GENERATE(2, 3);
  check_agrees(open_scene(dimensions), 131);
  check_agrees(porous_scene(dimensions), 70);
}

TEST_CASE("random flows are identical on any ranks") { check_agrees(random_scene(GENERATE(range(0, 6))), 41); }

TEST_CASE("a wall may lie exactly on a cut, and fill a whole subdomain") {
  Settings settings = elastic_box({24, 12, 4});
  const double cut = ranks().size() == 3 ? 8 : 12;
  settings.walls = {{"slab", Shape::box({0, -9, -9}, {cut, 99, 99}), uniform({0, 0.01, 0.02})},
                    {"ledge", Shape::box({0, 0, 2}, {20, 6, 4})}};
  check_agrees(settings, 60);
}

TEST_CASE("a particle may be centred on a cut, and on the corner of eight subdomains") {
  Settings settings = elastic_box({24, 16, 16});
  settings.particles = {Particle::sphere({ranks().size() == 3 ? 8.0 : 12.0, 8, 8}, 4),
                        Particle::sphere({0, 0, 0}, 2.5)};
  settings.particles[0].force = {0.5, -0.4, 0.3};
  settings.particles[0].torque = {0, 0.5, 1};
  check_agrees(settings, 90);
}

TEST_CASE("a pair lubricates across the periodic face") {
  Settings settings = elastic_box({36, 16, 16});
  settings.particles = {Particle::sphere({3.1, 8, 8}, 3), Particle::sphere({32.9, 8.4, 8}, 3)};
  settings.particles[0].force = {-0.5, 0, 0};
  settings.particles[1].force = {0.5, 0.1, 0};
  check_agrees(settings, 60);
  CHECK(Alone(settings, 60).particles[0].force.contact[0] > 0.1);
}

TEST_CASE("particles that touch each other and walls agree on any ranks") {
  check_agrees(crowded_scene(GENERATE(2, 3)), 100);
}

TEST_CASE("ellipsoids agree on any ranks") { check_agrees(ellipsoid_scene(GENERATE(2, 3)), 100); }

TEST_CASE("sheared domains agree on any ranks") {
  Settings settings = sheared_scene(GENERATE(2, 3));
  check_agrees(settings, 150);
  settings.particles.clear();
  settings.initial_velocity = Random(1).waves(settings.domain, 0.01);
  check_agrees(settings, 40);
}

TEST_CASE("particles enter, leave and are followed alike on any ranks") {
  const int dimensions = GENERATE(2, 3);
  check_agrees(traffic_scene(dimensions), 120);
  check_agrees(following_scene(dimensions), 80);
}

TEST_CASE("real fluids agree on any ranks") {
  const bool thins = GENERATE(false, true);
  check_agrees(with_real_fluid(open_scene(thins ? 2 : 3), thins), 41);
  check_agrees(with_real_fluid(crowded_scene(2), thins), 100);
}

TEST_CASE("a particle passes from rank to rank, and most know nothing of it") {
  Settings settings;
  settings.domain = {2, {160, 16, 1}};
  settings.fluid = {0.2, {{0.1, 100}}, true};
  settings.initial_velocity = uniform({0.1, 0.01, 0});
  settings.particles = {Particle::sphere({150, 5, 0}, 3), Particle::sphere({70, 9, 0}, 2.5),
                        Particle::sphere({75.7, 9, 0}, 3)};
  for (Particle& particle : settings.particles) particle.velocity = {0.1, 0.01, 0};
  settings.particles[1].force = {0.01, 0, 0};
  const Alone alone(settings, 400);
  Simulation simulation = split(settings, {ranks().size(), 1, 1});
  simulation.advance(400);
  alone.check(simulation);
  CHECK(alone.particles[0].position[0] > 185);
}

TEST_CASE("a checkpoint from any ranks resumes on any others") {
  const Settings settings = GENERATE(open_scene(3), porous_scene(2), crowded_scene(2));
  const Workspace workspace;
  const std::filesystem::path path = detail::gather_bytes(ranks(), workspace.path("state.h5").string()).front();
  const std::vector<Cell> ways = decompositions(settings.domain);

  Simulation unbroken = split(settings, ways.front());
  unbroken.advance(33);
  unbroken.save(path);
  Simulation same = split(settings, ways.front());
  same.restore(path);
  same.advance(40);
  unbroken.advance(40);
  CHECK(are_identical(same.fields(), unbroken.fields()));

  Simulation other = split(settings, ways.back());
  other.restore(path);
  other.advance(20);
  other.save(path);
  if (ranks().rank() == 0) {
    Simulation alone(settings);
    alone.restore(path);
    alone.advance(11);
    alone.save(path);
  }
  Simulation last = split(settings, {});
  last.restore(path);
  last.advance(30);
  Alone(settings, 94).check(last);
}

TEST_CASE("an error on one rank is thrown on all") {
  Settings settings = shear_cell(2, 1, 8, {});
  settings.domain.cells[0] = 32;
  settings.scheme.decomposition = {ranks().size(), 1, 1};
  Wall& wall = settings.walls.front();
  SECTION("in the set-up") {
    wall.velocity = [](const Vec3& p) { return Vec3{p[0] > 29 && p[0] < 31 ? 2.0 : 0.0, 0, 0}; };
    CHECK_THROWS_WITH(Simulation(settings, ranks()), mentions("speed of wall 'top'"));
  }
  SECTION("in a step") {
    wall.velocity = {};
    wall.unsteady_velocity = [](const Vec3& p, double time) {
      return Vec3{p[0] > 29 && p[0] < 31 && time > 9 ? 2.0 : 0.0, 0, 0};
    };
    CHECK_THROWS_AS(Simulation(settings, ranks()).advance(20), InputError);
  }
  SECTION("of any type, from any of the user's functions") {
    const bool is_last = ranks().rank() == ranks().size() - 1;
    const Signal failing = [=](double time) {
      return is_last && time > 9 ? throw std::out_of_range("no such row") : 1.0;
    };
    wall.velocity = uniform({0.01, 0, 0});
    switch (GENERATE(0, 1, 2, 3)) {
      case 0: wall.modulation = failing; break;
      case 1:
        settings.unsteady_force = [=](const Vec3& /*point*/, double time) { return Vec3{1e-6 * failing(time), 0, 0}; };
        break;
      case 2: settings.held_flow_rate = {0, 0.01, failing}; break;
      default: settings.body_force = {1e-6, 0, 0}, settings.force_modulation = failing;
    }
    CHECK_THROWS_WITH(Simulation(settings, ranks()).advance(20), "no such row");
    if (is_last) CHECK_THROWS_AS(Simulation(settings, ranks()).advance(20), std::out_of_range);
    if (!is_last) CHECK_THROWS_AS(Simulation(settings, ranks()).advance(20), Error);
  }
  SECTION("a divergence") {
    settings.initial_velocity = [](const Vec3& p) { return Vec3{p[0] > 31 && p[1] > 7 ? 3.0 : 0.0, 0, 0}; };
    CHECK_THROWS_WITH(Simulation(settings, ranks()).check_health(), mentions("cell (31, 7, 0)"));
  }
  SECTION("too many ranks") {
    settings.domain.cells = {3, 3, 1};
    settings.scheme.decomposition = {};
    CHECK_THROWS_WITH(Simulation(settings, ranks()), mentions("too many"));
  }
}

TEST_CASE("a limit on the address space holds for each rank, and not for their sum") {
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlimit limit{static_cast<rlim_t>(pages * static_cast<double>(sysconf(_SC_PAGESIZE)) + 2e8), before.rlim_max};
  Settings settings;
  // Each rank needs 0.14 GB, and then twice that.
  settings.domain.cells = {90, 90, 90 * ranks().size()};
  setrlimit(RLIMIT_AS, &limit);
  // The ranks of the emulated backend share one device.
  if (backend() != "emulated") CHECK_NOTHROW(validate(settings, 0, ranks()));
  if (backend() == "emulated") CHECK_THROWS_AS(validate(settings, 0, ranks()), InputError);
  settings.domain.cells[0] *= 2;
  CHECK_THROWS_WITH(validate(settings, 0, ranks()), mentions("GB are available"));
  setrlimit(RLIMIT_AS, &before);
}

TEST_CASE("only the populations that cross a cut are sent, and memory is shared out") {
  Settings settings;
  settings.domain.cells = {16, 16, 96};
  Simulation simulation = split(settings, {1, 1, ranks().size()});
  ranks().ranks()->bytes_sent = 0;
  simulation.advance(2);
  constexpr std::size_t steps = 2;
  CHECK(ranks().ranks()->bytes_sent == steps * 2 * 16 * 16 * 5 * sizeof(double));
  CHECK(simulation.subdomain().size() * ranks().size() == settings.domain.box().size());
  // Four planes of halo, and the messages, come on top.
  const auto whole = static_cast<double>(Simulation(settings).memory_bytes());
  CHECK(static_cast<double>(simulation.memory_bytes()) < whole * (1.0 / ranks().size() + 0.07));
}
