#include <viscolb/simulation/detail/checkpoint/checkpoint_format.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/program.hpp"
#include "support/random.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

void check_identical(const Simulation& a, const Simulation& b) {
  CHECK(a.step() == b.step());
  CHECK(are_identical(a.fields(), b.fields()));
  CHECK(distance(a.particles(), b.particles()) == 0);
  CHECK(distance(a.wall_forces(), b.wall_forces()) == 0);
  CHECK(a.flow_rates().outlets == b.flow_rates().outlets);
  if (a.settings().domain.is_sheared()) CHECK(a.bulk_stress().total().components == b.bulk_stress().total().components);
}

/// Each leg is run by a new simulation. The legs of one step stop at both parities and at every phase of an interval.
void check_resumes(const Settings& settings) {
  const Workspace workspace;
  Simulation unbroken(settings);
  unbroken.save(workspace.path("state.h5"));
  for (const Index leg : {1, 60, 1, 1, 1, 1, 1, 1, 1, 70}) {
    INFO("from step " << unbroken.step());
    Simulation resumed(settings);
    resumed.restore(workspace.path("state.h5"));
    check_identical(resumed, unbroken);
    resumed.advance(leg);
    unbroken.advance(leg);
    check_identical(resumed, unbroken);
    resumed.save(workspace.path("state.h5"));
  }
}

}  // namespace

TEST_CASE("a resumed run is the unbroken one, bit for bit", "[checkpoint][slow]") {
  const int dimensions = GENERATE(2, 3);
  SECTION("with openings") { check_resumes(open_scene(dimensions)); }
  SECTION("in pores") { check_resumes(porous_scene(dimensions)); }
  SECTION("with particles") { check_resumes(crowded_scene(dimensions)); }
  SECTION("with ellipsoids") { check_resumes(ellipsoid_scene(dimensions)); }
  SECTION("sheared") { check_resumes(sheared_scene(dimensions)); }
  SECTION("as particles come and go") { check_resumes(traffic_scene(dimensions)); }
  SECTION("following one") { check_resumes(following_scene(dimensions)); }
  SECTION("with particles in a Newtonian fluid, in single precision") {
    Settings settings = crowded_scene(dimensions);
    settings.fluid.modes.clear();
    settings.scheme.precision = Precision::single_precision;
    check_resumes(settings);
  }
}

TEST_CASE("real fluids resume bit for bit", "[checkpoint]") {
  Settings settings = with_real_fluid(GENERATE(open_scene(2), crowded_scene(2)), GENERATE(false, true));
  check_resumes(settings);
  if (settings.openings.inlets.empty()) return;
  settings.openings.inlets[0].stress.assign(3, [](const Vec3& /*position*/) { return Tensor3{}; });
  check_resumes(settings);
}

TEST_CASE("a checkpoint opens with another added viscosity than it was saved with", "[checkpoint]") {
  const Workspace workspace;
  Settings settings = open_scene(2);
  const auto [before, after] = GENERATE(table<double, double>({{0, 0.02}, {0.02, 0}, {0.02, 0.03}}));
  settings.scheme.added_viscosity = {before, 5};
  Simulation first(settings);
  first.advance(200);
  first.save(workspace.path("state.h5"));
  settings.scheme.added_viscosity = {after, 5};
  Simulation second(settings);
  second.restore(workspace.path("state.h5"));
  CHECK(second.totals().stress.components == first.totals().stress.components);
  first.advance(50);
  second.advance(50);
  CHECK(second.totals().stress(0, 0) == within(0.01, first.totals().stress(0, 0)));
}

TEST_CASE("random flows resume bit for bit", "[checkpoint]") { check_resumes(random_scene(GENERATE(range(0, 8)))); }

TEST_CASE("no damage to a checkpoint goes unnoticed", "[checkpoint]") {
  const Workspace workspace;
  const Settings settings = open_scene(2);
  const Attachments attachments{{"notes/β", std::string("a\0b", 3)}, {"nothing", ""}};
  Simulation original(settings);
  original.advance(31);
  original.save(workspace.path("whole.h5"), attachments);
  REQUIRE(read_attachments(workspace.path("whole.h5")) == attachments);
  const std::string whole = workspace.text("whole.h5");
  Simulation simulation(settings);
  const auto restore = [&](const std::string& bytes) {
    workspace.write("damaged.h5", bytes);
    const Attachments found = read_attachments(workspace.path("damaged.h5"));
    CHECK(found == attachments);
    simulation.restore(workspace.path("damaged.h5"));
  };

  for (const std::size_t length :
       {std::size_t{0}, std::size_t{5}, std::size_t{30}, whole.size() / 2, whole.size() - 1}) {
    CHECK_THROWS_WITH(restore(whole.substr(0, length)), mentions("is truncated"));
  }
  CHECK_THROWS_WITH(restore("some text"), mentions("not an HDF5 file"));
  CHECK_THROWS_WITH(restore(whole.substr(0, 9000) + std::string(whole.size() - 9000, '\0')), mentions("is corrupted"));

  Random random(1);
  int noticed = 0;
  for (int trial = 0; trial < 60; ++trial) {
    std::string bytes = whole;
    char& byte = bytes[random.integer(0, static_cast<int>(whole.size()) / (trial % 2 == 0 ? 1 : 20) - 1)];
    byte = static_cast<char>(byte ^ 1 << random.integer(0, 6));
    try {
      restore(bytes);
      // The bit was in one of the gaps of the file.
      check_identical(simulation, original);
    } catch (const FileError& error) {
      CHECK_THAT(error.what(), mentions("is corrupted"));
      ++noticed;
    }
  }
  CHECK(noticed > 30);
}

