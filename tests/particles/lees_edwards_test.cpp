// Domains that are sheared by sliding images. Cases tagged [.long] run under scripts/validate.
#include <fmt/format.h>

#include <numeric>
#include <viscolb/polymer/detail/homogeneous_flow.hpp>
#include <viscolb/study/detail/run/bulk_rheology.hpp>

#include "support/cases.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"
#include "support/scenes.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// With half of the viscosity in an Oldroyd-B mode that starts from its steady stress, unless Wi is 0.
Settings sheared_box(int dimensions, int edge, double jump, double wi) {
  Settings settings;
  const double rate = jump / edge;
  settings.domain = {dimensions, {edge, edge, dimensions == 3 ? edge : 1}, {true, true, true}, rate};
  settings.fluid = {wi > 0 ? 0.5 : 1, {}, true};
  if (wi == 0) return settings;
  PolymerMode& mode = settings.fluid.modes.emplace_back(PolymerMode{0.5, wi / rate});
  mode.initial_stress = [stress = detail::HomogeneousFlow(mode).shear_stress(rate)](const Vec3&) { return stress; };
  return settings;
}

/// That leaves the viscous part of the polymer's stress to the lattice.
Settings with_matched_viscosity(Settings settings) {
  if (!settings.fluid.modes.empty()) settings.scheme.added_viscosity = AddedViscosity{0.5};
  return settings;
}

/// Means over the last third of a run. Stresses are over ηγ̇φ, less the empty fluid's.
struct Dilute {
  double spin = 0;
  double viscosity = 0;
  double stresslet = 0;
  double rise = 0;
};

/// All the fluid, and the sphere with it, rises at `rising`.
Dilute sphere_at(double height, double rising, Settings settings, double radius, double strain) {
  const Domain domain = settings.domain;
  const Vec3 position{domain.cells[0] / 2.0, height, domain.dimensions == 3 ? domain.cells[2] / 2.0 : 0};
  settings.initial_velocity = [=](const Vec3& p) { return domain.mean_flow(p) + Vec3{0, rising, 0}; };
  Particle& sphere = settings.particles.emplace_back(Particle::sphere(position, radius));
  sphere.velocity = settings.initial_velocity(position);
  sphere.angular_velocity = {0, 0, -domain.shear_rate / 2};
  const double fraction = detail::volume_of(radius, domain.dimensions) / static_cast<double>(domain.box().size());
  Simulation simulation(settings);
  constexpr int samples = 100;
  const Index gap = std::llround(strain / domain.shear_rate / (3 * samples)) | 1;
  simulation.advance(2 * gap * samples);
  Dilute mean;
  for (int i = 0; i < samples; ++i) {
    simulation.advance(gap);
    const BulkStress stress = simulation.bulk_stress();
    mean.spin -= simulation.particles().front().angular_velocity[2] / domain.shear_rate / samples;
    mean.viscosity += (stress.total()(0, 1) / domain.shear_rate - 1) / fraction / samples;
    mean.stresslet += stress.stresslets(0, 1) / domain.shear_rate / fraction / samples;
  }
  mean.rise = simulation.particles().front().position[1] - height;
  return mean;
}

void check_any_height(int dimensions, double wi) {
  const Settings settings = sheared_box(dimensions, 64, 0.025, wi);
  const double strain = wi > 0 ? 6 : 1.5;
  const Dilute middle = sphere_at(32, 0, settings, 8, strain);
  const Dilute on_plane = sphere_at(0.3, 0, settings, 8, strain);
  CHECK(on_plane.spin == within(0.02, middle.spin));
  CHECK(on_plane.viscosity == within(0.03, middle.viscosity));
  // It rises by 18 cells, of which the last third are measured, and those take its centre across.
  const Dilute crossing = sphere_at(64 - 15, 18 * settings.domain.shear_rate / strain, settings, 8, strain);
  CHECK(crossing.rise == within(0.1, 18));
  CHECK(crossing.spin == within(0.02, middle.spin));
}

}  // namespace

