#include <fmt/format.h>

#include <numeric>
#include <viscolb/study.hpp>

#include "support/catch.hpp"

using namespace viscolb;

namespace {

/// Holds each cell's components to those that `exact` gives for its centre.
template <class Function>
void check_field(const Study& study, const std::string& name, double margin, const Function& exact) {
  const Study::Field field = study.field(name);
  const Domain& domain = study.simulation().settings().domain;
  double worst = 0;
  for_each_cell(domain.box(), [&](const Cell& cell) {
    const std::vector<double> expected = exact(study.scales().cell_size * domain.center(cell));
    for (int c = 0; c < field.components; ++c) {
      const double error = std::abs(field.values[domain.box().offset(cell) * field.components + c] - expected.at(c));
      worst = worse(worst, error);
    }
  });
  INFO(name);
  CHECK(worst <= margin);
}

double solid_cells(const std::string& cells, const std::string& shape) {
  const Study study(
      {"shape.toml",
       {},
       fmt::format("domain.cells = {}\nfluid.solvent_viscosity = 1\nwalls = [{{ shape = {{ {} }} }}]", cells, shape)});
  const std::vector<double> solid = study.field("solid").values;
  return std::accumulate(solid.begin(), solid.end(), 0.0);
}

}  // namespace

TEST_CASE("the derived fields of a quadratic flow are exact up to the walls, in SI", "[study]") {
  const Study study({"box.toml", {}, R"toml(
    units = { system = "si", time_step = 1e-4 }
    domain = { cells = [6, 7, 5], cell_size = 1e-3 }
    fluid = { solvent_viscosity = 1, density = 1000 }
    initial.velocity = ["3*x + 2*y + 100*z^2", "-y + 5*z", "-2*z + 7*x"])toml"});
  const auto curl = [](const Vec3& p) { return Vec3{-5, 200 * p[2] - 7, -2}; };
  const auto rate = [](const Vec3& p) { return std::sqrt(2 * (9 + 1 + 4) + 4 + 25 + std::pow(200 * p[2] + 7, 2)); };
  check_field(study, "vorticity", 1e-9, [&](const Vec3& p) {
    return std::vector<double>{curl(p)[0], curl(p)[1], curl(p)[2]};
  });
  check_field(study, "shear_rate", 1e-9, [&](const Vec3& p) { return std::vector<double>{rate(p)}; });
  check_field(study, "flow_type", 1e-9, [&](const Vec3& p) {
    return std::vector<double>{(rate(p) - norm(curl(p))) / (rate(p) + norm(curl(p)))};
  });
}

TEST_CASE("the vorticity is of second order across periodic faces", "[study]") {
  const Study study({"rolls.toml", {}, R"toml(
    constants.k = "2*pi/16"
    domain = { cells = [16, 16], periodic = ["x", "y"] }
    fluid.solvent_viscosity = 1
    initial.velocity = ["0.01*sin(k*x + 1)*cos(k*y)", "-0.01*cos(k*x + 1)*sin(k*y)"])toml"});
  const double k = 2 * detail::pi / 16;
  // A central difference has sin k in the place of k.
  check_field(study, "vorticity", 1e-14, [&](const Vec3& p) {
    return std::vector<double>{0, 0, 0.02 * std::sin(k) * std::sin(k * p[0] + 1) * std::sin(k * p[1])};
  });
}

TEST_CASE("each mode has its own trace of the conformation", "[study]") {
  Study study({"shear.toml", {}, R"toml(
    domain = { cells = [4, 8], periodic = ["x"] }
    walls = [{ shape = { type = "plane", point = [0, 8], normal = [0, -1] }, velocity = [0.04, 0] }]
    [fluid]
    solvent_viscosity = 0.5
    modes = [{ viscosity = 0.2, relaxation_time = 200 }, { viscosity = 0.1, relaxation_time = 100, model = "fene-cr", extensibility = 4 }])toml"});
  study.advance(5000);
  // FENE-CR has tr E = 2 (Wi/f)², with f = 1/(1 − tr E) for this extensibility. At Wi = ½ that is 2 − √3.
  check_field(study, "conformation_trace", 1e-6, [](const Vec3& /*p*/) {
    return std::vector<double>{5, 5 - std::sqrt(3.0)};
  });
  // The start leaves an undamped staggered mode of 3e-8 of the shear rate.
  check_field(study, "flow_type", 1e-6, [](const Vec3& /*p*/) { return std::vector<double>{0}; });
}

TEST_CASE("the average of an oscillating shear flow over whole periods is its steady part", "[study]") {
  Study study({"shear.toml", {}, R"toml(
    domain = { cells = [4, 8], periodic = ["x"] }
    fluid.solvent_viscosity = 0.5
    walls = [{ shape = { type = "plane", point = [0, 8], normal = [0, -1] }, velocity = [0.008, 0], modulation = "1 + 3*sin(2*pi*t/200)" }]
    output = { average = ["velocity", "vorticity"], average_from = 1030, average_every = 20 }
    stop.steps = 1430)toml"});
  study.run();
  check_field(study, "average_velocity", 1e-12, [](const Vec3& p) { return std::vector<double>{0.001 * p[1], 0, 0}; });
  check_field(study, "average_vorticity", 1e-12, [](const Vec3& /*p*/) { return std::vector<double>{0, 0, -0.001}; });
}

TEST_CASE("an average leaves out the times when a particle covers the cell", "[study]") {
  Study study({"drift.toml", {}, R"toml(
    domain = { cells = [16, 16], periodic = ["x", "y"] }
    fluid.solvent_viscosity = 0.5
    initial.velocity = [0.02, 0]
    particles = [{ position = [8, 8], radius = 3, velocity = [0.02, 0], translation = "prescribed" }]
    output = { average = ["velocity", "solid"], average_every = 10 }
    stop.steps = 800)toml"});
  study.run();
  check_field(study, "average_velocity", 2e-4, [](const Vec3& /*p*/) { return std::vector<double>{0.02, 0, 0}; });
  // The disc has crossed the box once, so each row has been solid for the share of its chord.
  check_field(study, "average_solid", 0.02, [](const Vec3& p) {
    return std::vector<double>{2 * std::sqrt(std::max(9 - std::pow(p[1] - 8, 2), 0.0)) / 16};
  });
}

TEST_CASE("a torus and a cone have their volumes, at any tilt", "[study]") {
  using detail::pi;
  CHECK(solid_cells("[40, 40, 40]",
                    "type = 'torus', center = [20.1, 19.8, 20.3], axis = [1, 2, 3], radius = 12, tube_radius = 5") ==
        within(0.01, 2 * pi * pi * 12 * 25));
  CHECK(solid_cells("[40, 40, 40]", "type = 'cone', base = [14, 14, 14], tip = [22, 30, 30], radius = 11") ==
        within(0.01, pi * 121 * 24 / 3));
  CHECK(solid_cells("[40, 40, 40]",
                    "type = 'cone', base = [14, 14, 14], tip = [20, 26, 26], radius = 5, tip_radius = 10") ==
        within(0.01, pi * 18 * (25 + 50 + 100) / 3));
  CHECK(solid_cells("[99, 99]", "type = 'torus', center = [50.2, 49.9], radius = 30, tube_radius = 9") ==
        within(0.01, 2 * pi * 30 * 18));
  CHECK(solid_cells("[99, 99]", "type = 'cone', base = [30.1, 30], tip = [66.1, 78], radius = 25") ==
        within(0.01, 25 * 60));
  CHECK_THROWS_WITH(solid_cells("[9, 9]", "type = 'cone', base = [3, 3], tip = [3, 3], radius = 2"),
                    mentions("tip must differ"));
}
