#include <fmt/format.h>

#include "support/catch.hpp"
#include "support/program.hpp"

using namespace viscolb::test;

namespace {

const std::string channel = R"(# µ and λ
[domain]
size = [24, 16]
periodic = ["x"]

[fluid]
solvent_viscosity = 0.5

[[fluid.modes]]
viscosity = 0.5
relaxation_time = 100

[force]
density = [1e-4, 0]

[[probes]]
name = "middle"
position = [3, 8]
)";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// Of text in ASCII.
std::string as_utf16(const std::string& text, bool big_endian) {
  std::string bytes = big_endian ? "\xfe\xff" : "\xff\xfe";
  for (const char letter : text) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

std::map<std::string, double> results_for(const std::string& text, const std::string& options = "--steps 30") {
  const Workspace workspace;
  workspace.write("my cases/déjà vu.toml", text);
  return results_of(workspace.simulate("run 'my cases/déjà vu.toml' " + options));
}

/// Its constants are a cell, a step and the density, so that it is one flow in any units.
const std::string scaled_case = R"toml(
[constants]
u = "dx / dt"
eta = "rho * dx * u"
p = "rho * u^2"
f = "p * dx^(d - 1)"
[fluid]
solvent_viscosity = "0.3 * eta"
inertia = true
modes = [{ model = "giesekus", mobility = 0.1, viscosity = "0.2 * eta", relaxation_time = "150 * dt", initial_stress = { xx = "1e-4 * p" } }]
[[walls]]
name = "post"
shape = { type = "sphere", center = ["20.5 * dx", "3.5 * dx" @Z], radius = "3 * dx" }
velocity = ["0.002 * u * sin(t / dt / 20 + y / dx)", 0 @0]
pivot = ["20 * dx", "3 * dx" @Z]
[[inlets]]
face = "x_min"
flow_rate = "0.01 * u * (14 * dx)^(d - 1)"
modulation = "ramp(t, 50 * dt)"
[[outlets]]
face = "x_max"
pressure = "1e-4 * p * cos(t / dt / 30)"
[force]
density = [0, "1e-6 * p / dx * x / dx" @0]
gravity = [0, "-1e-5 * u / dt" @0]
[[particles]]
name = "bead"
position = ["8 * dx", "9 * dx" @Z]
radius = "2.5 * dx"
density = "2 * rho"
force = ["0.003 * f", 0 @0]
velocity = ["0.001 * u", 0 @0]
slip = { b1 = "0.002 * u" }
[[probes]]
name = "probe"
position = ["15.2 * dx", "10.1 * dx" @Z]
[stop]
time = "120 * dt"
[domain]
size = ["28 * dx", "14 * dx" @W]
origin = ["-dx", 0 @0]
)toml";

}  // namespace

TEST_CASE("a case runs until it is steady, and its probes and lines have the exact profile", "[cli][case]") {
  const Workspace workspace;
  workspace.write("c.toml", channel + "[[lines]]\nname = 'across'\nfrom = [2, 0.5]\nto = [2, 15.5]\n");
  const auto results = workspace.steady_results("run c.toml --set 'probes.middle.position=[3, 7.5]'");
  CHECK(results.at("middle.velocity_x") == within(1e-4, 1e-4 * 7.5 * 8.5 / 2));
  CHECK(results.at("faces.force_x") == within(1e-5, 1e-4 * 24 * 16));
  const auto line = workspace.csv("out/line_across.csv");
  REQUIRE(line.at("y").size() == 16);
  CHECK(line.at("stress_xy").front() == within(1e-4, 0.5 * 1e-4 * 7.5));
}

