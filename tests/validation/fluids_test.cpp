// Real fluids from their SI values, with the step and the added viscosity left to the program.
#include <fmt/format.h>

#include <complex>
#include <numeric>

#include "support/cases.hpp"

using namespace viscolb::test;

namespace {

/// Of half-width 1 mm on 32 cells. Under a gradient of G kPa/m, the stress at the wall is G Pa.
std::string slit(const std::string& fluid, const std::string& driving) {
  return fmt::format(R"(units.system = 'si'
domain = {{ size = [0.125e-3, 2e-3], cell_size = 0.0625e-3, periodic = 'x' }}
fluid = {{ density = 1000, inertia = false, {} }}
probes = [{{ name = 'middle', position = [0, 1e-3] }}]
{})",
                     fluid, driving);
}

std::string under(double gradient) { return fmt::format("force.pressure_gradient = [{}, 0]\n", -1e3 * gradient); }

const std::string bingham_like =
    "solvent_viscosity = 0.1, thinning = { law = 'herschel-bulkley', yield_stress = 0.25, consistency = 0.5, index = "
    "0.5";

struct PttFit {
  double viscosity;
  double time;
  double epsilon;

  std::string mode() const {
    return fmt::format("modes = [{{ model = 'ptt-exponential', viscosity = {}, relaxation_time = {}, epsilon = {} }}]",
                       viscosity, time, epsilon);
  }
};

/// Methyl cellulose and alginate, by Kellnberger et al. (doi:10.1002/fld.5335), in a solvent of 1 mPa s.
const std::vector<PttFit> ptt_fits{{18.7e-3, 0.344e-3, 0.27}, {81e-3, 0.714e-3, 0.496}, {48.2, 0.343, 0.545}};

/// The mean speed over the half-width, from the polymer's stress at the wall and the rate as a function of that.
template <class Rate>
std::pair<double, double> wall_stress_and_speed(double polymer_stress, double solvent_viscosity, const Rate& rate_at) {
  constexpr int parts = 2000;
  const auto total = [&](double stress) { return stress + solvent_viscosity * rate_at(stress); };
  double sum = 0;
  for (int i = 0; i < parts; ++i) {
    const double middle = polymer_stress * (i + 0.5) / parts;
    sum +=
        rate_at(middle) * total(middle) * (total(polymer_stress * (i + 1) / parts) - total(polymer_stress * i / parts));
  }
  return {total(polymer_stress), sum / std::pow(total(polymer_stress), 2)};
}

std::string giesekus_modes(const std::vector<std::array<double, 3>>& modes) {
  std::string text = "modes = [";
  for (const auto& [viscosity, time, mobility] : modes)
    text += fmt::format("{{ model = 'giesekus', viscosity = {}, relaxation_time = {}, mobility = {} }},", viscosity,
                        time, mobility);
  return text + "]";
}

/// The growth rate and the angular frequency of the longest wave on Kolmogorov's flow, in U/l. Re and β are 0.01.
std::complex<double> kolmogorov_wave(double wi, int cells, double duration) {
  const CaseFile box(R"toml([constants]
n = 0
l = 'n / (2 * pi)'
eta = 4
U = '0.01 * eta / l'
wi = 0
duration = 0
[domain]
cells = ['4 * n', 'n']
periodic = ['x', 'y']
[fluid]
solvent_viscosity = '0.01 * eta'
[[fluid.modes]]
viscosity = '0.99 * eta'
relaxation_time = 'wi * l / U'
initial_stress.xx = '2 * 0.99 * eta * wi * U / l * sin(y / l)^2'
initial_stress.xy = '-0.99 * eta * U / l * (sin(y / l) + 1e-7 * cos(x / (4 * l)) * (1 + cos(y / l) + sin(y / l)))'
[force]
density = ['eta * U / l^2 * cos(y / l)', 0]
[initial]
velocity = ['U * cos(y / l)', 0]
[[probes]]
name = 'probe'
position = [0.5, 'n / 4']
[stop]
time = 'duration * l / U'
[output]
series_every = '2 * l / U')toml");
  box.results(
      fmt::format("--set constants.wi={} --set constants.n={} --set constants.duration={}", wi, cells, duration));
  std::vector<double> speed = box.workspace.csv("out/series.csv").at("probe.velocity_y");
  speed.pop_back();
  // Running sums over 12 l/U take out a wave of that period, which decays slowly, and change no exponent.
  for (int pass = 0; pass < 2; ++pass) {
    for (auto value = speed.begin(); value + 6 <= speed.end(); ++value) *value = std::accumulate(value, value + 6, 0.0);
    speed.resize(speed.size() - 5);
  }
  // Prony's method on the later half: each value is a v₁ + b v₂ of the two before it.
  double near = 0;
  double mixed = 0;
  double far = 0;
  double with_near = 0;
  double with_far = 0;
  for (std::size_t i = speed.size() / 2; i < speed.size(); ++i) {
    near += speed[i - 1] * speed[i - 1];
    mixed += speed[i - 1] * speed[i - 2];
    far += speed[i - 2] * speed[i - 2];
    with_near += speed[i] * speed[i - 1];
    with_far += speed[i] * speed[i - 2];
  }
  const double a = (with_near * far - with_far * mixed) / (near * far - mixed * mixed);
  const double b = (with_far * near - with_near * mixed) / (near * far - mixed * mixed);
  return std::log(a / 2 + std::sqrt(std::complex<double>(a * a / 4 + b))) / 2.0;
}

}  // namespace

