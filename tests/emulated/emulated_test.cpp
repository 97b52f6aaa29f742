#include <fmt/format.h>

#include <set>

#include "emulated/device.hpp"
#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/program.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

emulated::Traffic traffic_of(Simulation& simulation, Index steps) {
  const emulated::Traffic before = emulated::traffic();
  simulation.advance(steps);
  const emulated::Traffic& after = emulated::traffic();
  return {after.launches - before.launches, after.waits - before.waits,
          after.copies_to_device - before.copies_to_device};
}

}  // namespace

TEST_CASE("the emulated device catches each planted fault", "[emulated]") {
  const auto [fault, status, text] = GENERATE(table<std::string, int, std::string>({
      {"none", 0, "200\n"},
      {"host-read", 70, "the host has touched sums"},
      {"overrun", 70, "add_next has overrun ones"},
      {"underrun", 70, "written before the start of sums"},
      {"host-pointer", 70, "add_next has touched memory that is not the device's"},
      {"missing-fence", 0, "nan\n"},
  }));
  const Outcome outcome = Workspace().run("viscolb-planted-faults " + fault);
  CHECK(outcome.status == status);
  CHECK_THAT(outcome.text, mentions(text));
}

TEST_CASE("a build with bounds checks names an index that is out of range", "[emulated]") {
  const Outcome outcome = Workspace().run("viscolb-planted-faults index");
  CHECK(outcome.status != 0);
  CHECK_THAT(outcome.text, mentions("index 100 is not within the size 100"));
}

TEST_CASE("a kernel that depends on the order of its items gives a result that depends on the seed", "[emulated]") {
  const auto sum = [](const char* fault, int seed) {
    return std::stod(
        Workspace().run(fmt::format("VISCOLB_EMULATED_SEED={} viscolb-planted-faults {}", seed, fault)).text);
  };
  CHECK(sum("none", 1) == sum("none", 2));
  CHECK(sum("order", 1) == sum("order", 1));
  CHECK(sum("order", 1) != sum("order", 2));
}

TEST_CASE("no flow depends on the order of the items", "[emulated]") {
  const Settings settings =
      GENERATE(open_scene(3), porous_scene(3), crowded_scene(2), ellipsoid_scene(3), sheared_scene(2), traffic_scene(2),
               following_scene(3), with_real_fluid(open_scene(2), false), with_real_fluid(crowded_scene(2), true));
  // Each launch draws a new order.
  CHECK(are_identical(fields_after(settings, 40), fields_after(settings, 40)));
}

TEST_CASE("a suspension waits for the device at most three times in a step", "[emulated]") {
  Settings settings = crowded_scene(GENERATE(2, 3));
  settings.walls.front().modulation = {};
  // The shortest that the library would choose.
  settings.scheme.stress_interval = 2;
  Simulation simulation(settings);
  simulation.advance(20);
  constexpr Index steps = 128;
  const emulated::Traffic traffic = traffic_of(simulation, steps);
  CHECK(traffic.waits > steps);
  CHECK(traffic.waits <= 3 * steps);
  CHECK(traffic.copies_to_device == 0);
}

TEST_CASE("nothing is copied to the device once the driving is steady", "[emulated]") {
  Settings settings = GENERATE(open_scene(2), porous_scene(2));
  settings.unsteady_force = {};
  settings.walls.front().modulation = settings.walls.front().velocity ? ramp(30) : Signal{};
  if (settings.walls.back().unsteady_velocity) {
    settings.walls.back().unsteady_velocity = [](const Vec3& /*point*/, double time) {
      return Vec3{1e-4 * std::min(time, 20.0), 0, 0};
    };
  }
  Simulation simulation(settings);
  CHECK(traffic_of(simulation, 80).copies_to_device > 0);
  const emulated::Traffic traffic = traffic_of(simulation, 256);
  CHECK(traffic.copies_to_device == 0);
  CHECK(traffic.waits < 256 / 8);
}

TEST_CASE("the program agrees with its OpenMP build to round-off, and resumes its checkpoints", "[emulated]") {
  const auto flow = GENERATE(as<std::string>(), "poiseuille", "cavity --size 23", "four-roll --size 40 --paper",
                             "cylinder --radius 4", "contraction --half-width 4", "sphere --radius 3 --size 16",
                             "towed --radius 3 --tube", "squirmer --radius 3", "suspension --size 20 --radius 3",
                             "run \"$SOURCE/tests/formats/1/case.toml\"");
  INFO(flow);
  const Workspace workspace;
  const Outcome outcome = workspace.run(fmt::format(
      "'{0}' {1} --steps 60 --series-every 10 --output cpu && '{0}' {1} --steps 20 --series-every 10 --output both && "
      "viscolb resume both --steps 60 && viscolb {1} --steps 60 --series-every 10 --output device",
      VISCOLB_OPENMP_PROGRAM, flow));
  INFO(outcome.text);
  REQUIRE(outcome.status == 0);
  REQUIRE(workspace.json("cpu/summary.json").words.at("backend") == "openmp");
  const std::set<std::string> places{"vortex_x", "vortex_y", "ux_min_y", "uy_max_x", "uy_min_x"};
  const auto expected = workspace.csv("cpu/series.csv");
  for (const std::string folder : {"device", "both"}) {
    for (const auto& [name, values] : workspace.csv(folder + "/series.csv")) {
      const std::vector<double>& reference = expected.at(name);
      REQUIRE(values.size() == reference.size());
      double scale = 0;
      for (const double value : reference) scale = std::max(scale, std::abs(value));
      CAPTURE(folder, name);
      // A function is flat at its extremum, so where that lies is known only to the root of the round-off.
      const bool is_place = places.count(name) > 0;
      // What symmetry forbids is itself round-off. Only the case file's numbers are not of order one.
      const double margin = (is_place ? 1e-7 : 1e-9) * scale + (flow[0] == 'r' ? 0 : 1e-12);
      for (std::size_t row = 0; row < values.size(); ++row) {
        if (!std::isnan(reference[row])) CHECK(values[row] == Approx(reference[row]).epsilon(0).margin(margin));
      }
    }
  }
}
