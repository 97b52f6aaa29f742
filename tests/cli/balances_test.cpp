// Ordinary set-ups, each against an exact solution or a balance of mass or momentum.
#include <fmt/format.h>

#include <viscolb/core/vector.hpp>

#include "support/cases.hpp"

using namespace viscolb::test;
using viscolb::detail::pi;

TEST_CASE("any level of the pressure gives the same flow, and is reported as given", "[cli][case]") {
  const CaseFile water(R"(constants.level = 0
units.system = 'si'
domain = { size = [400e-6, 100e-6], cell_size = 5e-6 }
fluid = { density = 1000, solvent_viscosity = 1e-3 }
outlets = [{ name = 'in', face = 'x_min', pressure = 'level + 1' }, { name = 'out', face = 'x_max', pressure = 'level' }]
walls = [{ name = 'lid', shape = { type = 'plane', point = [0, 100e-6], normal = [0, -1] } }]
probes = [{ name = 'a', position = [100e-6, 30e-6] }])");
  const auto gauge = water.steady();
  CHECK(gauge.at("out.flow_rate") == within(2e-3, 1e-12 / (12 * 1e-3 * 400e-6)));
  CHECK(gauge.at("lid.force_x") + gauge.at("faces.force_x") == within(1e-3, 100e-6));
  for (const double level : {101325, -3000}) {
    const auto results = water.steady(fmt::format("--set constants.level={}", level));
    CHECK(results.at("steps") == gauge.at("steps"));
    CHECK(results.at("out.flow_rate") == within(1e-9, gauge.at("out.flow_rate")));
    CHECK(results.at("a.pressure") - level == within(1e-6, 0.75));
    CHECK(results.at("lid.force_x") == within(1e-6, gauge.at("lid.force_x")));
    CHECK(results.at("lid.force_y") - level * 400e-6 == within(1e-3, 0.5 * 400e-6));
  }
}

TEST_CASE("a net flow into a closed volume is refused, and one that balances is not", "[cli][case]") {
  const CaseFile box(R"(domain.size = [24, 24]
fluid.solvent_viscosity = 1
stop.steps = 600
[[walls]]
name = 'lid'
shape = { type = 'plane', point = [0, 24], normal = [0, -1] }
velocity = [0.01, -0.001]
[[walls]]
name = 'floor'
shape = { type = 'plane', point = [0, 0], normal = [0, 1] }
velocity = [0, 0]
[[probes]]
name = 'p'
position = [12, 12])");
  CHECK_THAT(box.refusal(),
             mentions("wall 'lid' has no path to an outlet") && mentions("net flow goes into a closed volume"));
  CHECK_THAT(box.refusal("--set 'walls.lid.velocity=[0, \"t > 200 ? 1e-3 : 0\"]'"), mentions("out of a closed volume"));
  const std::string through = "--set 'walls.floor.velocity=[0, -0.001]' ";
  CHECK(box.results(through).at("mean_velocity_y") == within(0.02, -0.001));
  CHECK_THAT(box.refusal(through + "--set 'walls.floor.modulation=\"t < 200\"'"),
             mentions("wall 'lid' and wall 'floor'"));

  // The diagonal links at the two ends of this lid differ.
  const std::string uneven = "--set 'walls.lid.velocity=[\"0.01 * x / 24\", 0]' ";
  CHECK(box.results(uneven + "--steps 4000").at("p.pressure") ==
        within(0.01, box.results(uneven + "--steps 2000").at("p.pressure")));
}

TEST_CASE("a flow rate cannot be held without a path", "[cli][case]") {
  const CaseFile sample(R"toml(domain = { size = [40, 20], periodic = ['x', 'y'] }
fluid.solvent_viscosity = 1
walls = [{ shape = { type = 'formula', inside = '18 < x < 22' } }]
force.hold = { axis = 'x', flow_rate = 0.002 }
stop.steps = 1)toml");
  CHECK_THAT(sample.refusal(), mentions("has no path"));
  CHECK(sample.run("--set force.hold.axis=y").status == 0);
  // Both faces are open, but not where they meet each other.
  CHECK_THAT(sample.refusal("--set 'walls.0.shape.inside=\"abs(y - 4 - 0.3 * x) > 2\"'"), mentions("has no path"));
  CHECK(sample.run("--set 'walls.0.shape.inside=\"mod(y - x / 2, 20) > 4\"'").status == 0);
}

TEST_CASE("a held flow rate counts what a wall drags along between it and the cells", "[cli][case]") {
  const double height = GENERATE(14.45, 14.6);
  const CaseFile slit(fmt::format(R"(domain = {{ size = [4, 16], periodic = 'x' }}
fluid.solvent_viscosity = 1
walls = [{{ shape = {{ type = 'plane', point = [0, {}], normal = [0, -1] }}, velocity = [0.01, 0] }}]
force.hold.flow_rate = 0)",
                                  height));
  CHECK(slit.steady().at("body_force_x") == within(0.01, -6 * 0.01 / (height * height)));
}

