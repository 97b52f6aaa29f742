#include <random>
#include <viscolb/grid/detail/images.hpp>

#include "support/catch.hpp"

using namespace viscolb;

TEST_CASE("every image of a point wraps back onto it, whatever the shear offset", "[grid]") {
  std::mt19937 random(7);
  const auto between = [&](double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(random()), -32);
  };
  for (int trial = 0; trial < 200; ++trial) {
    const detail::Images images{{12, 7, 9}, {true, true, false}, trial % 2 * between(-30, 30), 0.25};
    const Vec3 point{between(0.01, 11.99), between(0.01, 6.99), between(-3, 12)};
    const Vec3 periods{std::floor(between(-3, 4)), std::floor(between(-3, 4)), 0};
    const Vec3 image{point[0] + 12 * periods[0] + images.shear_offset * periods[1], point[1] + 7 * periods[1],
                     point[2]};
    REQUIRE(images.periods_of(image) == periods);
    REQUIRE(norm(images.wrap(image) - point) < 1e-12);
    REQUIRE(images.velocity(periods) == Vec3{0.25 * periods[1], 0, 0});
    const Vec3 step{between(-5, 5), between(-3, 3), between(-20, 20)};
    REQUIRE(norm(images.nearest(image + step - point) - step) < 1e-12);
  }
}