TEST_CASE("a slit has the profile of its flow curve", "[validation][fluids]") {
  const auto [fluid, gradient, center, mean] = GENERATE(table<std::string, double, double, double>({
      {"solvent_viscosity = 0.01, thinning = { law = 'carreau-yasuda', zero_shear_viscosity = 1, time_constant = 10, "
       "index = 0.5 }",
       1, 2.972690, 2.206897},
      {"solvent_viscosity = 0.001, thinning = { law = 'carreau-yasuda', zero_shear_viscosity = 1, time_constant = 20, "
       "index = 0.3 }",
       1, 98.39917, 75.80780},
      {bingham_like + ", zero_shear_viscosity = 100 }", 1, 0.400736, 0.320859},
      {bingham_like + " }", 1, 0.400736, 0.320859},
      {"solvent_viscosity = 0.001, " + PttFit{0.999, 1, 0.27}.mode(), 2, 3.492616, 2.767545},
  }));
  INFO(fluid);
  const auto results = CaseFile(slit(fluid, under(gradient))).steady();
  CHECK(results.at("middle.velocity_x") == within(0.005, 1e-3 * center));
  CHECK(results.at("mean_velocity_x") == within(0.005, 1e-3 * mean));
}

TEST_CASE("the fits of real solutions meet their flow curves", "[validation][fluids]") {
  const PttFit fit = GENERATE(from_range(ptt_fits));
  const double modulus = fit.viscosity / fit.time;
  const auto [stress, speed] = wall_stress_and_speed(GENERATE(0.5, 1.3) * modulus, 1e-3, [&](double shear) {
    return shear / fit.viscosity * std::exp(2 * fit.epsilon * std::pow(shear / modulus, 2));
  });
  // Of a twentieth of the usual width, at which their flow creeps.
  const auto results =
      CaseFile(slit("solvent_viscosity = 1e-3, " + fit.mode(), under(20 * stress)))
          .steady("--set 'domain={size=[6.25e-6,1e-4],cell_size=3.125e-6,periodic=\"x\"}' --set probes=");
  CHECK(results.at("mean_velocity_x") == within(0.005, 5e-5 * speed));
}

TEST_CASE("Saramito's fluid flows through a slit with a plug", "[validation][fluids]") {
  constexpr double polymer = 8.0 / 9;
  const auto [stress, speed] = wall_stress_and_speed(GENERATE(0.5, 0.9), 1.0 / 9, [](double shear) {
    const double n1 = 2 * shear * shear / polymer;
    return std::max(1 - 0.25 / std::sqrt(shear * shear + n1 * n1 / 3), 0.0) * shear / polymer;
  });
  const std::string fluid =
      "solvent_viscosity = '1/9', modes = [{ model = 'saramito', yield_stress = 0.25, viscosity = '8/9', "
      "relaxation_time = 1 }]";
  CHECK(CaseFile(slit(fluid, under(stress))).steady().at("mean_velocity_x") == within(0.01, 1e-3 * speed));
}