TEST_CASE("a net force on a periodic box gets a note", "[cli][case]") {
  const CaseFile box(R"(domain = { size = [20, 20], periodic = ['x', 'y'] }
fluid.solvent_viscosity = 1
particles = [{ position = [10, 10], radius = 4, density = 2 }]
force.gravity = [0, -1e-5])");
  CHECK_THAT(box.run("--check").text, mentions("force.counterforce"));
  CHECK_THAT(box.run("--check --set force.counterforce=true").text, !mentions("force.counterforce"));
}

TEST_CASE("a pressure gradient pushes on the volume of a body, and not on a wall along the flow", "[cli][case]") {
  const CaseFile array(R"toml(constants = { L = 48, R = 'L * sqrt(0.3 / pi)' }
domain = { size = ['L', 'L'], periodic = ['x', 'y'] }
fluid.solvent_viscosity = 1
walls = [{ name = 'post', shape = { type = 'cylinder', center = [24, 24], radius = 'R' } }]
force.pressure_gradient = [-1e-5, 0])toml");
  const auto centered = array.steady();
  CHECK(centered.at("post.force_x") == within(1e-4, 1e-5 * 48 * 48));
  CHECK(centered.at("post.pressure_gradient_force_x") == within(0.01, 0.3 * 1e-5 * 48 * 48));
  // Sangani and Acrivos (1982).
  CHECK(centered.at("post.force_x") / (0.7 * centered.at("mean_velocity_x")) == within(0.01, 102.90));
  // About the origin, the whole force acts through the centre.
  CHECK(centered.at("post.torque_z") == within(1e-4, -24 * centered.at("post.force_x")));

  const std::string in_corner = "--set 'walls.post.shape.center=[0, 0]' ";
  CHECK_THAT(array.run(in_corner + "--check").text, mentions("cuts wall 'post'") && mentions("repeat = true"));
  CHECK_THAT(array.run(in_corner + "--check --set walls.post.shape.invert=true").text, mentions("cuts wall 'post'"));
  const auto repeated = array.steady(in_corner + "--set walls.post.shape.repeat=true");
  CHECK(repeated.at("mean_velocity_x") == within(1e-9, centered.at("mean_velocity_x")));
  CHECK(std::abs(repeated.at("post.torque_z")) < 1e-12);

  const CaseFile bump(R"(domain = { size = [30, 20], periodic = 'x' }
fluid.solvent_viscosity = 1
walls = [{ name = 'floor', shape = { type = 'plane', point = [0, 4], normal = [0, 1] } },
         { name = 'bump', shape = { type = 'box', lower = [10, 1], upper = [16, 9] } }]
force.hold = { flow_rate = 0.01 })");
  const auto held = bump.steady();
  CHECK(held.at("floor.pressure_gradient_force_x") == 0);
  CHECK(held.at("floor.force_x") + held.at("bump.force_x") + held.at("faces.force_x") ==
        within(1e-4, held.at("body_force_x") * 30 * 16));
}

TEST_CASE("the images of a repeated wall move as the original does", "[cli][case]") {
  const CaseFile rotor(R"toml(constants.c = 12
domain = { size = [24, 24], periodic = ['x', 'y'] }
fluid.solvent_viscosity = 1
stop.steps = 100
[[walls]]
name = 'rotor'
shape = { type = 'cylinder', center = ['c', 'c'], radius = 6.3, repeat = true }
velocity = ['1e-3 * (c - y)', '1e-3 * (x - c)']
pivot = ['c', 'c'])toml");
  CHECK(rotor.results("--set constants.c=1").at("rotor.torque_z") ==
        within(1e-7, rotor.results().at("rotor.torque_z")));
}

TEST_CASE("the walls carry the weight of a cluster's union, and all of a gradient", "[cli][case]") {
  const CaseFile grain(R"(domain = { size = [40, 30], periodic = 'x' }
fluid.solvent_viscosity = 1
force.gravity = [1e-5, 0]
stop.steps = 3000
[[particles]]
position = [20, 15]
spheres = [{ center = [-1, 0], radius = 6 }, { center = [1, 0], radius = 6 }]
density = 2)");
  const double lens = 2 * 36 * std::acos(1.0 / 6) - 2 * std::sqrt(35.0);
  CHECK(grain.results().at("faces.force_x") == within(0.01, 1e-5 * (2 * pi * 36 - lens)));
  const std::string carried =
      "--set particles.0.density=1 --set 'force.pressure_gradient=[-1e-5, 0]' --set force.counterforce=true";
  CHECK(grain.results(carried).at("faces.force_x") == within(0.01, 1e-5 * 40 * 30));
}

