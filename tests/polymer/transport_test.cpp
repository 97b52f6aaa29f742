// Advection alone, through the kernels. A planar flow does not stretch τ_zz, and here it does not relax.
#include <algorithm>
#include <numeric>
#include <viscolb/geometry/detail/open_cells.hpp>
#include <viscolb/grid/detail/halo.hpp>
#include <viscolb/polymer/detail/transport.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/read_fluid.hpp"

using namespace viscolb;
using namespace viscolb::detail;

namespace {

using ScalarField = std::function<double(const Vec3&)>;

/// After some unit steps.
std::vector<double> advect(const Domain& domain, const std::vector<Wall>& walls, Advection scheme,
                           const VectorField& velocity_at, const ScalarField& stress_at, int steps) {
  const CellMap map(Partition(domain), pack_width<double>, walls);
  const Layout& layout = map.layout();
  const auto owners = to_device("owners", map.owners());
  const Mesh mesh{layout.stride, open_cells_in_slabs(map, 4), WallLayer::of(map), WallStress::second_order,
                  owners.data()};
  const Halo halo = Halo::of_cells(layout, map.partition(), halo_width);
  const Field<double> velocity("velocity", layout, 2);
  Field<double> stress("stress", layout, 4);
  Field<double> next("next", layout, 4);
  upload(
      layout, [&](const Vec3& p) { return convert<double, 2>(velocity_at(p)); },
      StoreInField<double, 2>{velocity.ref()});
  upload(
      layout,
      [&](const Vec3& p) {
        return Vector<double, 4>{0, 0, 0, stress_at(p)};
      },
      StoreInField<double, 4>{stress.ref()});
  halo.fill(velocity.ref(), 2);
  for (int step = 0; step < steps; ++step) {
    halo.fill(stress.ref(), 4);
    transport<double, 2>(mesh, scheme,
                         {velocity.ref(), stress.ref(), next.ref(), true, {false, 0}, 0, 1, {}, true, 0, 1, 0, {}});
    std::swap(stress, next);
  }
  return download<double>(layout, layout.owned, test::ReadFluid{owners.data(), stress.ref()});
}

}  // namespace

TEST_CASE("advection conserves the stress to round-off, among any walls", "[polymer]") {
  test::Random random(GENERATE(range(0, 10)));
  const auto scheme = GENERATE(Advection::limited, Advection::upwind, Advection::central);
  const Domain domain{2, {random.integer(5, 30), random.integer(5, 30), 1}, {random.coin(), random.coin(), true}};
  const std::vector<Wall> walls{{"rubble", random.rubble(domain, random.real(0, 0.3))}};
  const VectorField velocity = random.waves(domain, 0.05);
  const ScalarField stress = [](const Vec3& p) { return 2 + std::sin(p[0] * p[1]); };

  const auto before = advect(domain, walls, scheme, velocity, stress, 0);
  const auto after = advect(domain, walls, scheme, velocity, stress, 50);
  CHECK(after != before);
  CHECK(std::accumulate(after.begin(), after.end(), 0.0) ==
        within(1e-14, std::accumulate(before.begin(), before.end(), 0.0)));
}

TEST_CASE("each flux converges at its order", "[polymer]") {
  const auto [scheme, order] =
      GENERATE(table<Advection, double>({{Advection::upwind, 1}, {Advection::central, 2}, {Advection::limited, 2}}));
  const double sign = GENERATE(-1, 1);
  const auto error = [&, scheme = scheme](int cells) {
    // The Courant number falls with the cell size, so that the error in time is of second order too.
    const Vec3 velocity{sign * 0.5 / cells, -sign * 0.25 / cells, 0};
    const int steps = cells * cells / 4;
    const auto wave = [=](const Vec3& p) { return std::sin(2 * pi * (p[0] - p[1]) / cells); };
    const Domain domain{2, {cells, cells, 1}};
    const auto result = advect(
        domain, {}, scheme, [=](const Vec3&) { return velocity; }, wave, steps);
    double sum = 0;
    for_each_cell(domain.box(), [&](const Cell& cell) {
      sum += std::abs(result[domain.box().offset(cell)] - wave(domain.center(cell) - steps * velocity));
    });
    return sum / (cells * cells);
  };
  const double measured = std::log2(error(32) / error(64));
  CHECK(measured > order - 0.1);
  CHECK(measured < order + 0.6);
}

TEST_CASE("the limited flux keeps a step within its bounds, and sharper than upwind does", "[polymer]") {
  const auto carry = [](Advection scheme) {
    return advect(
        {2, {40, 40, 1}}, {}, scheme,
        [](const Vec3&) {
          return Vec3{0.2, -0.1, 0};
        },
        [](const Vec3& p) { return p[0] < 12 && p[1] < 12 ? 1.0 : 0.0; }, 100);
  };
  const auto limited = carry(Advection::limited);
  const auto upwind = carry(Advection::upwind);
  CHECK(*std::min_element(limited.begin(), limited.end()) > -1e-15);
  CHECK(*std::max_element(limited.begin(), limited.end()) < 1 + 1e-15);
  CHECK(*std::max_element(limited.begin(), limited.end()) > 0.99);
  CHECK(*std::max_element(upwind.begin(), upwind.end()) < 0.9);
}
