#include <fmt/format.h>

#include <viscolb/study.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// Every kind of driving that a control can act on, but for a held flow rate.
const std::string driven_channel = R"toml(
domain = { cells = [24, 12] }
fluid = { solvent_viscosity = 0.3, modes = [{ viscosity = 0.2, relaxation_time = 200, model = "giesekus", mobility = 0.2 }] }
walls = [{ name = "lid", shape = { type = "plane", point = [0, 12], normal = [0, -1] }, velocity = [0.002, 0] }]
inlets = [{ name = "pump", face = "x_min", flow_rate = 0.02 }]
outlets = [{ name = "drain", face = "x_max", pressure = 1e-4 }]
force = { density = [1e-6, 0] }
particles = [{ name = "bead", position = [9, 6], radius = 2.5 }]
lines = [{ name = "across", from = [20, 0], to = [20, 12] }]
stop = { steps = 300 }
output = { series_every = 40, average = ["velocity", "vorticity"], average_from = 30, average_every = 25 }
)toml";

Case channel(std::vector<std::string> set = {}) { return {"channel.toml", std::move(set), driven_channel}; }

bool have_same_fields(const Study& a, const Study& b) {
  const std::vector<std::string> names = a.field_names();
  return names == b.field_names() && std::all_of(names.begin(), names.end(), [&](const std::string& name) {
           return a.field(name).values == b.field(name).values;
         });
}

}  // namespace

TEST_CASE("a study gives the program's bits, however it is advanced and read", "[study][cli]") {
  const Workspace workspace;
  workspace.write("channel.toml", driven_channel);
  const JsonLeaves summary = workspace.simulate("run channel.toml");

  Study study({workspace.path("channel.toml")});
  for (const Index steps : {1, 0, 38, 1, 117}) {
    study.advance(steps);
    study.results();
  }
  CHECK_FALSE(study.has_ended());
  study.run();
  CHECK(study.results() == results_of(summary));
  const auto require_same = [&](const Study::Table& table, const std::string& file) {
    const auto columns = workspace.csv(file);
    REQUIRE(columns.size() == table.columns.size());
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
      std::vector<double> column;
      column.reserve(table.rows.size());
      for (const std::vector<double>& row : table.rows) column.push_back(row[c]);
      CHECK(column == columns.at(table.columns[c]));
    }
  };
  require_same(study.series(), "out/series.csv");
  require_same(study.trajectories(), "out/trajectories.csv");
  require_same(study.lines().at("across"), "out/line_across.csv");
  CHECK(study.particles().rows.front() == study.trajectories().rows.back());

  study.advance(100);
  CHECK(study.series().rows.back().front() == 400);
}

TEST_CASE("a study and the program take up each other's checkpoints, with controls and averages", "[study][cli]") {
  const Workspace workspace;
  const Case input = channel({"controls.pump=1", "controls.lid=0.5"});
  Study whole(input);
  whole.advance(70);
  whole.set_control("pump", 0.25);
  whole.advance(31);
  whole.set_control("lid", -1);
  whole.save(workspace.path("out"));
  whole.run();

  REQUIRE(workspace.run("viscolb resume out --steps 207").status == 0);
  StudyOptions options;
  options.steps = 300;
  Study resumed = Study::resume(workspace.path("out"), options);
  CHECK(resumed.simulation().step() == 207);
  CHECK(resumed.controls() == whole.controls());
  resumed.run();
  CHECK(have_same_fields(resumed, whole));
  CHECK(resumed.series().rows.front() == whole.series().rows[3]);
  CHECK(resumed.series().rows.back() == whole.series().rows.back());
  resumed.advance(20);
  CHECK_FALSE(workspace.has("out/summary.json"));
  resumed.finish();

  workspace.simulate("couette --steps 5");
  CHECK_THROWS_WITH(resumed.advance(1), mentions("used by another run"));
  CHECK_THROWS_WITH(Study::resume(workspace.path("out")), mentions("couette, which takes the viscolb program"));
}

