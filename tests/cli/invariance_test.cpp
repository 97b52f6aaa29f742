// Random case files, each written in several ways that physics cannot tell apart.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

enum class Drive { gradient, held, lid, inlet, pressures };

/// In lattice units, with the flow along x and walls across y.
struct Scene {
  explicit Scene(int seed) : drive(static_cast<Drive>(seed % 5)) {
    Random random(seed);
    dimensions = seed % 3 == 2 ? 3 : 2;
    cells = {1.0 * random.integer(22, 26), 1.0 * random.integer(13, 15), dimensions == 3 ? 13.0 : 0};
    center = 0.5 * cells + random.vector(0.5, dimensions);
    radius = random.real(2.8, 3.4);
    probe = center + (radius + 0.3) * Vec3{0.6, 0.8, 0};
    viscosity = random.real(0.3, 0.6);
    speed = random.real(0.003, 0.01);
    if (random.integer(0, 3) > 0) model = random.coin() ? "model = 'giesekus'\nmobility = 0.2" : "model = 'oldroyd-b'";
    is_ramped = random.coin();
  }

  bool is_open() const { return drive == Drive::inlet || drive == Drive::pressures; }

  Drive drive;
  int dimensions;
  Vec3 cells;
  Vec3 center;
  double radius;
  Vec3 probe;
  double viscosity;
  double speed;
  std::string model;
  bool is_ramped;
};

/// One way of writing a scene down.
struct View {
  double length = 1;
  double time = 1;
  double density = 1;
  double pressure_level = 0;
  Vec3 origin{};
  double periodic_shift = 0;
  /// The axis of the file that each of the scene's becomes, and whether it is reversed.
  Cell axes{0, 1, 2};
  Cell signs{1, 1, 1};
  bool reverses_tables = false;
  bool has_particle = false;
  bool leaves_step_open = false;

  double stress() const { return density * length * length / (time * time); }
};

class Writer {
 public:
  Writer(const Scene& scene, const View& view) : scene_(scene), view_(view) {}

  std::string text() const {
    std::vector<std::string> tables{body(), probe(), side_wall(0), side_wall(1)};
    for (const std::string& table : driving()) tables.push_back(table);
    if (view_.reverses_tables) std::reverse(tables.begin(), tables.end());
    return fmt::format("{}{}", head(), fmt::join(tables, ""));
  }

 private:
  std::string listed(const Vec3& v) const {
    return fmt::format("[{}]", fmt::join(v.values, v.values + scene_.dimensions, ", "));
  }

  Vec3 turned(const Vec3& v) const {
    Vec3 result{};
    for (int i = 0; i < 3; ++i) result[view_.axes[i]] = view_.signs[i] * v[i];
    return result;
  }

  Vec3 size() const {
    const Vec3 v = turned(scene_.cells);
    return view_.length * Vec3{std::abs(v[0]), std::abs(v[1]), std::abs(v[2])};
  }

  std::string point(const Vec3& p) const {
    return listed(view_.origin + 0.5 * size() + view_.length * turned(p - 0.5 * scene_.cells));
  }

  std::string shifted(Vec3 p) const {
    p[0] = std::fmod(p[0] + view_.periodic_shift, scene_.cells[0]);
    return point(p);
  }

  char axis(int i) const { return "xyz"[view_.axes[i]]; }
  std::string face(int side) const {
    return fmt::format("'{}_{}'", axis(0), (side == 0) == (view_.signs[0] > 0) ? "min" : "max");
  }
  std::string ramp() const { return scene_.is_ramped ? fmt::format("ramp(t, {})", 60 * view_.time) : "1"; }
  double speed() const { return scene_.speed * view_.length / view_.time; }

  std::string head() const {
    const double viscosity = scene_.viscosity * view_.stress() * view_.time;
    std::vector<char> periodic;
    if (!scene_.is_open()) periodic.push_back(axis(0));
    if (scene_.dimensions == 3) periodic.push_back(axis(2));
    std::string text = fmt::format(
        "[units]\nsystem = 'si'\n{}\n[domain]\nsize = {}\ncell_size = {}\norigin = {}\nperiodic = [{}]\n"
        "[stop]\ntime = {}\n[fluid]\ndensity = {}\nsolvent_viscosity = {}\n",
        view_.leaves_step_open ? "" : fmt::format("time_step = {}\nmax_reynolds = 0", view_.time), listed(size()),
        view_.length, listed(view_.origin), periodic.empty() ? "" : fmt::format("'{}'", fmt::join(periodic, "', '")),
        4000 * view_.time, view_.density, viscosity);
    if (!scene_.model.empty())
      text += fmt::format("[[fluid.modes]]\n{}\nviscosity = {}\nrelaxation_time = {}\n", scene_.model, viscosity,
                          100 * view_.time);
    return text;
  }

  std::string body() const {
    if (view_.has_particle)
      return fmt::format("[[particles]]\nname = 'body'\ntranslation = 'fixed'\nposition = {}\nradius = {}\n",
                         shifted(scene_.center), scene_.radius * view_.length);
    return fmt::format("[[walls]]\nname = 'body'\nshape = {{ type = 'sphere', center = {}, radius = {}{} }}\n",
                       shifted(scene_.center), scene_.radius * view_.length,
                       view_.periodic_shift != 0 ? ", repeat = true" : "");
  }

  std::string probe() const {
    return fmt::format("[[probes]]\nname = 'probe'\nposition = {}\n", shifted(scene_.probe));
  }