TEST_CASE("one flow in SI and in lattice units is the same, forces included", "[cli][case][slow]") {
  const bool is_planar = GENERATE(true, false);
  // With the raised Reynolds number, the lattice's density is 40 times the true one.
  const double raise = GENERATE(1.0, 40.0);
  constexpr double dx = 3e-6;
  constexpr double dt = 7e-6;
  constexpr double rho = 1130;
  std::string text = replaced(scaled_case, "@Z", is_planar ? "" : ", \"7 * dx\"");
  text = replaced(replaced(text, "@W", is_planar ? "" : ", \"14 * dx\""), "@0", is_planar ? "" : ", 0");
  const int d = is_planar ? 2 : 3;
  const auto with = [&](double length, double time, double density) {
    return replaced(text, "[constants]",
                    fmt::format("[constants]\nd = {}\ndx = {}\ndt = {}\nrho = {}", d, length, time, density));
  };
  const auto lattice = results_for(with(1, 1, 1), "");
  std::string si = replaced(with(dx, dt, rho), "[fluid]", fmt::format("[fluid]\ndensity = \"rho / {}\"", raise));
  si = replaced(replaced(si, "\"2 * rho\"", fmt::format("\"2 * rho / {}\"", raise)), "-1e-5 *",
                fmt::format("-1e-5 * {} *", raise));
  const auto metric = results_for(
      si + "cell_size = 'dx'\n[units]\nsystem = 'SI'\ntime_step = 'dt'\nlattice_viscosity = 0.5\nmax_reynolds = 9\n",
      "");

  const double stress = rho * dx * dx / dt / dt;
  const double force = stress * std::pow(dx, d - 1);
  for (const auto& [name, unit] : std::map<std::string, double>{{"time", dt},
                                                                {"probe.velocity_x", dx / dt},
                                                                {"probe.pressure", stress},
                                                                {"probe.stress_xy", stress},
                                                                {"post.force_x", force},
                                                                {"post.polymer_force_x", force},
                                                                {"post.torque_z", force * dx},
                                                                {"outlet.flow_rate", std::pow(dx, d) / dt},
                                                                {"bead.x", dx},
                                                                {"bead.force_y", force},
                                                                {"bead.angular_velocity_z", 1 / dt}}) {
    INFO(name);
    CHECK(lattice.at(name) != 0);
    CHECK(metric.at(name) == within(1e-9, lattice.at(name) * unit));
  }
}

TEST_CASE("in SI the program picks the step, and raises Re openly and within the bound", "[cli][case]") {
  const Workspace workspace;
  workspace.write("c.toml", R"(units.system = "si"
domain = { size = [20e-6, 100e-6], cell_size = 5e-6, periodic = "x" }
fluid = { density = 1000, solvent_viscosity = 0.01 }
force.pressure_gradient = [-1200, 0])");
  CHECK_THAT(workspace.run("viscolb run c.toml --check").text, mentions("raised from 0.001 to 0.1,"));
  for (const double bound : {0.0, 0.05}) {
    const JsonLeaves summary = workspace.simulate(fmt::format("run c.toml --set units.max_reynolds={}", bound));
    CHECK(summary.numbers.at("parameters/re") == within(1e-9, 1e-3));
    CHECK(summary.numbers.at("parameters/simulated_re") == within(1e-9, std::max(bound, 1e-3)));
    // The mean over the cell centres is 1 + 1/(2 × 20²) of the true one.
    CHECK(summary.numbers.at("results/mean_velocity_x") == within(1e-4, 1e-4 * 1.00125));
  }
}

TEST_CASE("a case file gives the same however it was saved", "[cli][case]") {
  const auto clean = results_for(channel);
  const std::string ascii = channel.substr(channel.find('\n'));
  for (const std::string& text :
       {"\xef\xbb\xbf" + channel, replaced(channel, "\n", "\r\n"), as_utf16(replaced(ascii, "\n", "\r\n"), false),
        as_utf16(ascii, true), "# \xb5 in a code page" + ascii, replaced(channel, "[24, 16]", "[24.0, '2 * 8']"),
        replaced(channel, "[[probes]]", "[probes]")}) {
    CHECK(results_for(text) == clean);
  }
}

TEST_CASE("particles come from CSV as spreadsheets write it", "[cli][case]") {
  const Workspace workspace;
  workspace.write("c.toml", channel + "[[particles]]\nname = 'beads'\nfile = 'lists\\é 1.csv'\n");
  const auto outcome_for = [&](const std::string& csv) {
    workspace.write("lists/é 1.csv", csv);
    return workspace.run("viscolb run c.toml --steps 9 --output out --overwrite");
  };
  const std::string clean = "x,y,radius,vx\n6.5,8,2.25,0.001\n17,7.5,3,0\n";
  REQUIRE(outcome_for(clean).status == 0);
  CHECK(workspace.csv("out/trajectories.csv").at("x").at(1) == 17);
  const std::string expected = workspace.text("out/trajectories.csv");
  for (const std::string& csv :
       {std::string("\xef\xbb\xbfMy beads\r\n\r\nX;Y;Radius;VX\r\n6,5;8;2,25;1,0E-03\r\n;;;\r\n17;7,5;3;\r\n"),
        std::string("id,\"vx\",radius,y,x\na,\"0,001\",\"2,25\",8,\"6,5\"\nb,0,3,\"7,5\",17"),
        as_utf16(replaced(clean, ",", "\t"), false), "# " + replaced(clean, ",", "  ")}) {
    REQUIRE(outcome_for(csv).status == 0);
    CHECK(workspace.text("out/trajectories.csv") == expected);
  }
  CHECK_THAT(outcome_for("x,y,radius\n6,5,8,2,25\n").text,
             mentions("1.csv:2: 5 values for 3 columns. With decimal commas"));
  CHECK_THAT(outcome_for("x;y;radius\n6,5;8.000;3\n").text, mentions("another decimal mark"));
  CHECK_THAT(outcome_for("x,y,radius,dencity\n6,8,3,1\n").text, mentions("nearest is 'density'"));
  CHECK_THAT(outcome_for("x,y,radius,remarks\n6,8,3,fine\n#REF!,8,3\n").text, mentions("1.csv:3: '#ref!'"));
  CHECK_THAT(outcome_for("6,8,3\n").text, mentions("no header line"));
}