TEST_CASE("a viscoelastic flow between two pressures is steady", "[cli][case][slow]") {
  const CaseFile slit(R"(domain.size = [80, 20]
fluid = { solvent_viscosity = 0.5, modes = [{ viscosity = 0.5, relaxation_time = 10000 }] }
outlets = [{ name = 'in', face = 'x_min', pressure = 0.024 }, { name = 'out', face = 'x_max' }])");
  CHECK(slit.steady().at("out.flow_rate") == within(2e-3, 0.2));
}

TEST_CASE("a developed inlet knows the velocity of its walls", "[cli][case]") {
  const CaseFile couette(R"(domain.size = [30, 20]
fluid = { solvent_viscosity = 0.5, modes = [{ viscosity = 0.5, relaxation_time = 500 }] }
walls = [{ name = 'belt', shape = { type = 'plane', point = [0, 20], normal = [0, -1] }, velocity = [0.01, 0] }]
inlets = [{ name = 'in', face = 'x_min', flow_rate = 0.1 }]
outlets = [{ name = 'out', face = 'x_max' }]
probes = [{ name = 'first', position = [0.5, 17.5] }])");
  const std::string options = GENERATE(as<std::string>(), "",
                                       "--set 'walls.belt.velocity=[0.02, 0]' --set 'walls.belt.modulation=\"ramp(t, "
                                       "200) / 2\"' --set 'inlets.in.modulation=\"ramp(t, 90)\"'",
                                       "--set 'walls.belt.velocity=[\"0.01 * ramp(t, 200)\", 0]'");
  const auto results = couette.steady(options);
  CHECK(results.at("in.flow_rate") == within(1e-9, 0.1));
  CHECK(results.at("belt.force_x") == within(1e-4, -0.015));
  CHECK(results.at("first.velocity_x") == within(1e-4, 8.75e-3));
  CHECK(results.at("first.stress_xx") == within(1e-4, 2 * 0.5 * 500 * 5e-4 * 5e-4));
}

TEST_CASE("a developed inlet turns with its pipe, and shears with a belt that runs across it", "[cli][case]") {
  const CaseFile duct(R"toml(domain.size = [8, 12, 12]
fluid.solvent_viscosity = 1
inlets = [{ face = 'x_min', flow_rate = 0.1 }]
outlets = [{ face = 'x_max' }]
probes = [{ name = 'p', position = [0.5, 8.5, 6] }]
[[walls]]
shape = { type = 'cylinder', center = [0, 6, 6], axis = [1, 0, 0], radius = 5.3, invert = true }
velocity = [0, '1e-3 * (6 - z)', '1e-3 * (y - 6)'])toml");
  CHECK(duct.steady().at("p.velocity_z") == within(1e-3, 2.5e-3));
  const auto belt = duct.steady(
      "--set domain.periodic=z --set 'walls.0.shape={type=\"plane\", point=[0,12,0], normal=[0,-1,0]}' "
      "--set 'walls.0.velocity=[0, 0, 0.012]' --set 'fluid.modes=[{viscosity=0.5, relaxation_time=100}]'");
  CHECK(belt.at("p.velocity_z") == within(1e-3, 8.5e-3));
  CHECK(belt.at("p.stress_zz") == within(1e-3, 2 * 0.5 * 100 * 1e-6));
}

TEST_CASE("the weight of water in a tank gives its pressure, and no flow", "[cli][case]") {
  const CaseFile tank(R"(units.system = 'si'
domain = { size = [2e-4, 2e-4], cell_size = 2e-5 }
fluid = { density = 1000, solvent_viscosity = 1e-3 }
outlets = [{ name = 'top', face = 'y_max', pressure = 101325 }]
force.density = [0, -9810]
probes = [{ name = 'bottom', position = [1e-4, 0] }])");
  const auto results = tank.steady();
  CHECK(results.at("bottom.pressure") - 101325 == within(1e-4, 9810 * 2e-4));
  CHECK(results.at("rms_speed") < 1e-9);
  CHECK_THAT(tank.run("--check --set outlets.top.face=x_max").text, mentions("a force acts along outlet 'top'"));
}

TEST_CASE("a setting that does less than it says gets a note", "[cli][case]") {
  const CaseFile box(R"(domain.size = [30, 24]
fluid.solvent_viscosity = 1
particles = [{ position = [15, 12], radius = 4, translation = 'fixed' }]
force = { gravity = [0, -1e-5], counterforce = true }
inlets = [{ face = 'x_min', velocity = [0.002, 0], region = { type = 'box', lower = [-1, 8.4], upper = [1, 16] } }]
outlets = [{ face = 'x_max' }])");
  CHECK_THAT(box.run("--check").text, mentions("counterforce has no effect") && mentions("gravity has no effect") &&
                                          mentions("1.05 times the area of its region"));
}