  std::string side_wall(int side) const {
    std::string text =
        fmt::format("[[walls]]\nname = 'side_{}'\nshape = {{ type = 'plane', point = {}, normal = {} }}\n", side,
                    point({0, side == 0 ? 0.3 : scene_.cells[1], 0}), listed(turned({0, 1.0 - 2 * side, 0})));
    if (side == 0 || scene_.drive == Drive::gradient || scene_.drive == Drive::held) return text;
    return text + fmt::format("velocity = {}\nmodulation = '{}'\n", listed(turned({speed(), 0, 0})), ramp());
  }

  std::vector<std::string> driving() const {
    const double gradient = 12 * scene_.viscosity * scene_.speed / std::pow(scene_.cells[1], 2) * view_.stress();
    const double rate =
        speed() * scene_.cells[1] * view_.length * (scene_.dimensions == 3 ? scene_.cells[2] * view_.length : 1);
    const auto outlet = [&](const char* name, int side, double pressure) {
      return fmt::format("[[outlets]]\nname = '{}'\nface = {}\npressure = '{} + {} * {}'\n", name, face(side),
                         view_.pressure_level * view_.stress(), pressure, pressure != 0 ? ramp() : "1");
    };
    switch (scene_.drive) {
      case Drive::gradient:
        return {"[force]\npressure_gradient = " + listed(turned({-gradient / view_.length, 0, 0})) + "\n"};
      case Drive::held:
        return {
            fmt::format("[force.hold]\naxis = '{}'\nflow_rate = '{} * {}'\n", axis(0), view_.signs[0] * rate, ramp())};
      case Drive::inlet:
        return {fmt::format("[[inlets]]\nname = 'in'\nface = {}\nflow_rate = '{} * {}'\n", face(0), rate, ramp()),
                outlet("out", 1, 0)};
      case Drive::pressures: return {outlet("in", 0, gradient * scene_.cells[0]), outlet("out", 1, 0)};
      default: return {};
    }
  }

  const Scene& scene_;
  const View& view_;
};

/// Back in the scene's axes and units.
std::map<std::string, double> answers(const Scene& scene, const View& view, int steps) {
  const Workspace workspace;
  const std::string text = Writer(scene, view).text();
  INFO(text);
  workspace.write("c.toml", text);
  const auto results =
      results_of(workspace.simulate(fmt::format("run c.toml --steps {} --checkpoint-every never", steps)));
  const double speed = view.length / view.time;
  const double area = std::pow(view.length, scene.dimensions - 1);
  const auto component = [&](const std::string& name, int axis) {
    return view.signs[axis] * results.at(name + "xyz"[view.axes[axis]]);
  };
  std::map<std::string, double> values{
      {"time", results.at("time") / view.time},
      {"rms_speed", results.at("rms_speed") / speed},
      {"drag", component("body.force_", 0) / (view.stress() * area)},
      {"friction", component("side_0.force_", 0) / (view.stress() * area)},
      {"probe", component("probe.velocity_", 0) / speed},
      {"pressure", results.at("probe.pressure") / view.stress() - view.pressure_level}};
  if (scene.is_open()) {
    values["inflow"] = std::abs(results.at("in.flow_rate")) / (speed * area);
    values["outflow"] = results.at("out.flow_rate") / (speed * area);
  }
  return values;
}

void check_agreement(const std::map<std::string, double>& got, const std::map<std::string, double>& expected,
                     double tolerance) {
  for (const auto& [name, value] : expected) {
    INFO(name);
    CHECK(got.at(name) == within(tolerance, value));
  }
}

}  // namespace

TEST_CASE("a case gives the same in any units, frame and order", "[cli][case][slow]") {
  const int seed = GENERATE(range(0, 15));
  INFO("seed " << seed);
  const Scene scene(seed);
  Random random(100 + seed);
  View view;
  view.leaves_step_open = seed % 2 == 0;
  const auto expected = answers(scene, view, 150);

  view.length = std::pow(10, random.real(-6, 0));
  view.time = std::pow(10, random.real(-5, -2));
  view.density = random.real(1, 2000);
  view.origin = view.length * random.vector(100, scene.dimensions);
  view.pressure_level = scene.is_open() ? random.real(-50, 50) : 0;
  view.periodic_shift = scene.is_open() ? 0 : random.integer(9, 14);
  view.reverses_tables = true;
  for (int axis = 0; axis < scene.dimensions; ++axis) {
    view.signs[axis] = random.coin() ? 1 : -1;
    std::swap(view.axes[axis], view.axes[random.integer(0, axis)]);
  }
  INFO(Writer(scene, view).text());
  check_agreement(answers(scene, view, 150), expected, 1e-5);
}

TEST_CASE("a fixed particle is a wall, and what flows in flows out", "[cli][case][slow]") {
  const int seed = GENERATE(0, 1, 2, 3, 4, 8);
  INFO("seed " << seed);
  const Scene scene(seed);
  View view;
  auto expected = answers(scene, view, 2000);
  if (scene.is_open()) CHECK(expected.at("outflow") == within(1e-4, expected.at("inflow")));
  view.has_particle = true;
  // The two take their links' excess mass back in different places, which shows right beside so small a body.
  for (const char* local : {"probe", "pressure"}) expected.erase(local);
  check_agreement(answers(scene, view, 2000), expected, 0.01);
}