TEST_CASE("a checkpoint of a newer format is named as that", "[checkpoint]") {
  const Workspace workspace;
  detail::Hdf5File file(workspace.path("newer.h5"), detail::Hdf5File::Mode::create);
  file.write_attribute(detail::stored::version_name, detail::stored::version + 1);
  file.close();
  CHECK_THROWS_WITH(Simulation(open_scene(2)).restore(workspace.path("newer.h5")), mentions("newer format"));
}

TEST_CASE("a checkpoint of another run is refused", "[checkpoint]") {
  const Workspace workspace;
  Settings settings = crowded_scene(2);
  Simulation(settings).save(workspace.path("state.h5"));
  const auto refusal = [&](const std::string& cause) {
    CHECK_THROWS_WITH(Simulation(settings).restore(workspace.path("state.h5")), mentions(cause));
    settings = crowded_scene(2);
  };
  ++settings.domain.cells[0];
  refusal("36 × 24 × 1 cells");
  settings.particles.pop_back();
  refusal("particles");
  settings.fluid.modes.clear();
  refusal("modes");
  settings.walls.push_back({"pin", Shape::sphere({18, 2, 0}, 1)});
  refusal("walls differ");
}

TEST_CASE("a run that handed its stress over can go on with fitted surfaces", "[checkpoint]") {
  const Workspace workspace;
  Settings settings = crowded_scene(2);
  settings.scheme.wall_stress = WallStress::constant;
  Simulation first(settings);
  first.advance(30);
  first.save(workspace.path("state.h5"));
  Simulation second(crowded_scene(2));
  second.restore(workspace.path("state.h5"));
  CHECK(second.totals().stress.components == first.totals().stress.components);
  first.advance(10);
  second.advance(10);
  CHECK(second.totals().stress(0, 1) == within(0.05, first.totals().stress(0, 1)));
}

TEST_CASE("a steady flow seeds one of another fluid and speed", "[checkpoint]") {
  const Workspace workspace;
  Settings settings = shear_cell(2, 1, 12, {0.012, 0, 0});
  settings.fluid = {0.5, {{0.5, 200}}, false};
  Simulation first(settings);
  first.advance(6000);
  first.save(workspace.path("state.h5"));

  // Twice the speed and half the relaxation time leave Wi, and so the conformation, as they were.
  settings = shear_cell(2, 1, 12, {0.024, 0, 0});
  settings.fluid = {1, {{1, 100}}, false};
  Simulation second(settings);
  second.start_from(workspace.path("state.h5"), 2);
  CHECK(second.step() == 0);
  const CellState cell = second.fields()[{0, 5, 0}];
  CHECK(cell.velocity[0] == within(1e-9, 0.011));
  CHECK(cell.stress(0, 0) == within(1e-9, 2 * 100 * 0.002 * 0.002));
  second.advance(20);
  CHECK(second.fields()[{0, 5, 0}].velocity[0] == within(0.01, 0.011));
  CHECK_THROWS_AS(second.start_from(workspace.path("state.h5")), InputError);
}

TEST_CASE("a seeded run has the particles where they were left", "[checkpoint]") {
  const Workspace workspace;
  Settings settings = crowded_scene(2);
  Simulation first(settings);
  first.advance(301);
  first.save(workspace.path("state.h5"));

  settings.fluid.modes = {{0.1, 300}, {0.1, 100}};
  Simulation second(settings);
  second.start_from(workspace.path("state.h5"));
  CHECK(second.particles()[1].position == first.particles()[1].position);
  CHECK(second.totals().fluid_cells == first.totals().fluid_cells);
  first.advance(50);
  second.advance(50);
  CHECK(second.particles()[1].velocity[0] == within(0.1, first.particles()[1].velocity[0]));
}
