#include "support/catch.hpp"
#include "support/program.hpp"

using namespace viscolb::test;

TEST_CASE("bad input ends with status 2, names its cause, and writes nothing", "[cli]") {
  const auto [arguments, cause] = GENERATE(table<std::string, std::string>({
      {"cavity --wi -1", "--wi"},
      {"cavity --wi nan", "--wi"},
      {"cavity --wi 0,5", "--wi"},
      {"cavity --viscosity inf", "--viscosity"},
      {"cavity --viscosity 0", "--viscosity"},
      {"cavity --polymer-fraction 1.1", "--polymer-fraction"},
      {"cavity --size 3", "--size"},
      {"cavity --size 64.5", "--size"},
      {"cavity --size 1000000", "memory"},
      {"cavity --size 1e9", "memory"},
      {"cavity --size 99999999999999999999", "--size"},
      {"cavity --lid-speed 0.9", "--lid-speed"},
      {"cavity --wi 5 --relaxation-time 10", "speed of sound"},
      {"cavity --wi 0 --relaxation-time 10", "--relaxation-time"},
      {"cavity --wi 1 --relaxation-time 9000 --lid-speed 0.01", "contradict"},
      {"cavity --inertia --creeping", "contradict"},
      {"cavity --advection quick", "limited, upwind, central"},
      {"cavity --stress-interval 0", "--stress-interval"},
      {"cavity --steps -5", "--steps"},
      {"cavity --vtk-every 0", "--vtk-every"},
      {"cavity --wi 1 --wi 2", "--wi"},
      {"cavity --force 1e-5", "--force"},
      {"cavity --mobility 0.2", "belongs to --model giesekus"},
      {"cavity --model fene-p --epsilon 0.2", "belongs to --model ptt-linear or ptt-exponential"},
      {"cavity --model giesekus --mobility 1.5", "--mobility"},
      {"cavity --model fene-cr --extensibility 3", "--extensibility"},
      {"cavity --model giesekus --mobility 0.1,0.2", "one for each"},
      {"cavity --relaxation-time 100,200", "each mode needs"},
      {"cavity --relaxation-time 100,200 --polymer-fraction 0.6,0.5", "1 at most"},
      {"cavity --relaxation-time 100,0 --polymer-fraction 0.1,0.2", "may be 0"},
      {"couette --shear steady --frequency 0.001", "oscillatory"},
      {"couette --strain 1e9", "--strain"},
      {"couette --shear start-up --polymer-fraction 0", "needs a polymer"},
      {"cylinder --size 100", "--size"},
      {"cylinder --radius 1e5", "memory"},
      {"contraction --half-width 2.5", "--half-width"},
      {"contraction --half-width 1e5", "memory"},
      {"poiseuille --force 1", "--force"},
      {"sphere --radius 1", "--radius"},
      {"sphere --size 20", "too large for its box"},
      {"sphere --size 20,60", "too large for its box"},
      {"sphere --size 40,40", "twice"},
      {"sphere --wi 1 --torque 1", "contradict"},
      {"sphere --force 1000", "--force"},
      {"snowman --radius-ratio 0.1", "--radius-ratio"},
      {"suspension --volume-fraction 0.5", "--volume-fraction"},
      {"suspension --volume-fraction 0", "--volume-fraction"},
      {"suspension --count 9999", "--count"},
      {"suspension --size 100000", "memory"},
      {"cavity --max-wall-time soon", "15m"},
      {"cavity --max-wall-time 5m --checkpoint-every never", "--max-wall-time needs"},
      {"cavity --decomposition 2,1", "does not fit 1 rank"},
      {"run", "name a case file"},
      {"run none.toml", "cannot open none.toml"},
      {"run /dev/zero", "not a plain file"},
      {"cavitiy", "poiseuille, couette"},
  }));
  const Workspace workspace;
  const Outcome outcome = workspace.run("viscolb " + arguments + " --output out");
  INFO(arguments);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions(cause));
  CHECK_FALSE(workspace.has("out"));
}

TEST_CASE("output options without a folder are refused", "[cli]") {
  const Outcome outcome = Workspace().run("viscolb couette --series-every 10");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.text, mentions("needs --output"));
}

TEST_CASE("each command's help has an example that runs", "[cli][slow]") {
  const auto command = GENERATE(as<std::string>(), "poiseuille", "couette", "cavity", "four-roll", "cylinder",
                                "contraction", "towed", "sheared", "sphere", "squirmer", "snowman", "suspension");
  const Workspace workspace;
  CHECK_THAT(workspace.run("viscolb --help").text, mentions(command));
  const Outcome help = workspace.run("viscolb " + command + " --help");
  REQUIRE(help.status == 0);
  const auto start = help.text.rfind("viscolb " + command);
  REQUIRE(start != std::string::npos);
  CHECK(workspace.run(help.text.substr(start, help.text.find('\n', start) - start) + " --steps 9").status == 0);
  CHECK(workspace.json("out/summary.json").numbers.at("steps") == 9);
}