TEST_CASE("a thinning solvent carries a polymer", "[validation][fluids]") {
  // A mode of Oldroyd-B has a constant viscosity, and so stands in for that at infinite shear.
  const std::string fluid =
      "solvent_viscosity = 0, thinning = { law = 'herschel-bulkley', yield_stress = 0.25, consistency = 0.5, index = "
      "0.5, "
      "zero_shear_viscosity = 99.9 }, modes = [{ viscosity = 0.1, relaxation_time = 0.5 }]";
  CHECK(CaseFile(slit(fluid, under(1))).steady().at("mean_velocity_x") == within(0.005, 0.320859e-3));
}

TEST_CASE("an inlet lets a yield-stress fluid in with its developed profile", "[validation][fluids]") {
  const CaseFile duct(slit(bingham_like + " }",
                           "inlets = [{ name = 'in', face = 'x_min', flow_rate = 0.641718e-6 }]\n"
                           "outlets = [{ name = 'out', face = 'x_max' }]"));
  const auto results = duct.steady("--set 'domain={size=[2e-3,2e-3],cell_size=0.0625e-3}'");
  CHECK(results.at("middle.velocity_x") == within(0.005, 0.400736e-3));
  CHECK(results.at("in.pressure") == within(0.02, 2 * 31.5 / 32));
}

TEST_CASE("a broad spectrum takes few steps, and a faster mode adds none", "[validation][fluids]") {
  std::vector<std::array<double, 3>> modes{{0.5, 1, 0.3}, {0.15, 0.1, 0.3}, {0.04, 0.01, 0.3}, {0.01, 0.001, 0.3}};
  const auto run = [&] {
    return CaseFile(slit("solvent_viscosity = 1e-3, " + giesekus_modes(modes),
                         "force.hold = { axis = 'x', flow_rate = 1e-7 }"))
        .steady("--set 'domain={size=[25e-6,1e-4],cell_size=6.25e-6,periodic=\"x\"}' --set probes=");
  };
  const auto four = run();
  CHECK(four.at("body_force_x") == within(0.005, 1.197e5));
  CHECK(four.at("steps") < 5e5);
  modes.push_back({1e-3, 1e-6, 0.3});
  const auto five = run();
  // It adds the pressure gradient of its viscosity, 12 η U/h².
  CHECK(five.at("body_force_x") - four.at("body_force_x") == within(0.1, 1200));
  CHECK(five.at("steps") <= four.at("steps"));
}

TEST_CASE("a start-up without solvent is the creeping one, in few steps", "[validation][fluids]") {
  const double solvent = GENERATE(0.0, 1e-4, 0.01);
  const std::string fluid =
      fmt::format("solvent_viscosity = {}, modes = [{{ viscosity = 50, relaxation_time = 0.5 }}]", 50 * solvent);
  const std::string narrow =
      "--set 'domain={size=[12.5e-6,1e-4],cell_size=6.25e-6,periodic=\"x\"}' --set probes= --set fluid.inertia=";
  const CaseFile sheared(
      slit(fluid,
           "walls = [{ name = 'lid', shape = { type = 'plane', point = [0, 1e-4], normal = [0, -1] }, "
           "velocity = [2e-4, 0] }]\nstop.time = 1\noutput.series_every = 0.1"));
  CHECK(sheared.results(narrow).at("steps") < 2e6);
  auto series = sheared.workspace.csv("out/series.csv");
  for (std::size_t row = 1; row < series["time"].size(); ++row) {
    const double stress = 100 * (solvent + 1 - std::exp(-2 * series["time"][row]));
    CHECK(series["lid.force_x"][row] == within(0.01, -12.5e-6 * stress));
  }

  // The polymer takes up the stress within η_n/G, and the flow is steady from then on.
  const CaseFile pushed(slit(fluid, under(1e3) + "stop.time = 1\noutput.series_every = 0.1"));
  CHECK(pushed.results(narrow).at("steps") < 2e6);
  series = pushed.workspace.csv("out/series.csv");
  for (std::size_t row = 1; row < series["time"].size(); ++row)
    CHECK(series["mean_velocity_x"][row] == within(0.015, 1e6 * 1e-8 / (12 * 50 * (1 + solvent))));
}

