// --steady: its answers, what it says of them, and when it gives way to a march.
#include <fmt/format.h>

#include "support/cases.hpp"

using namespace viscolb::test;

namespace {

/// A post off the middle of a periodic channel.
const std::string post = R"(domain = { cells = [48, 32], periodic = 'x' }
walls = [{ name = 'post', shape = { type = 'sphere', center = [20, 14.3], radius = 6 } }]
)";
const std::string forced = "force.density = [2e-5, 0]\n";
const std::string oldroyd_b =
    "fluid = { solvent_viscosity = 0.3, modes = [{ viscosity = 0.2, relaxation_time = 2000 }] }\n";

/// Creeping Kolmogorov flow, which is four periods of the force long.
std::string kolmogorov(double weissenberg) {
  return fmt::format(R"toml(constants = {{ l = '32 / (2 * pi)', speed = 0.02 }}
domain = {{ cells = [128, 32], periodic = ['x', 'y'] }}
force.density = ['0.5 * speed / l^2 * cos(y / l)', 0]
[fluid]
inertia = false
solvent_viscosity = 0.25
modes = [{{ viscosity = 0.25, relaxation_time = '{} * l / speed' }}]
)toml",
                     weissenberg);
}

/// Against a long march, and in fewer steps than the usual one.
void check_against_march(const Workspace& workspace, const std::string& flow, const std::vector<std::string>& names) {
  INFO(flow);
  const auto marched = workspace.steady_results(flow + " --tolerance 1e-7");
  const JsonLeaves summary = workspace.simulate(flow + " --steady");
  CHECK(summary.words.at("converged") == "true");
  CHECK(summary.words.at("steady/accelerated") == "true");
  CHECK(summary.words.at("steady/stable") == "true");
  CHECK(summary.numbers.at("steps") < marched.at("steps"));
  CHECK(summary.numbers.at("steady/extra_memory_bytes") < 3 * summary.numbers.at("memory_bytes"));
  for (const std::string& name : names) {
    INFO(name);
    CHECK(results_of(summary).at(name) == within(1e-4, marched.at(name)));
  }
}

}  // namespace

TEST_CASE("the search gives the march's answer in the built-in flows", "[cli][steady][slow]") {
  const Workspace workspace;
  check_against_march(workspace, "cavity --size 48 --wi 0.5", {"psi_min", "vortex_x", "uy_max"});
  check_against_march(workspace, "cylinder --radius 8 --wi 0.4", {"drag_coefficient", "polymer_drag"});
}

TEST_CASE("the search tows a body in its own frame", "[cli][steady][slow]") {
  const Workspace workspace;
  const std::string flow = "towed --radius 4 --wi 0.3";
  const auto marched = results_of(workspace.simulate(flow + " --body resting --steps 20000"));
  const JsonLeaves summary = workspace.simulate(flow + " --steady");
  CHECK(summary.words.at("steady/accelerated") == "true");
  const auto found = results_of(summary);
  CHECK(found.at("drag") == within(1e-4, marched.at("drag")));
  CHECK(found.at("lift") == within(1e-3, marched.at("lift")));
}

TEST_CASE("the search gives the march's answer for any fluid and driving", "[cli][steady][slow]") {
  const std::string rest =
      GENERATE(as<std::string>(), forced + oldroyd_b, "force.hold = { axis = 'x', flow_rate = 0.05 }\n" + oldroyd_b,
               forced + R"(fluid = { solvent_viscosity = 0.1, modes = [
        { model = 'giesekus', mobility = 0.2, viscosity = 0.2, relaxation_time = 2000 },
        { model = 'fene-p', extensibility = 50, viscosity = 0.1, relaxation_time = 100 }] })",
               forced +
                   "fluid = { solvent_viscosity = 0.3, modes = [{ viscosity = 0.2, relaxation_time = 2000, "
                   "stress_diffusion = 1e-3 }] }");
  const CaseFile flow(post + rest);
  INFO(rest);
  check_against_march(flow.workspace, "run c.toml", {"post.force_x", "mean_velocity_x", "mean_stress_xx"});
}

TEST_CASE("a case asks for the steady state as the option does", "[cli][steady]") {
  const CaseFile flow(post + forced + oldroyd_b);
  const auto by_option = flow.steady("--steady");
  const auto by_key = flow.steady("--set stop.steady=true");
  CHECK(by_key.at("steps") == by_option.at("steps"));
  CHECK(by_key.at("post.force_x") == by_option.at("post.force_x"));
}

TEST_CASE("the coarse grids tell the size of the grid's error", "[cli][steady][slow]") {
  const Workspace workspace;
  const JsonLeaves summary = workspace.simulate("cylinder --radius 16 --wi 0.4 --steady");
  const double error = std::abs(summary.numbers.at("results/drag_coefficient") -
                                summary.numbers.at("references/drag_coefficient/value"));
  CHECK(summary.numbers.at("grid_errors/drag_coefficient") > error / 3);
  CHECK(summary.numbers.at("grid_errors/drag_coefficient") < 3 * error);
}