TEST_CASE("probes are exact for a parabola right up to a wall and a symmetry plane", "[cli][case]") {
  const double floor = GENERATE(0, 0.3, 0.8);
  const CaseFile slit(fmt::format(R"(domain = {{ size = [4, 8], periodic = 'x', symmetry = 'y_max' }}
fluid = {{ solvent_viscosity = 0.5, modes = [{{ viscosity = 0.5, relaxation_time = 200 }}] }}
force.density = [1e-4, 0]
walls = [{{ shape = {{ type = 'plane', point = [0, {0}], normal = [0, 1] }} }}]
probes = [{{ name = 'wall', position = [2, {0}] }}, {{ name = 'near', position = [2, '{0} + 0.15'] }}, {{ name = 'axis', position = [2, 7.9] }}])",
                                  floor));
  const auto results = slit.steady("--tolerance 1e-7");
  const double half = 8 - floor;
  CHECK(std::abs(results.at("wall.velocity_x")) < 1e-4 * results.at("axis.velocity_x"));
  CHECK(results.at("near.velocity_x") == within(2e-3, 1e-4 / 2 * 0.15 * (2 * half - 0.15)));
  CHECK(results.at("wall.stress_xy") == within(1e-3, 0.5 * 1e-4 * half));
  CHECK(results.at("wall.stress_xx") == within(1e-3, 200 * std::pow(1e-4 * half, 2)));
  CHECK(results.at("axis.stress_xy") == within(1e-3, 0.5 * 1e-4 * 0.1));
}

TEST_CASE("a probe on a spinning particle reads the speed of its surface, to second order", "[cli][case]") {
  const CaseFile rotor(R"(constants.R = 5
domain = { size = ['4 * R', '4 * R'], origin = ['-2 * R', '-2 * R'] }
fluid.solvent_viscosity = 1
particles = [{ position = [0.2, 0.1], radius = 'R', translation = 'fixed', rotation = 'prescribed', angular_velocity = '0.01 / R' }]
probes = [{ name = 'on', position = ['0.2 + 0.6 * R', '0.1 + 0.8 * R'] }, { name = 'in', position = ['0.1 + 0.6 * R', '0.8 * R'] }])");
  const auto error_at = [&](int radius) {
    const auto results = rotor.steady(fmt::format("--set constants.R={}", radius));
    CHECK(results.at("in.velocity_x") == 0);
    return std::hypot(results.at("on.velocity_x") + 8e-3, results.at("on.velocity_y") - 6e-3) / 0.01;
  };
  const double fine = error_at(20);
  CHECK(fine < 0.003);
  CHECK(error_at(10) > 4 * fine);
}

TEST_CASE("a chain of comparisons means all of them", "[cli][case]") {
  const CaseFile box(R"(domain = { size = [48, 32], periodic = ['x', 'y'] }
fluid.solvent_viscosity = 0.1
walls = [{ shape = { type = 'formula', inside = '10 < x <= 20 && (8 > abs(y - 4) > 0 ? 0 < y < 4 + 4 < 9 : 0)' } }])");
  CHECK_THAT(box.run("--check").text, mentions("solid fraction 0.05208"));
}

TEST_CASE("text that the TOML parser cannot bear is refused with its line", "[cli][case]") {
  CHECK_THAT(CaseFile("title = 'µ'  # µ\ndomain.size = [8,\u4e00 8]").refusal(),
             mentions("c.toml:2: a letter beyond ASCII"));
  CHECK_THAT(CaseFile("\n[;]").refusal(), mentions("c.toml:2: a table's name"));
}

TEST_CASE("a grid that cannot carry the flow is named, with the cell size that can", "[cli][case]") {
  const CaseFile channel(R"toml(units.system = 'si'
domain = { size = [0.8, 0.4], cell_size = 0.02 }
fluid = { density = 1, solvent_viscosity = 1e-3 }
inlets = [{ face = 'x_min', flow_rate = '0.4 * ramp(t, 1)' }]
outlets = [{ face = 'x_max' }]
stop.time = 8)toml");
  CHECK_THAT(channel.run("--check").text, mentions("domain.cell_size of 0.005 m"));
  CHECK_THAT(channel.run("--check --set domain.cell_size=0.005").text, !mentions("too coarse"));
  const Outcome outcome = channel.run();
  CHECK(outcome.status == 3);
  CHECK_THAT(outcome.text, mentions("Likely cause: the grid is too coarse") && mentions(") m and t = "));
}
