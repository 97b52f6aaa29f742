// Covering and uncovering alone, through the kernels: in a Simulation the stress is always advanced as well.
#include <algorithm>
#include <numeric>
#include <viscolb/particles/detail/particles.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/read_fluid.hpp"

using namespace viscolb;
using namespace viscolb::detail;

TEST_CASE("covering and uncovering keep the total stress, and keep it positive", "[particles]") {
  test::Random random(GENERATE(range(0, 5)));
  const CellMap map(Partition({3, {20, 21, 22}}), pack_width<double>, {});
  const Layout& layout = map.layout();
  const auto owners = to_device("owners", map.owners());
  const Field<double> populations("populations", layout, Stencil<3>::size);
  const Field<double> stress("stress", layout, 6);
  // Strong and weak cells side by side, which the paper's equal shares would drive below zero.
  upload(
      layout, [&](const Vec3&) { return Vector<double, 6>::filled(random.coin() ? 1e-6 : random.real(0, 1)); },
      StoreInField<double, 6>{stress.ref()});

  std::vector<Particle> moving{Particle::sphere({18, 3, 20}, 4),
                               Particle::cluster({{{9, 3, 20}, 3}, {{9, 6, 20}, 2.5}})};
  moving[0].velocity = moving[1].velocity = random.vector(0.05, 3);
  Particles<double, 3> particles(
      make_bodies(moving, layout.domain),
      {Surfaces::interpolated, {{}, 1, 3}, false, Surface::Layer::handed_over, WallStress::constant, 1}, map,
      WallLayer::of(map), owners);
  const auto read = [&] {
    return download<double>(layout, layout.owned, test::ReadFluid{owners.data(), stress.ref()});
  };

  const std::vector<double> before = read();
  for (int time = 7; time < 300; time += 7) {
    REQUIRE(particles.plan(time, 0));
    particles.remap(time, 0, Streams<double, 3>::before_step(0, populations.ref(), layout), {stress.ref()}, {}, {});
  }
  const std::vector<double> after = read();
  CHECK(after != before);
  CHECK(std::accumulate(after.begin(), after.end(), 0.0) ==
        within(1e-13, std::accumulate(before.begin(), before.end(), 0.0)));
  CHECK(*std::min_element(after.begin(), after.end()) >= 0);
}