TEST_CASE("an empty sheared domain has its flow curve in every cell", "[simulation]") {
  const int dimensions = GENERATE(2, 3);
  const bool inertia = GENERATE(false, true);
  std::vector<PolymerMode> modes;
  for (const Model& model : all_models()) modes.push_back({0.3, 100, model});
  modes.push_back({0.3, 100, Model::saramito(1e-3)});
  modes.push_back({0.3, 100, Model{}, {}, 0.2, 0.01});
  for (const PolymerMode& mode : modes) {
    INFO(mode.model.name());
    Settings settings;
    constexpr double rate = 0.00731;
    settings.domain = {dimensions, {5, 6, dimensions == 3 ? 3 : 1}, {true, true, true}, rate};
    settings.fluid = {0.4, {mode}, inertia};
    Simulation simulation(settings);
    simulation.advance(5001);
    const Tensor3 exact = detail::HomogeneousFlow(mode).shear_stress(rate);
    CHECK(worst_cell(simulation.fields(), [&](const Cell& cell, const CellState& state) {
            return norm(state.stress - exact) / norm(exact) +
                   norm(state.velocity - settings.domain.mean_flow(settings.domain.center(cell))) / rate;
          }) < 1e-6);
    CHECK(simulation.bulk_stress().total()(0, 1) == within(1e-6, 0.4 * rate + exact(0, 1)));
  }
}

TEST_CASE("a solvent that thins has its flow curve in a sheared domain", "[simulation]") {
  Settings settings;
  constexpr double rate = -0.004;
  settings.domain = {2, {7, 8, 1}, {true, true, true}, rate};
  settings.fluid = {0.05, {}, false, Thinning::carreau_yasuda(1, 1000, 0.5)};
  Simulation simulation(settings);
  simulation.advance(3000);
  const double exact = 0.05 + 0.95 * std::pow(17, -0.25);
  CHECK(worst_cell(simulation.fields(),
                   [&](const Cell&, const CellState& state) { return state.viscosity / exact - 1; }) < 1e-6);
  CHECK(simulation.bulk_stress().solvent(0, 1) == within(1e-6, exact * rate));
}

TEST_CASE("a wave is sheared across the planes as Kelvin's solution says", "[simulation]") {
  constexpr int edge = 64;
  constexpr double rate = 1.25e-4;
  constexpr double viscosity = 0.005;
  constexpr double k = 2 * detail::pi / edge;
  Settings settings;
  settings.domain = {2, {edge, edge, 1}, {true, true, true}, rate};
  settings.fluid = {viscosity, {}, true};
  const auto wave = [&](const Vec3& p, double time) {
    const double strain = rate * time;
    const double decay = std::exp(-viscosity * k * k * time * (1 + strain * strain / 3)) / (1 + strain * strain);
    return (1e-6 * decay * std::sin(k * (p[0] - strain * (p[1] - edge / 2.0)))) * Vec3{strain, 1, 0};
  };
  settings.initial_velocity = [&](const Vec3& p) { return settings.domain.mean_flow(p) + wave(p, 0); };
  constexpr int steps = 9840;
  const double amplitude = norm(wave({edge / 4.0, edge / 2.0, 0}, steps));
  CHECK(worst_cell(fields_after(settings, steps), [&](const Cell& cell, const CellState& state) {
          const Vec3 p = settings.domain.center(cell);
          return norm(state.velocity - settings.domain.mean_flow(p) - wave(p, steps));
        }) < 0.02 * amplitude);
}

TEST_CASE("a disc on a shear plane, or across it, spins as one in the middle", "[particles][validation]") {
  check_any_height(2, GENERATE(0.0, 1.0));
}

TEST_CASE("a sphere on a shear plane, or across it, spins as one in the middle", "[.long]") {
  check_any_height(3, GENERATE(0.0, 1.0));
}

