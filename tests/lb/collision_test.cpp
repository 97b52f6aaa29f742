#include <viscolb/lb/detail/collision.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::detail;

namespace {

template <int D>
double second_moment(const Populations<double, D>& f, int a, int b) {
  double sum = 0;
  for (int i = 0; i < Stencil<D>::size; ++i) sum += f[i] * Stencil<D>::velocity(i)[a] * Stencil<D>::velocity(i)[b];
  return sum;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("the equilibrium carries the momentum flux of the Euler equations", "[lb]", ((int D), D), 2, 3) {
  test::Random random(GENERATE(range(0, 5)));
  const bool inertia = GENERATE(false, true);
  const Moments<double, D> m{random.real(-0.1, 0.1), convert<double, D>(random.vector(0.1, D))};
  const auto f = equilibrium(m, inertia);
  for (int a = 0; a < D; ++a) {
    for (int b = 0; b < D; ++b) {
      const double flux = (a == b ? m.excess_density / 3 : 0) + (inertia ? m.velocity[a] * m.velocity[b] : 0);
      CHECK(second_moment<D>(f, a, b) == Approx(flux).margin(1e-16).epsilon(1e-13));
    }
  }
}

TEMPLATE_TEST_CASE_SIG("a collision keeps the mass, adds the force, and relaxes the stress", "[lb]", ((int D), D), 2,
                       3) {
  test::Random random(GENERATE(range(0, 10)));
  Populations<double, D> f{};
  for (double& value : f.values) value = random.real(-0.01, 0.01);
  const auto force = convert<double, D>(random.vector(0.01, D));
  const auto rates = RelaxationRates<double>::for_viscosity(random.real(0.01, 3));
  const auto before = moments<double, D>(f, force);
  const double shear_before = second_moment<D>(f, 0, 1);

  collide<true>(f, before, force, rates);

  const auto after = moments<double, D>(f, force);
  CHECK(after.excess_density == Approx(before.excess_density).margin(1e-16).epsilon(1e-13));
  for (int a = 0; a < D; ++a) CHECK(after.velocity[a] - before.velocity[a] == within(1e-10, force[a]));
  const auto& u = before.velocity;
  const double guo_term = (1 - rates.even / 2) * (u[0] * force[1] + u[1] * force[0]);
  CHECK(second_moment<D>(f, 0, 1) ==
        within(1e-11, shear_before + rates.even * (u[0] * u[1] - shear_before) + guo_term));
}