TEST_CASE("the Giesekus cylinder needs no solvent", "[validation][fluids]") {
  const Workspace workspace;
  const std::string cylinder =
      "cylinder --model giesekus --mobility 0.1 --wi 0.5 --radius 20 --size 280 --polymer-fraction ";
  const auto results = workspace.steady_results(cylinder + "1");
  CHECK(results.at("drag_coefficient") == within(0.01, 60.79));
  CHECK(results.at("steps") < 2e4);
  CHECK(workspace.json("out/summary.json").numbers.at("parameters/added_viscosity") <= 0.05);
}

TEST_CASE("a high tension on a curved wall stays smooth", "[validation][fluids]") {
  // The reference is from spectral elements of order 6.
  const auto results =
      Workspace()
          .simulate("cylinder --wi 0.5 --radius 20 --size 160 --polymer-fraction 0.9 --speed 0.008 --steps 22000")
          .numbers;
  CHECK(results.at("results/drag_coefficient") == within(0.01, 100.56));
  CHECK(results.at("results/positivity_repairs") == 0);
}

TEST_CASE("elastic waves stay true with a hundredth of solvent", "[validation][fluids]") {
  CHECK(Workspace()
            .steady_results("poiseuille --size 56 --relaxation-time 12000 --polymer-fraction 0.99")
            .at("max_error") < 0.025);
}

TEST_CASE("Kolmogorov's flow turns unstable where it should, with a hundredth of solvent", "[.][long]") {
  const std::complex<double> below = kolmogorov_wave(3.6, 64, 120);
  const std::complex<double> above = kolmogorov_wave(4, 64, 120);
  const double share = below.real() / (below.real() - above.real());
  CHECK(3.6 + 0.4 * share == within(0.03, 3.757));
  CHECK((below + share * (above - below)).imag() == within(0.05, 0.1165));
  // The stress has finer layers here, and 64 cells leave the rate 6 % short.
  CHECK(kolmogorov_wave(5, 96, 100).real() == within(0.05, 0.0630));
}

TEST_CASE("the Giesekus cylinder takes as few steps with little solvent as with much", "[.][long]") {
  const auto [fraction, drag] = GENERATE(table<double, double>({{0.41, 103.733}, {0.99, 61.662}, {0.999, 60.877}}));
  const auto results = Workspace().steady_results(
      fmt::format("cylinder --model giesekus --mobility 0.1 --wi 0.5 --radius 20 --polymer-fraction {}", fraction));
  CHECK(results.at("drag_coefficient") == within(0.01, drag));
  CHECK(results.at("steps") < 2e4);
}

TEST_CASE("the fits of real solutions pass the tutorial's constriction in the tutorial's steps", "[.][long]") {
  const PttFit fit = GENERATE(from_range(ptt_fits));
  const auto results =
      Workspace().steady_results(fmt::format("run \"$SOURCE/cases/bio-ink.toml\" --set fluid.modes.0.viscosity={} "
                                             "--set constants.time={} --set fluid.modes.0.epsilon={}",
                                             fit.viscosity, fit.time, fit.epsilon));
  CHECK(results.at("steps") < 2e5);
  CHECK(results.at("positivity_repairs") == 0);
}

TEST_CASE("a solution of four modes is steady in the contraction, on two grids alike", "[.][long]") {
  // Azaiez et al. (1996), at Wi = 5 of the longest mode.
  const CaseFile contraction(fmt::format(
      R"toml(constants = {{ n = 10, U = '5e-3 / 0.6855' }}
units = {{ system = 'si', length = 2e-3, speed = 'U' }}
domain = {{ size = [24e-3, 4e-3], cell_size = '1e-3 / n', symmetry = 'y_min' }}
walls = [{{ shape = {{ type = 'box', lower = [12e-3, 1e-3], upper = [30e-3, 8e-3] }} }}]
fluid = {{ density = 804, solvent_viscosity = 0.002, {} }}
inlets = [{{ face = 'x_min', flow_rate = 'U * 1e-3 * ramp(t, 0.2)' }}]
outlets = [{{ face = 'x_max' }}])toml",
      giesekus_modes({{0.04, 0.6855, 0.5}, {0.2324, 0.1396, 0.2}, {0.5664, 0.0389, 0.3}, {0.585, 0.0059, 0.2}})));
  CHECK(contraction.steady().at("inlet.pressure") ==
        within(0.02, contraction.steady("--set constants.n=20").at("inlet.pressure")));
}