TEST_CASE("a dilute sphere has Einstein's viscosity, and the series' changes in a polymer", "[.long]") {
  const auto at = [](double wi, int radius) {
    return sphere_at(4 * radius, 0, with_matched_viscosity(sheared_box(3, 8 * radius, 0.0125, wi)), radius, 3);
  };
  const Dilute newtonian = at(0, 8);
  // For a cubic lattice that is sheared along its axes, averaged over its offsets as they pass.
  const double fraction = detail::volume_of(1.0 / 8, 3);
  CHECK(newtonian.viscosity * (1 - fraction) == within(0.015, 2.5));
  const Dilute elastic = at(0.2, 8);
  CHECK(elastic.stresslet - newtonian.stresslet == within(0.2, -0.7314 * 0.04 + 2.117 * 0.0016));
  // At a radius of 8 the change of the spin is over a tenth short. That is the grid's error, of second order.
  const double change = elastic.spin - newtonian.spin;
  const double coarse_change = at(0.2, 4).spin - at(0, 4).spin;
  CAPTURE(change, coarse_change);
  CHECK((4 * change - coarse_change) / 3 == within(0.1, -0.005 + 0.0832 * 0.0016));
}

TEST_CASE("as Wi goes to 0, a disc's stress and its parts are those in a Newtonian fluid", "[particles][validation]") {
  const auto at = [](double wi) {
    return sphere_at(16, 0, with_matched_viscosity(sheared_box(2, 32, 0.01, wi)), 4, 1.5);
  };
  const Dilute newtonian = at(0);
  const Dilute elastic = at(0.02);
  CHECK(elastic.viscosity == within(0.002, newtonian.viscosity));
  CHECK(elastic.stresslet == within(0.002, newtonian.stresslet));
}

TEST_CASE("two discs that touch across a shear plane tumble as they do in the middle", "[particles][validation]") {
  const auto angle_after_meeting = [](double height) {
    Settings settings = sheared_box(2, 48, 0.03, 0);
    for (const double side : {-1.0, 1.0}) {
      Particle& disc = settings.particles.emplace_back(Particle::sphere({24 - 5 * side, height + 3.5 * side, 0}, 6));
      disc.velocity = settings.domain.mean_flow(disc.position);
    }
    Simulation simulation(settings);
    simulation.advance(4500);
    const std::vector<ParticleState> discs = simulation.particles();
    CHECK(discs[0].smallest_gap > 0);
    CHECK(discs[0].smallest_gap < 0.2);
    const Vec3 apart = discs[0].position - discs[1].position;
    return std::atan2(-apart[1], apart[0]) - std::atan2(7, 10);
  };
  CHECK(angle_after_meeting(GENERATE(0.0, 3.0)) == within(0.05, angle_after_meeting(24)));
}

TEST_CASE("particles on the planes move neither the mean flow nor the mean pressure", "[particles]") {
  Settings settings = sheared_scene(2);
  // All of it rises slowly, or it would gain more speed along x than the lattice can carry.
  settings.initial_velocity = [domain = settings.domain](const Vec3& p) {
    return domain.mean_flow(p) + Vec3{0, 0.002, 0};
  };
  for (Particle& particle : settings.particles) particle.velocity = settings.initial_velocity(particle.position);
  Simulation simulation(settings);
  const Vec3 before = simulation.totals().momentum;
  simulation.advance(3000);
  CHECK(simulation.totals().momentum[1] == within(0.05, before[1]));
  const double viscous_stress = 0.7 * settings.domain.shear_rate;
  CHECK(std::abs(total(simulation.fields()).pressure) < 0.05 * viscous_stress * 36 * 24);
}

