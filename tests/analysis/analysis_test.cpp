#include <viscolb/study/detail/run/steadiness.hpp>

#include "flows/analysis/exact.hpp"
#include "flows/analysis/extrapolation.hpp"
#include "flows/analysis/plane.hpp"
#include "flows/analysis/stagnation_fit.hpp"
#include "support/catch.hpp"

using namespace viscolb;
using namespace viscolb::detail;

TEST_CASE("the start-up series has the tabulated overshoot", "[analysis]") {
  const auto [time, speed_over_mean] =
      GENERATE(table<double, double>({{0.2, 0.600}, {0.6, 1.763}, {1, 2.466}, {2, 2.058}, {3, 1.321}, {5, 1.524}}));
  const StartupChannel channel{2, 1, 1.0 / 9, 8.0 / 9, 1};
  CHECK(1.5 * channel.center_speed(time) / channel.steady_center_speed() == Approx(speed_over_mean).margin(6e-4));
}

TEST_CASE("a Newtonian channel first accelerates freely, and then settles", "[analysis]") {
  const StartupChannel channel{20, 1e-3, 0.5, 0, 0};
  CHECK(channel.center_speed(2) == within(1e-5, 2e-3));
  CHECK(channel.center_speed(30 * channel.decay_time()) == within(1e-10, 0.1));
}

TEST_CASE("extrema are located between cells", "[analysis]") {
  const auto bowl = [](double x, double y) {
    return std::pow(x - 4.3, 2) + (x - 4.3) * (y - 2.8) + 2 * std::pow(y - 2.8, 2) - 7;
  };
  std::vector<double> values;
  for_each_cell({{}, {9, 7, 1}}, [&](const Cell& cell) { values.push_back(bowl(cell[0] + 0.5, cell[1] + 0.5)); });
  const Plane plane(values, 9, {0.5, 0.5});
  CHECK(plane({0.1, 6.9}) == within(1e-13, bowl(0.1, 6.9)));
  CHECK(plane.minimum().value == within(1e-10, -7));
  CHECK(plane.minimum().position[0] == within(1e-5, 4.3));
  CHECK(plane.minimum().position[1] == within(1e-5, 2.8));
  CHECK(plane.extremum_between({1, 4.8}, {8, 4.8}, -1).position[0] == within(1e-5, 3.3));
}

TEST_CASE("the stagnation fits recover their own law", "[analysis]") {
  const StagnationFit law{GENERATE(0.3, 0.42, 0.56), -3, 0};
  std::vector<ProfilePoint> profile;
  for (int i = 1; i < 9; ++i) profile.push_back({0.004 * i, law.stress(0.004 * i)});
  CHECK(fit_amplitude(profile, law.wi_eff).amplitude == within(1e-10, -3));
  CHECK(fit_amplitude_and_rate(profile, 1.07 * law.wi_eff).wi_eff == within(1e-6, law.wi_eff));
}

TEST_CASE("a value is steady only once it has stood still for a whole window", "[analysis]") {
  study::Steadiness steadiness(100);
  for (Index step = 0; step < 100; step += 10) steadiness.add(step, {1}, {1});
  CHECK(std::isinf(steadiness.variation()));
  steadiness.add(100, {1}, {1});
  CHECK(steadiness.variation() == 0);

  // An oscillation that is back where it was is not steady.
  steadiness.add(150, {1.5}, {1});
  steadiness.add(200, {1}, {1});
  CHECK(steadiness.variation() == 0.5);
  steadiness.add(300, {NAN}, {1});
  CHECK(std::isinf(steadiness.variation()));
}

TEST_CASE("an exponential approach is extrapolated, and a ripple shows in the error", "[analysis]") {
  const auto limit = [](double ripple) {
    std::vector<Reading> readings;
    for (int step = 100; step < 400; step += 5)
      readings.push_back({1.0 * step, 2 + std::exp(-step / 120.0) + ripple * std::sin(step)});
    return limit_in_time(readings);
  };
  CHECK(limit(0).value == within(1e-7, 2));
  CHECK(limit(0).error < 1e-6);
  CHECK(std::abs(limit(0.01).value - 2) < limit(0.01).error);
}

TEST_CASE("an intercept carries the errors of its readings", "[analysis]") {
  const Estimate estimate = intercept({{1, 5, 0.3}, {2, 8, 0.8}});
  CHECK(estimate.value == within(1e-14, 2));
  CHECK(estimate.error == within(1e-14, std::hypot(2 * 0.3, 0.8)));
}
