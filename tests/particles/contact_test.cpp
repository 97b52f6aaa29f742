#include <viscolb/particles/detail/contacts/contact.hpp>

#include "support/catch.hpp"

using namespace viscolb;
using namespace viscolb::detail;

TEST_CASE("the film between unequal spheres has the singular terms of Jeffrey and Onishi", "[particles]") {
  const double beta = GENERATE(1.0, 0.4, 3.0);
  constexpr double a = 500;
  constexpr double gap = 0.1;
  std::vector<Body> bodies(2);
  bodies[0].is_free[0] = true;
  bodies[1].pose.position = {a + beta * a + gap, 0, 0};
  std::vector<Ball> balls(2);
  balls[0].shape.radius = a;
  balls[1].shape.radius = beta * a;
  balls[1].body = 1;
  const Index entry = 1;
  const Domain domain{3, {1, 1, 1}, {false, false, false}};
  const Contact contact =
      ContactFinder{{bodies.data(), balls.data(), domain}, {nullptr, &entry, nullptr}, {{}, 1, 3}}(0, 0);
  Mat6 own{};
  Mat6 other{};
  contact.add_resistance(own, other);

  const double logarithm = std::log(tangential_cutoff / gap);
  const double b = 1 + beta;
  CHECK(own.rows[0][0] ==
        within(1e-9, 6 * pi * a *
                         (a * beta * beta / (b * b) * (1 / gap - 1 / squeeze_cutoff) +
                          beta * (1 + 7 * beta + beta * beta) / (5 * b * b * b) * std::log(squeeze_cutoff / gap))));
  CHECK(own.rows[1][1] ==
        within(1e-3, 6 * pi * a * 4 * beta * (2 + beta + 2 * beta * beta) / (15 * b * b * b) * logarithm));
  CHECK(own.rows[1][5] == within(1e-3, 4 * pi * a * a * beta * (4 + beta) / (5 * b * b) * logarithm));
  CHECK(own.rows[5][5] == within(1e-3, 8 * pi * a * a * a * 2 * beta / (5 * b) * logarithm));
  CHECK(other.rows[5][5] == within(1e-3, 8 * pi * a * a * a * beta * beta / (10 * b) * logarithm));

  // A pair that moves as one feels nothing, and the matrix is the load's derivative.
  const Vec6 rigid{1, 2, 3, 0.004, 0.005, 0.006};
  const Vec6 carried = join(velocity_at(bodies[1].pose.position, rigid), angular(rigid));
  CHECK(norm(linear(contact.load(rigid, carried))) < 1e-6);
  CHECK(norm(angular(contact.load(rigid, carried))) < 1e-4);
  CHECK(contact.load(rigid, {})[4] == within(1e-12, -(own * rigid)[4]));
}