TEST_CASE("every flow takes a model, and several modes", "[cli][slow]") {
  const auto command =
      GENERATE(as<std::string>(), "poiseuille", "couette", "cavity --size 16", "four-roll --size 32",
               "cylinder --radius 4", "contraction --half-width 4", "sphere --radius 3", "towed --radius 3",
               "sheared --radius 3", "squirmer --radius 3", "snowman --radius 4", "suspension --size 20");
  const JsonLeaves summary = Workspace().simulate(
      command +
      " --model fene-p --extensibility 20,30 --polymer-fraction 0.2,0.1 --relaxation-time 300,900 --steps 40");
  CHECK(summary.words.at("parameters/model") == "fene-p");
  CHECK(summary.numbers.at("parameters/extensibility/1") == 30);
  CHECK(summary.numbers.at("parameters/mode_relaxation_times/0") == within(1e-14, 300));
  CHECK(summary.numbers.at("results/min_conformation_eigenvalue") < 1);
}

TEST_CASE("any two of speed, relaxation time and Wi give the third", "[cli]") {
  const auto given = GENERATE(as<std::string>(), "--wi 0.4 --lid-speed 0.01", "--wi 0.4 --relaxation-time 800",
                              "--relaxation-time 800 --lid-speed 0.01");
  const auto summary = Workspace().simulate("cavity --size 20 --steps 0 " + given).numbers;
  CHECK(summary.at("parameters/wi") == within(1e-14, 0.4));
  CHECK(summary.at("parameters/lid_speed") == within(1e-14, 0.01));
  CHECK(summary.at("parameters/relaxation_time") == within(1e-14, 800));
}

TEST_CASE("the paper flag sets the published parameters and scheme", "[cli]") {
  const Workspace workspace;
  const JsonLeaves cavity = workspace.simulate("cavity --paper --steps 2");
  CHECK(cavity.numbers.at("parameters/size") == 194);
  CHECK(cavity.numbers.at("parameters/lid_speed") == within(1e-14, 1e-4));
  CHECK(cavity.numbers.at("parameters/stress_interval") == 1);
  CHECK(cavity.words.at("parameters/inertia") == "true");
  CHECK(cavity.words.at("parameters/advection") == "upwind");
  CHECK(cavity.words.at("parameters/formulation") == "direct");
  CHECK(cavity.words.at("parameters/wall_stress") == "constant");

  const JsonLeaves mill = workspace.simulate("four-roll --paper --steps 2");
  CHECK(mill.numbers.at("parameters/size") == within(1e-14, 214 * std::sqrt(2)));
  CHECK(mill.numbers.at("parameters/speed") == within(1e-14, 1e-3));
  CHECK(mill.numbers.at("parameters/lattice_angle") == 45);
}

TEST_CASE("a log has the header and the references, and no control codes", "[cli]") {
  const Outcome outcome = Workspace().run("viscolb cavity --size 24 --polymer-fraction 0 --advection upwind");
  for (const char* word :
       {"Re ", "Wi ", "De ", "Mach ", "memory", "creeping", "-0.083666", "--advection has no effect"}) {
    CHECK_THAT(outcome.text, mentions(word));
  }
  CHECK(outcome.text.find_first_of("\r\033") == std::string::npos);
}

TEST_CASE("single precision is warned of where it cannot resolve the stress increments", "[cli]") {
  const Workspace workspace;
  const auto warns = [&](const std::string& scheme) {
    const Outcome outcome = workspace.run("viscolb couette --size 4 --precision single --steps 1 " + scheme);
    return outcome.text.find("cannot resolve the stress increments") != std::string::npos;
  };
  CHECK(warns("--relaxation-time 20000 --stress-interval 1"));
  CHECK_FALSE(warns("--relaxation-time 20000"));
  CHECK_FALSE(warns("--relaxation-time 2000 --stress-interval 1"));
}

TEST_CASE("the benchmark maps meshes, counts launches, and takes several sizes", "[cli]") {
  const Workspace workspace;
  CHECK_THAT(workspace.run("viscolb-perf --mesh 1000 --size 16 --repeats 1").text, mentions("       10000 "));
  CHECK_THAT(workspace.run("viscolb-perf --launches --size 8 --only newtonian-3d").text,
             mentions("viscolb::lb::collide                                    1.000"));
  CHECK_THAT(workspace.run("viscolb-perf --launches --size 8,9 --only pack-3d").text, mentions("pack-3d-9"));
}

TEST_CASE("the benchmark reports rows, and compares runs", "[cli][slow]") {
  const Workspace workspace;
  REQUIRE(workspace.run("viscolb-perf --size 12 --repeats 1 --only paper-3d --only default-2d --json a.json").status ==
          0);
  const JsonLeaves report = workspace.json("a.json");
  CHECK(report.words.at("rows/0/name") == "paper-3d");
  CHECK(report.words.at("rows/1/roofline_share") == "null");
  CHECK(report.words.count("rows/2/name") == 0);
  CHECK(report.numbers.at("rows/0/roofline_share") ==
        within(1e-12, report.numbers.at("rows/0/mlups") * 400 / (1000 * report.numbers.at("bandwidth_gb_s"))));

  CHECK_THAT(workspace.run("viscolb-perf --compare a.json a.json").text, mentions("1.00 x"));
  CHECK(workspace.run("echo '{}' > b.json; viscolb-perf --compare a.json b.json").status == 2);
  CHECK(workspace.run("viscolb-perf --only fastest").status == 2);
}
