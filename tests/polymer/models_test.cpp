#include <viscolb/polymer/detail/homogeneous_flow.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"
#include "support/viscometric.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

/// Four rolls, whose stagnation points stretch the polymer at about this Weissenberg number.
Settings mill(const Model& model, double wi) {
  constexpr int size = 24;
  constexpr double k = 2 * detail::pi / size;
  constexpr double speed = 0.01;
  Settings settings;
  settings.domain = {2, {size, size, 1}};
  settings.fluid = {1, {{0.2, wi / (k * speed), model}}, false};
  settings.force_field = [](const Vec3& p) {
    return 2 * k * k * speed *
           Vec3{std::sin(k * p[0]) * std::cos(k * p[1]), -std::cos(k * p[0]) * std::sin(k * p[1]), 0};
  };
  return settings;
}

}  // namespace

TEST_CASE("each model has its exact steady shear, in both formulations and in 2D and 3D", "[polymer][slow]") {
  const Model model = GENERATE(from_range(all_models()));
  const double wi = GENERATE(0.1, 1.0, 10.0);
  const auto formulation = GENERATE(Formulation::square_root, Formulation::direct);
  const auto [dimensions, normal, axis] = GENERATE(table<int, int, int>({{2, 1, 0}, {3, 0, 2}}));
  constexpr double lambda = 1000;
  constexpr double modulus = 0.3 / lambda;
  Settings settings = shear_cell(dimensions, normal, 4, along(axis, 4 * wi / lambda));
  settings.fluid = {0.5, {{0.3, lambda, model}}};
  settings.scheme.formulation = formulation;
  const Tensor3 stress = fields_after(settings, 15000).cells.front().stress;
  const Viscometric exact = exact_shear(model.name(), wi);
  INFO(model.name() << " at Wi = " << wi);
  CHECK(stress(axis, normal) == within(1e-4, modulus * exact.shear_stress));
  CHECK(stress(axis, axis) - stress(normal, normal) == within(1e-4, modulus * exact.n1));
}

TEST_CASE("the host's steady shear is the exact one too", "[polymer]") {
  const Model model = GENERATE(from_range(all_models()));
  detail::HomogeneousFlow shear({2, 2, model});
  for (const double wi : {3.0, 0.02, 300.0}) {
    const Tensor3 stress = shear.shear_stress(-wi / 2);
    CHECK(stress(0, 1) == within(1e-7, -exact_shear(model.name(), wi).shear_stress));
    CHECK(stress(0, 0) - stress(1, 1) == within(1e-7, exact_shear(model.name(), wi).n1));
  }
  CHECK(shear.viscosity(0) == within(1e-5, 2));
}

TEST_CASE("modes of different models add up", "[polymer]") {
  Settings settings = shear_cell(2, 1, 4, {0.02, 0, 0});
  settings.fluid.solvent_viscosity = 0.5;
  double exact = 0;
  double lambda = 100;
  for (const Model& model : all_models()) {
    settings.fluid.modes.push_back({0.05, lambda, model});
    exact += 0.05 / lambda * exact_shear(model.name(), 0.005 * lambda).shear_stress;
    lambda += 100;
  }
  CHECK(fields_after(settings, 10000).cells.front().stress(0, 1) == within(1e-5, exact));
}

TEST_CASE("a planar flow is the 3D one, the stress out of its plane included", "[polymer]") {
  const Model model = GENERATE(from_range(all_models()));
  Settings planar = mill(model, 2);
  planar.scheme.formulation = GENERATE(Formulation::square_root, Formulation::direct);
  planar.scheme.stress_interval = 5;
  Settings thick = planar;
  thick.domain.dimensions = 3;
  const Fields fields = fields_after(planar, 600);
  CHECK(distance(fields, fields_after(thick, 600)) < 1e-14);
  const double across = worst_cell(fields, [](const Cell&, const CellState& state) { return state.stress(2, 2); });
  CHECK((across > 1e-9) == (model.name() == "fene-p" || model.name() == "rolie-poly"));
}

