#include <fmt/format.h>

#include <viscolb/core/runtime.hpp>
#include <viscolb/simulation/detail/checkpoint/hdf5_file.hpp>

#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

void require_status(const Workspace& workspace, const std::string& command, int status) {
  const Outcome outcome = workspace.run(command);
  INFO(command << "\n" << outcome.text);
  REQUIRE(outcome.status == status);
}

void check_same(const Workspace& workspace, const std::vector<std::string>& files) {
  for (const std::string& file : files) {
    INFO(file);
    CHECK((workspace.text("broken/" + file) == workspace.text("unbroken/" + file)));
  }
  CHECK(results_of(workspace.json("broken/summary.json")) == results_of(workspace.json("unbroken/summary.json")));
}

/// Starts a command in the background, and returns once the file has changed.
std::string once_it_writes(const std::string& file, const std::string& command) {
  return fmt::format(
      "touch mark; env --default-signal {} >log 2>&1 & "
      "until [ {} -nt mark ] || ! kill -0 $!; do sleep 0.005; done; ",
      command, file);
}

Index step_of_checkpoint(const Workspace& workspace) {
  using viscolb::detail::Hdf5File;
  const Hdf5File file(workspace.path("broken/checkpoint.h5"), Hdf5File::Mode::read);
  return file.read<Index>("shared/step").front();
}

}  // namespace

TEST_CASE("a run with particles resumes bit for bit within a stress interval, on other threads",
          "[cli][resume][threads][slow]") {
  const Workspace workspace;
  const std::string flow =
      "viscolb suspension --size 24 --radius 3 --speed 0.05 --stress-interval 7 --series-every 50 --threads 1";
  require_status(workspace, flow + " --steps 300 --output unbroken", 0);
  // The intervals end at steps 4, 11 and so on.
  require_status(workspace, flow + " --steps 139 --output broken", 0);
  require_status(workspace,
                 fmt::format("viscolb resume broken --steps 300 --threads {}", backend() == "openmp" ? 2 : 1), 0);
  check_same(workspace, {"fields_000000300.vti", "particles_000000300.vtp"});
  CHECK(workspace.csv("broken/series.csv").at("step") == std::vector<double>{0, 50, 100, 139, 150, 200, 250, 300});
  CHECK_THAT(workspace.text("broken/fields.pvd"), mentions("fields_000000139.vti"));
  require_status(workspace, "viscolb resume broken --steps 299", 2);
}

TEST_CASE("twenty kills lose no more than the work since the last checkpoint", "[cli][resume]") {
  const Workspace workspace;
  Random random(7);
  constexpr Index every = 37;
  std::string command =
      fmt::format("viscolb cylinder --radius 6 --series-every 5 --vtk-every 300 --checkpoint-every {} ", every);
  const std::string flow = std::exchange(command, command + "--steps 100000000 --output broken");
  Index step = 0;
  for (int kill = 0; kill < 20; ++kill, command = "viscolb resume broken") {
    require_status(workspace,
                   once_it_writes("broken/checkpoint.h5", command) +
                       fmt::format("sleep {:.4f}; kill -KILL $!; wait $!", random.real(0, 0.05)),
                   137);
    const Index before = std::exchange(step, step_of_checkpoint(workspace));
    CHECK(step >= before);
    CHECK(workspace.csv("broken/series.csv").at("step").back() <= step + every);
  }
  REQUIRE(step > 0);
  const std::string end = fmt::format("--steps {}", step + 101);
  require_status(workspace, "viscolb resume broken " + end, 0);
  require_status(workspace, flow + end + " --output unbroken", 0);
  check_same(workspace, {"series.csv", "fields.pvd", fmt::format("fields_{:09}.vti", step + 101)});
  CHECK(workspace.run("ls broken").text == workspace.run("ls unbroken").text);
}

TEST_CASE("a signal or the wall time stops a run with a checkpoint, and status 5", "[cli][resume]") {
  const auto signal = GENERATE(as<std::string>(), "TERM", "INT", "USR1", "");
  const Workspace workspace;
  const std::string flow = "viscolb cavity --size 32 --series-every 64 ";
  const std::string endless = flow + "--steps 1000000000 --output broken";
  require_status(workspace,
                 signal.empty() ? endless + " --max-wall-time 0.3s"
                                : once_it_writes("broken/series.csv", endless) + "kill -" + signal + " $!; wait $!",
                 5);
  CHECK_THAT(workspace.json("broken/summary.json").words.at("interrupted_by"),
             mentions(signal.empty() ? "wall time" : signal));

  const std::string end = fmt::format("--steps {}", step_of_checkpoint(workspace) + 99);
  require_status(workspace, "viscolb resume broken " + end, 0);
  require_status(workspace, flow + end + " --output unbroken", 0);
  check_same(workspace, {"series.csv", "fields.pvd"});
}