TEST_CASE("the bulk stress is the momentum that a frozen suspension passes to sliding walls",
          "[particles][validation]") {
  // Mirrored rows of discs make the planes between them the walls of one period, to within their weak flow there.
  Settings settings = sheared_box(2, 60, 0.01, 0);
  settings.domain.cells[0] = 25;
  settings.fluid.inertia = false;
  settings.frozen = true;
  settings.particles = {Particle::sphere({5, 26, 0}, 5), Particle::sphere({11.2, 34.1, 0}, 5)};
  Simulation by_planes(settings);
  by_planes.advance(4000);
  const BulkStress stress = by_planes.bulk_stress();
  CHECK(stress.solvent(0, 1) == within(1e-12, settings.domain.shear_rate));
  CHECK(stress.contacts(0, 1) > 0.01 * stress.stresslets(0, 1));
  CHECK(by_planes.particles().front().position == settings.particles.front().position);

  const VectorField flow = [domain = settings.domain](const Vec3& p) { return domain.mean_flow(p); };
  settings.domain.shear_rate = 0;
  settings.domain.periodic[1] = false;
  settings.walls = {{"bottom", Shape::half_space({}, {0, -1, 0}), flow},
                    {"top", Shape::half_space({0, 60, 0}, {0, 1, 0}), flow}};
  Simulation by_walls(settings);
  by_walls.advance(4000);
  CHECK(stress.total()(0, 1) == within(1e-3, by_walls.wall_forces().front().total()[0] / 25));
}

TEST_CASE("frozen spheres have Ladd's viscosities", "[.long]") {
  const auto [fraction, exact] =
      GENERATE(table<double, double>({{0.1, 1.311}, {0.2, 1.808}, {0.3, 2.655}, {0.4, 4.249}}));
  double mean = 0;
  constexpr int seeds = 4;
  for (int seed = 1; seed <= seeds; ++seed) {
    const std::string options = fmt::format("--frozen --volume-fraction {} --seed {}", fraction, seed);
    mean +=
        Workspace().simulate("suspension --drive lees-edwards " + options).numbers.at("results/relative_viscosity") /
        seeds;
  }
  CHECK(mean == within(0.03, exact));
}

TEST_CASE("block averages find the error of a correlated series", "[study]") {
  Random random(3);
  constexpr int count = 1 << 14;
  constexpr double memory = 0.9;
  std::vector<double> values{0};
  while (values.size() < count) values.push_back(memory * values.back() + random.real(-1, 1));
  const auto [mean, error] = detail::study::block_average(values);
  CHECK(mean == within(1e-12, std::accumulate(values.begin(), values.end(), 0.0) / count));
  const double exact = std::sqrt(1.0 / 3 / count) / (1 - memory);
  CHECK(error > 0.85 * exact);
  CHECK(error < 1.6 * exact);
}

TEST_CASE("a sheared case in SI reports its stress, and refuses walls across its planes", "[cli]") {
  const CaseFile file(R"(
    units = {system = "si"}
    domain = {size = [24e-6, 24e-6], cell_size = 1e-6, shear_rate = 50}
    probes = [{name = "edge", position = [3e-6, 24e-6]}]
    output = {fields = ["shear_rate"]}
    [fluid]
    density = 1000
    solvent_viscosity = 1e-3
    modes = [{viscosity = 2e-3, relaxation_time = 0.01}]
  )");
  const auto empty = file.steady("--tolerance 1e-8");
  CHECK(empty.at("shear_stress") == within(1e-6, 0.15));
  CHECK(empty.at("n1_polymer") == within(1e-6, 0.1));
  CHECK(empty.at("edge.velocity_x") == within(1e-6, 6e-4));

  const std::string disc = "--set 'particles=[{radius=3e-6, position=[5e-6, 23e-6]}]' --set stop.time=0.05 ";
  const auto dilute = file.results(disc);
  CHECK(dilute.at("shear_stress") == within(0.03, 0.15 * (1 + 2 * 0.049)));
  CHECK(dilute.at("mean_shear_stress_solvent") == within(1e-9, 0.05));
  CHECK(dilute.at("mean_n1_error") > 0);
  CHECK(file.workspace.json("out/summary.json").words.at("parameters/inertia") == "true");

  const std::string post = R"(--set 'walls=[{name="post", shape={type="sphere", center=[9e-6, )";
  CHECK_THAT(file.refusal(post + "1e-6], radius=4e-6}}]' --check"), mentions("wall 'post' lies across"));
  CHECK(file.run(post + "12e-6], radius=4e-6}}]' --steps 10").status == 0);
  CHECK_THAT(file.refusal(R"(--set 'domain.periodic=["x"]')"), mentions("needs every axis periodic"));
}