TEST_CASE("an unstable steady state is reported, and a stable one is not", "[cli][steady][slow]") {
  const auto [weissenberg, is_stable] = GENERATE(table<double, bool>({{4, true}, {7, true}, {16, false}}));
  const CaseFile flow(kolmogorov(weissenberg));
  const JsonLeaves summary = flow.workspace.simulate("run c.toml --steady");
  CHECK((summary.words.at("steady/stable") == "true") == is_stable);
  CHECK((summary.numbers.at("steady/growth_rate") < 0) == is_stable);
  CHECK((notes_of(summary).find("is unstable") == std::string::npos) == is_stable);
  // By the eigenproblem of the longest wave, in U/l.
  if (!is_stable) CHECK(summary.numbers.at("steady/growth_rate") == within(0.2, 0.01449 * 0.02 * 2 * M_PI / 32));
  // The results are those of the laminar state either way: τ_xx = 2 η_p λ γ̇².
  CHECK(summary.numbers.at("results/mean_stress_xx") == within(0.02, 0.25 * weissenberg * 0.02 * 2 * M_PI / 32));
}

TEST_CASE("one swimmer is found in its own frame", "[cli][steady][slow]") {
  const Workspace workspace;
  const std::string flow = "squirmer --radius 4 --size 24";
  const double marched = workspace.steady_results(flow).at("speed_over_b1");
  const JsonLeaves summary = workspace.simulate(flow + " --steady");
  CHECK_THAT(notes_of(summary), mentions("own frame"));
  // The march averages over the places on the grid, and this has one of them.
  CHECK(summary.numbers.at("results/speed_over_b1") == within(0.01, marched));
}

TEST_CASE("a sphere may spin in its own frame", "[cli][steady][slow]") {
  const Workspace workspace;
  const auto settle = [&](const std::string& options) {
    const JsonLeaves summary = workspace.simulate("sphere --radius 6 --size 30 --steady " + options);
    CHECK(summary.words.at("steady/accelerated") == "true");
    return results_of(summary);
  };
  const auto driven = settle("--wi 0.5");
  // The torque of a sphere in a cubic box is larger by 1/(1 − φ), and the polymer lowers it by 2 (e Wi)²/15.
  const double fraction = 4 * M_PI / 3 / 125;
  CHECK(driven.at("torque_over_stokes") == within(0.005, (1 - 2 * 0.25 * 0.25 / 15) / (1 - fraction)));
  CHECK(driven.at("speed_over_stokes") > settle("").at("speed_over_stokes") + 0.005);
  const double torque = driven.at("torque_over_stokes") * 8 * M_PI * 216 * 0.5 / 1000;
  const auto free = settle(fmt::format("--torque {}", torque));
  CHECK(free.at("wi") == within(1e-3, 0.5));
  CHECK(free.at("speed_over_stokes") == within(1e-3, driven.at("speed_over_stokes")));
}

TEST_CASE("the search marches where the path matters, and says so", "[cli][steady]") {
  const auto [rest, reason] = GENERATE(table<std::string, std::string>(
      {{oldroyd_b + "particles = [{ radius = 3, position = [40, 20] }]", "free to move"},
       {"fluid = { solvent_viscosity = 0.3, modes = [{ model = 'saramito', yield_stress = 1e-5, viscosity = 0.2, "
        "relaxation_time = 200 }] }",
        "yield point"}}));
  const CaseFile flow(post + forced + rest);
  const double marched = flow.results("--steps 60").at("post.force_x");
  const JsonLeaves summary = flow.workspace.simulate("run c.toml --steady --steps 60");
  CHECK(summary.words.at("steady/accelerated") == "false");
  CHECK_THAT(notes_of(summary), mentions("falls back to marching") && mentions(reason));
  CHECK(summary.numbers.at("results/post.force_x") == marched);
}

TEST_CASE("the search is refused where there is no steady state to find", "[cli][steady]") {
  const CaseFile flow(post + forced + oldroyd_b);
  CHECK_THAT(flow.refusal("--steady --average velocity --output out"), mentions("--steady"));
  CHECK_THAT(flow.refusal("--steady --set 'force.density=[\"1e-5 * sin(t / 500)\", 0]'"), mentions("--steady"));
  CHECK_THAT(flow.refusal("--steady --set stop.quantity=post.force_x --set stop.above=1"), mentions("stop.quantity"));
  CHECK_THAT(flow.refusal("--set stop.steady=1e-4"), mentions("stop.steady"));
  for (const char* command :
       {"couette --shear start-up", "couette --shear oscillatory", "suspension --size 20", "towed --body moving"}) {
    const Outcome outcome = flow.workspace.run(fmt::format("viscolb {} --steady", command));
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.text, mentions("--steady"));
  }
}

TEST_CASE("a search that is cut short goes on from its checkpoint", "[cli][steady][slow]") {
  const CaseFile flow(post + forced + oldroyd_b);
  const auto whole = flow.steady("--steady");
  const double share = GENERATE(0.1, 0.9);
  const JsonLeaves cut =
      flow.workspace.simulate(fmt::format("run c.toml --steady --steps {:.0f}", share * whole.at("steps")));
  CHECK(cut.words.at("converged") == "false");
  REQUIRE(flow.workspace.run("viscolb resume out --steps 1000000").status == 0);
  const JsonLeaves resumed = flow.workspace.json("out/summary.json");
  CHECK(resumed.words.at("converged") == "true");
  CHECK(resumed.words.at("steady/stable") == "true");
  CHECK(resumed.numbers.at("results/mean_stress_xx") == within(1e-4, whole.at("mean_stress_xx")));
}

TEST_CASE("a search continues along a sweep", "[cli][steady][slow]") {
  const CaseFile flow(post + forced + oldroyd_b);
  flow.steady("--steady");
  REQUIRE(flow.workspace.run("mv out first").status == 0);
  const std::string next = "--steady --set fluid.modes.0.relaxation_time=2200";
  CHECK(flow.steady(next + " --start-from first").at("mean_stress_xx") ==
        within(1e-4, flow.steady(next).at("mean_stress_xx")));
}