TEST_CASE("a resumed run converges where the unbroken one does, several boxes too", "[cli][resume]") {
  const Workspace workspace;
  const std::string flow = "viscolb sphere --radius 2 --size 10,12 --polymer-fraction 0 --force 0.3 --tolerance 0.01 ";
  require_status(workspace, flow + "--output unbroken", 0);
  require_status(workspace, flow + "--output broken --max-wall-time 1e-6", 5);
  require_status(workspace, "viscolb resume broken", 0);
  check_same(workspace, {"series.csv", "sizes.csv", "size-10/trajectories.csv"});
  require_status(workspace, "viscolb resume broken", 0);
  check_same(workspace, {"series.csv", "sizes.csv"});
}

TEST_CASE("the first format's checkpoint opens whole, and goes on as it did in its own release", "[cli][resume]") {
  const Workspace workspace;
  require_status(workspace,
                 "mkdir old; cp \"$SOURCE/tests/formats/1/checkpoint.h5\" old; viscolb resume old --steps 45", 0);
  // As the release that wrote it reads it.
  const auto stored = results_of(workspace.json("old/summary.json"));
  CHECK(stored.at("bump.force_x") == within(1e-9, 8.135441020268974e-07));
  CHECK(stored.at("beads.x") == within(1e-9, -8.120569989250416e-07));
  CHECK(stored.at("beads.velocity_y") == within(1e-9, 0.0002470148538895637));
  CHECK(stored.at("ahead.stress_xx") == within(1e-9, 0.07144455617693175));
  CHECK(stored.at("mean_stress_xy") == within(1e-9, -0.05759703567964187));

  // That release had another surface, on a grid of a few cells to the radius.
  require_status(workspace, "viscolb resume old --steps 90", 0);
  const auto resumed = results_of(workspace.json("old/summary.json"));
  for (const auto& [name, value] : std::map<std::string, double>{{"bump.force_x", 1.12001e-5},
                                                                 {"beads.velocity_y", 8.14834e-5},
                                                                 {"ahead.pressure", 1.96214},
                                                                 {"ahead.stress_xx", 0.0310074},
                                                                 {"outlet.flow_rate", 8.56724e-9}}) {
    CHECK(resumed.at(name) == within(0.05, value));
  }
  CHECK(workspace.csv("old/series.csv").at("step").front() == 45);
}

TEST_CASE("a checkpoint keeps the step, the density and the geometry that it was written with", "[cli][resume]") {
  const Workspace workspace;
  require_status(
      workspace,
      "mkdir old; cp \"$SOURCE/tests/formats/1/oscillation/checkpoint.h5\" old; viscolb resume old --steps 200", 0);
  require_status(workspace, "viscolb resume old --steps 400", 0);
  // All these are from the release that wrote it.
  const auto numbers = workspace.json("old/summary.json").numbers;
  CHECK(numbers.at("parameters/time_step") == within(1e-6, 0.0019998039269432163));
  CHECK(numbers.at("parameters/simulated_density") == within(1e-6, 1599843.1415545729));
  CHECK(numbers.at("parameters/solid_fraction") == within(1e-3, 0.095));
  CHECK(numbers.at("results/plate.force_x") == within(0.01, -3.26655e-4));
  CHECK(numbers.at("results/grain.x") == within(1e-4, 4.98693e-4));
  const auto fresh = workspace.simulate("run \"$SOURCE/tests/formats/1/oscillation/case.toml\" --steps 0").numbers;
  CHECK(fresh.at("parameters/time_step") < 1e-5);
}

TEST_CASE("the second format's checkpoint needs nothing else, and goes on as its case does", "[cli][resume]") {
  const Workspace workspace;
  require_status(workspace,
                 "mkdir old; cp \"$SOURCE/tests/formats/2/checkpoint.h5\" old; viscolb resume old --steps 90", 0);
  const auto resumed = results_of(workspace.json("old/summary.json"));
  const auto fresh = results_of(workspace.simulate("run \"$SOURCE/tests/formats/1/case.toml\" --steps 90"));
  for (const char* name : {"bump.force_x", "post.force_x", "beads.velocity_y", "ahead.stress_xx", "outlet.flow_rate"}) {
    CHECK(resumed.at(name) == within(1e-7, fresh.at(name)));
  }
}

TEST_CASE("the second format's checkpoint of a real fluid goes on as its case does", "[cli][resume]") {
  const Workspace workspace;
  require_status(
      workspace,
      "mkdir old; cp \"$SOURCE/tests/formats/2/real-fluid/checkpoint.h5\" old; viscolb resume old --steps 70", 0);
  const auto resumed = results_of(workspace.json("old/summary.json"));
  const auto fresh = results_of(workspace.simulate("run \"$SOURCE/tests/formats/2/real-fluid/case.toml\" --steps 70"));
  for (const char* name :
       {"post.force_x", "post.polymer_force_x", "bead.velocity_x", "mean_stress_xx", "outlet.flow_rate"})
    CHECK(resumed.at(name) == within(1e-7, fresh.at(name)));
}