TEST_CASE("a random pack keeps clear of walls and of other particles", "[cli][case]") {
  const Workspace workspace;
  workspace.write("c.toml", replaced(channel, "[24, 16]", "[60, 40]") + R"(
[[walls]]
shape = { type = "formula", inside = '4 * sin(2 * pi * x / 60) + 6 > y' }
[[particles]]
position = [30, 25]
radius = 6
[[particles]]
volume_fraction = 0.3
radius = 2.5)");
  const JsonLeaves summary = workspace.simulate("run c.toml --steps 1");
  CHECK(workspace.csv("out/trajectories.csv").at("particle").back() == std::rint(0.3 * 60 * 34 / (M_PI * 2.5 * 2.5)));
  CHECK(summary.numbers.at("results/particles_1.min_gap") > 0.15);
}

TEST_CASE("a run stops when a measurement passes a level", "[cli][case]") {
  const auto results =
      results_for(channel + "[stop]\nquantity = 'middle.velocity_x'\nabove = 1e-3\n[output]\nseries_every = 1\n", "");
  // The middle of the channel accelerates freely at first.
  CHECK(results.at("time") == 11);
}

TEST_CASE("a bad case ends with status 2, and names its line and cause", "[cli][case]") {
  const auto [addition, cause] = GENERATE(table<std::string, std::string>({
      {"postion = 1", "c.toml:19: unknown key 'probes.0.postion'; the nearest is 'position'"},
      {"[outptu]", "c.toml:19: unknown key 'outptu'; the nearest is 'output'"},
      {"[stop]\nsteps = 1,5", "c.toml:20: "},
      {"[stop]\nsteps = 2.5", "c.toml:20: stop.steps must be a whole number"},
      {"[stop]\ntime = nan", "stop.time must be a finite number"},
      {"[stop]\ntime = '1,5'", "decimal point"},
      {"[stop]\ntime = 'x'", "cannot depend on x"},
      {"[stop]\ntime = 5\nsteps = 5", "contradict"},
      {"[stop]\nquantity = 'midle.pressure'\nabove = 1", "nearest is 'middle.pressure'"},
      {"[scheme]\nadvection = 'quick'", "limited, upwind, central"},
      {"[units]\nmax_reynolds = 1", "belongs to system"},
      {"[units]\nsystem = 'si'", "domain.cell_size is missing"},
      {"[constants]\nspeed = 1\nb = '2 * sped'",
       "c.toml:21: constants.b uses the unknown name 'sped'; the nearest is 'speed'"},
      {"[constants]\nt = 1", "cannot be a constant's name"},
      {"[initial]\nvelocity = ['sqrt(x - 5)', 0]", "c.toml:20: initial.velocity is not finite at"},
      {"[initial]\nvelocity = ['x = 3', 0]", "single ="},
      {"[initial]\nvelocity = [0, 0, 1]", "2 components"},
      {"[[fluid.modes]]\nviscosity = 1\nrelaxation_time = 9\nmobility = 0.1", "belongs to the model giesekus"},
      {"[[probes]]\nname = 'middle'\nposition = [1, 1]", "is taken"},
      {"[[probes]]\nname = '\xb5'\nposition = [1, 1]", "code page"},
      {"[[probes]]\nposition = [1, 99]", "outside the domain"},
      {"[[walls]]\nshape = { type = 'sphere', center = [3, 8], radius = 2 }", "in a cell of a wall"},
      {"[[walls]]\nshape = { type = 'box', lower = [9, 9], upper = [8, 12] }",
       "c.toml:20: walls.0.shape: the lower corner"},
      {"[[inlets]]\nface = 'y_min'\nflow_rate = 0.01", "c.toml: inlet 'inlet' has no path to an outlet"},
      {"[[particles]]\nposition = [9, 9]\nradius = 1", "too small to resolve"},
      {"[contacts]\nlubrication = false", "there are none"},
      {"a = " + std::string(5000, '['), "deeper than 64"},
      {"[" + replaced(std::string(50000, 'a'), "a", "a.") + "a]", "deeper than 64"},
  }));
  const Workspace workspace;
  workspace.write("c.toml", channel + addition + "\n");
  const Outcome outcome = workspace.run("viscolb run c.toml --output out");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions(cause));
  CHECK_FALSE(workspace.has("out"));
}