TEST_CASE("FENE springs stay within their length, however hard they are pulled", "[polymer]") {
  Settings settings = mill(GENERATE(Model::fene_p(10), Model::fene_cr(10)), 100);
  settings.scheme.precision = GENERATE(Precision::double_precision, Precision::single_precision);
  Simulation simulation(settings);
  simulation.advance(4000);
  const ConformationRange range = simulation.conformation_range();
  CHECK(range.largest_trace > 9.8);
  CHECK(range.largest_trace < 10);
  CHECK(range.smallest_eigenvalue > 0);
}

TEST_CASE("the square root stays positive definite where the direct form reports that it has not", "[polymer]") {
  Settings settings = mill(Model(), 10);
  Simulation rooted(settings);
  settings.scheme.formulation = Formulation::direct;
  Simulation direct(settings);
  while (!direct.positivity_loss() && direct.step() < 20000) direct.advance(128);
  REQUIRE(direct.positivity_loss());
  CHECK(direct.positivity_loss()->step == direct.step());
  const Tensor3 stress = direct.fields()[direct.positivity_loss()->cell].stress;
  const Tensor3 conformation = plus_identity((settings.fluid.modes[0].relaxation_time / 0.2) * stress);
  CHECK(std::min(detail::determinant(conformation), trace(conformation) - 1) < 0);
  CHECK(direct.conformation_range().smallest_eigenvalue < 0);

  while (rooted.step() < 20000) {
    rooted.advance(250);
    CHECK(rooted.conformation_range().smallest_eigenvalue > 0);
  }
  CHECK_FALSE(rooted.positivity_loss());
}

TEST_CASE("the two formulations converge to one flow, so neither hides a diffusion", "[polymer]") {
  const auto difference = [](int size) {
    const double k = 2 * detail::pi / size;
    Settings settings;
    settings.domain = {2, {size, size, 1}};
    settings.fluid = {1, {{0.5, 0.3 / (k * 0.02)}}, false};
    settings.force_field = [=](const Vec3& p) {
      return 0.04 * k * k * Vec3{std::sin(k * p[1]), std::sin(k * p[0]), 0};
    };
    const Fields rooted = fields_after(settings, Index{100} * size);
    settings.scheme.formulation = Formulation::direct;
    const Fields direct = fields_after(settings, Index{100} * size);
    return worst_cell(
        rooted, [&](const Cell& cell, const CellState& state) { return norm(state.velocity - direct[cell].velocity); });
  };
  // A diffusion would be of first order at best. The limiter keeps the worst cell below the second.
  CHECK(std::log2(difference(24) / difference(48)) > 1.4);
}

TEST_CASE("a strong initial stress relaxes without overshoot", "[polymer]") {
  Settings settings;
  settings.domain = {2, {4, 4, 1}};
  settings.fluid.modes = {{0.1, 100, Model::ptt_exponential(0.5), [](const Vec3&) { return Tensor3{{0.02}}; }}};
  Simulation simulation(settings);
  for (double before = 0.02; simulation.step() < 200;) {
    simulation.advance(10);
    const double now = simulation.fields().cells.front().stress(0, 0);
    CHECK(now > 0);
    CHECK(now < before);
    before = now;
  }
}

TEST_CASE("model parameters out of range are refused", "[polymer]") {
  CHECK_THROWS_WITH(Model::giesekus(1.1), mentions("mobility"));
  CHECK_THROWS_WITH(Model::giesekus(NAN), mentions("mobility"));
  CHECK_THROWS_WITH(Model::fene_p(3), mentions("extensibility"));
  CHECK_THROWS_WITH(Model::fene_cr(INFINITY), mentions("extensibility"));
  CHECK_THROWS_WITH(Model::ptt_linear(-0.1), mentions("epsilon"));
  CHECK_THROWS_WITH(Model::ptt_exponential(2), mentions("epsilon"));
  CHECK_THROWS_WITH(Model::named("rolie-poly", {3, 2}), mentions("constraint_release"));
  CHECK_THROWS_WITH(Model::named("rolie-poly", {3}), mentions("takes 2 parameters"));
  CHECK_THROWS_WITH(Model::named("maxwell"), mentions("oldroyd-b"));
}