TEST_CASE("the second format's checkpoints of a sheared domain and of a device go on as their cases do",
          "[cli][resume]") {
  const std::string sample = "\"$SOURCE/tests/formats/2/\"" + GENERATE(as<std::string>(), "sheared", "device");
  const Workspace workspace;
  require_status(workspace, "mkdir old; cp " + sample + "/checkpoint.h5 old; viscolb resume old --steps 90", 0);
  const auto resumed = results_of(workspace.json("old/summary.json"));
  const auto fresh = results_of(workspace.simulate("run " + sample + "/case.toml --steps 90"));
  for (const char* name : {"bead.x", "bead.velocity_x", "bead.count", "mean_stress_xx"})
    CHECK(resumed.at(name) == within(1e-7, fresh.at(name)));
}

TEST_CASE("the second format's checkpoint of a search for the steady state goes on to that", "[cli][resume]") {
  const std::string sample = "\"$SOURCE/tests/formats/2/steady\"";
  const Workspace workspace;
  require_status(workspace, "mkdir old; cp " + sample + "/checkpoint.h5 old; viscolb resume old --steps 100000", 0);
  const JsonLeaves resumed = workspace.json("old/summary.json");
  const JsonLeaves fresh = workspace.simulate("run " + sample + "/case.toml");
  CHECK(resumed.numbers.at("results/mean_stress_xx") == within(1e-4, fresh.numbers.at("results/mean_stress_xx")));
  CHECK(resumed.numbers.at("grid_errors/mean_stress_xx") ==
        within(0.1, fresh.numbers.at("grid_errors/mean_stress_xx")));
}

TEST_CASE("a new end is kept by a resumed run that is stopped before its first step", "[cli][resume]") {
  const Workspace workspace;
  require_status(workspace, "viscolb cavity --size 8 --steps 50 --output out", 0);
  require_status(workspace, "viscolb resume out --steps 80 --max-wall-time 1e-6", 5);
  require_status(workspace, "viscolb resume out", 0);
  CHECK(workspace.json("out/summary.json").numbers.at("steps") == 80);
}

// A checkpoint holds the options as they were given. With another default it would resume as another flow.
TEST_CASE("the flows' defaults are those that stored checkpoints rely on", "[cli][resume][slow]") {
  const auto [command, size, relaxation_time, wi, polymer_fraction, reynolds] =
      GENERATE(table<std::string, double, double, double, double, double>({
          {"poiseuille", 28, 3000, 0.42, 0.3, 0.02744},
          {"couette", 28, 5000, 0.178571, 0.4, 0.028},
          {"cavity", 194, 970, 0.5, 0.5, 19.4},
          {"four-roll", 302, 480.648, 0.5, 0.333333, 6.71111},
          {"cylinder", 800, 480, 0.6, 0.41, 2},
          {"contraction", 480, 2400, 1, 0.888889, 0.166667},
          {"sphere --wi 1", 60, 1000, 1, 0.5, 0.00768},
          {"squirmer", 60, 800, 0.1, 0.5, 0.008},
          {"snowman", 60, 500, 0.5, 0.5, 0.064},
          {"suspension", 57, 1140, 0.5, 0.5, 0.00701754},
      }));
  INFO(command);
  const auto numbers = Workspace().simulate(command + " --steps 1 --checkpoint-every never").numbers;
  CHECK(numbers.at("parameters/size") == size);
  CHECK(numbers.at("parameters/relaxation_time") == within(1e-5, relaxation_time));
  CHECK(numbers.at("parameters/wi") == within(1e-5, wi));
  CHECK(numbers.at("parameters/polymer_fraction") == within(1e-5, polymer_fraction));
  CHECK(numbers.at("parameters/re") == within(1e-5, reynolds));
}

TEST_CASE("a finished run seeds another fluid, which is then steady sooner", "[cli][resume]") {
  const Workspace workspace;
  workspace.simulate("cavity --size 24 --wi 0.5");
  require_status(workspace, "mv out first", 0);
  const auto from_rest = workspace.steady_results("cavity --size 24 --wi 0.52");
  const auto seeded = workspace.steady_results("cavity --size 24 --wi 0.52 --start-from first");
  CHECK(seeded.at("psi_min") == within(1e-4, from_rest.at("psi_min")));
  CHECK(seeded.at("steps") < from_rest.at("steps"));
  require_status(workspace, "viscolb cavity --size 25 --start-from first", 2);
}

TEST_CASE("a checkpoint that is missing or damaged ends with status 4, and costs no file", "[cli][resume]") {
  const Workspace workspace;
  require_status(workspace, "viscolb resume out", 4);
  workspace.simulate("couette --steps 20");
  const Outcome outcome = workspace.run("truncate -s -100 out/checkpoint.h5; viscolb resume out --steps 40");
  CHECK(outcome.status == 4);
  CHECK_THAT(outcome.text, mentions("is truncated"));
  CHECK(workspace.has("out/summary.json"));
}

TEST_CASE("two runs cannot write to one folder", "[cli][resume]") {
  const Outcome outcome = Workspace().run(
      once_it_writes("out/checkpoint.h5", "viscolb couette --steps 1e12 --checkpoint-every 1e9 --output out") +
      "viscolb resume out; status=$?; kill -KILL $!; exit $status");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions("another run is writing"));
}