TEST_CASE("an override changes a key, and one that would do nothing is refused", "[cli][case]") {
  CHECK(results_for(channel, "--set fluid.modes.0.viscosity=0.25 --set scheme.advection=upwind --set stop.steps=30") ==
        results_for(replaced(channel, "\nviscosity = 0.5", "\nviscosity = 0.25"), "--advection upwind --steps 30"));
  const auto [option, cause] = GENERATE(table<std::string, std::string>({
      {"fluid.solvent_viscocity=1", "--set fluid.solvent_viscocity=1: unknown key"},
      {"fluid.modes.3.viscosity=1", "no entry '3'"},
      {"constants.wi=1", "no constant 'wi'"},
      {"format=2", "newer"},
      {"'domain.size=[1e6,1e6,1e3]'", "memory"},
      {"steps", "KEY=VALUE"},
  }));
  const Workspace workspace;
  workspace.write("c.toml", channel);
  CHECK_THAT(workspace.run("viscolb run c.toml --set " + option).text, mentions(cause));
}

TEST_CASE("a case file beyond the limit is refused unread", "[cli][case]") {
  CHECK_THAT(Workspace().run("truncate -s 17M c.toml; viscolb run c.toml").text, mentions("the limit is 16 MB"));
}

TEST_CASE("users' names stay text, and stay in the folder", "[cli][case]") {
  const Workspace workspace;
  workspace.write("c.toml", replaced(channel, "\"middle\"", "'=1+\"2\",<é>'") +
                                "[[lines]]\nname = '/../../x'\nfrom = [1, 1]\nto = [2, 2]\n");
  const JsonLeaves summary = workspace.simulate("run c.toml --steps 1");
  CHECK(summary.numbers.count("results/=1+\"2\",<é>.pressure") == 1);
  CHECK_THAT(workspace.text("out/series.csv"), mentions(",\"'=1+\"\"2\"\",<é>.pressure\","));
  CHECK(workspace.has("out/line_%2F%2E%2E%2F%2E%2E%2Fx.csv"));
}

TEST_CASE("a check reports the solid fraction and thin features, and runs nothing", "[cli][case]") {
  const Workspace workspace;
  workspace.write("c.toml",
                  channel + "[[walls]]\nname = 'block'\nshape = { type = 'box', lower = [8, 0], upper = [14, 8] }\n");
  const Outcome plain = workspace.run("viscolb run c.toml --check --output out");
  CHECK(plain.status == 0);
  for (const char* word : {"solid fraction 0.125", "memory", "~........######..........~"})
    CHECK_THAT(plain.text, mentions(word));
  CHECK_THAT(plain.text, !mentions("thinner"));
  CHECK_FALSE(workspace.has("out/summary.json"));
  CHECK_THAT(workspace.run("viscolb run c.toml --check --set 'walls.shape.upper=[8.7,8]'").text,
             mentions("wall 'block' is thinner than a cell"));
  CHECK_THAT(workspace.run("viscolb run c.toml --check --set 'walls.shape.lower=[8,0.4]'").text,
             mentions("the gap beside wall 'block'"));
}

TEST_CASE("a wall that leans over an opening leaves no thin gap", "[cli][case]") {
  const Workspace workspace;
  const std::string funnel =
      "[domain]\nsize = [24, 24]\n[fluid]\nsolvent_viscosity = 1\n"
      "[[walls]]\nname = 'post'\nshape = { type = 'sphere', center = [4, 12], radius = 6 }\n";
  const std::string openings =
      "[[outlets]]\nname = 'in'\nface = 'x_min'\npressure = 1e-4\n[[outlets]]\nname = 'out'\nface = 'x_max'\n";
  workspace.write("closed.toml", funnel + "[force]\ndensity = [1e-6, 0]\n");
  workspace.write("open.toml", funnel + openings);
  CHECK_THAT(workspace.run("viscolb run closed.toml --check").text, mentions("the gap beside wall 'post'"));
  CHECK_THAT(workspace.run("viscolb run open.toml --check").text, mentions("is valid") && !mentions("thinner"));
}