TEST_CASE("saving replaces a study's own checkpoint, and another run only if asked", "[study]") {
  const Workspace workspace;
  StudyOptions options;
  options.output = workspace.path("running");
  Study running(channel({}), options);
  Study study(channel({}));
  study.save(workspace.path("out"));
  study.advance(7);
  study.save(workspace.path("out"));
  running.advance(3);
  CHECK_THROWS_WITH(running.save(workspace.path("out")), mentions("holds another run"));
  CHECK(Study::resume(workspace.path("out")).simulation().step() == 7);
  CHECK_THROWS_WITH(study.save(workspace.path("running"), true), mentions("another run is writing"));

  running.save(workspace.path("running"));
  running.save(workspace.path("out"), true);
  CHECK_FALSE(workspace.has("out/series.csv"));
  CHECK_THROWS_WITH(study.save(workspace.path("out")), mentions("holds another run"));
  CHECK(Study::resume(workspace.path("out")).simulation().step() == 3);
}

TEST_CASE("a control does what the same modulation in the case does", "[study]") {
  const auto [name, table] = GENERATE(Catch::Generators::table<std::string, std::string>(
      {{"lid", "walls.lid"}, {"pump", "inlets.pump"}, {"drain", "outlets.drain"}, {"force", "force"}}));
  Study steered(channel({"controls." + name + "=1", "scheme.stress_interval=5"}));
  Study modulated(channel({table + ".modulation=\"t > 100 ? 0.5 : 1\"", "scheme.stress_interval=5"}));
  Study plain(channel({"scheme.stress_interval=5"}));
  for (Study* study : {&steered, &modulated, &plain}) study->advance(100);
  steered.set_control(name, 0.5);
  for (Study* study : {&steered, &modulated, &plain}) study->run();
  const auto pressure = [](Study& study) { return study.results().at("pump.pressure"); };
  INFO(name);
  // The force on a polymer is set for a whole interval ahead, which a control cannot know of.
  CHECK(std::abs(pressure(steered) - pressure(modulated)) < 0.01 * std::abs(pressure(plain) - pressure(modulated)));
}

TEST_CASE("a run that is steered is not steady until it has settled again", "[study]") {
  Study study({"shear.toml", {}, R"toml(
    domain = { cells = [4, 8], periodic = ["x"] }
    fluid = { solvent_viscosity = 0.5 }
    walls = [{ name = "lid", shape = { type = "plane", point = [0, 8], normal = [0, -1] }, velocity = [0.01, 0] }]
    controls = { lid = 1 })toml"});
  study.run();
  study.set_control("lid", 3);
  CHECK_FALSE(study.has_ended());
  study.run();
  CHECK(study.results().at("mean_velocity_x") == within(1e-5, 0.015));
  CHECK_THROWS_WITH(study.set_control("lid", NAN), mentions("finite"));
  CHECK_THROWS_WITH(study.set_control("lit", 1), mentions("no control 'lit'"));
}

TEST_CASE("a study refuses what it cannot do, in the program's words", "[study]") {
  CHECK_THROWS_WITH(Study(channel({"controls.bead=1"})), mentions("This case has drain, force, lid, pump"));
  CHECK_THROWS_WITH(Study(channel({"fluid.viscosity=1"})), mentions("unknown key 'fluid.viscosity'"));
  CHECK_THROWS_WITH(Study(channel({"output.average=cell_map"})), mentions("output.average must be one of"));
  CHECK_THROWS_WITH(Study(channel({"output.average="})), mentions("needs output.average"));
  CHECK_THROWS_WITH(Study(channel({"fluid.modes=", "output.fields=conformation_trace"})), mentions("needs a polymer"));
  Study study(channel());
  CHECK_THROWS_WITH(study.field("speed"), mentions("no field 'speed'"));
  CHECK_THROWS_WITH(study.field("average_velocity"), mentions("the first is at step 55"));
  CHECK_THAT(study.summary_json(), mentions("no averages yet"));
  CHECK_THROWS_AS(study.advance(-1), InputError);
}
