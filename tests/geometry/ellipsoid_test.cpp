// The geometry of ellipsoids, against their definition and against searches.
#include <viscolb/geometry/detail/separation.hpp>
#include <viscolb/particles/detail/draws.hpp>
#include <viscolb/particles/detail/packer.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::detail;

namespace {

BodyShape any_ellipsoid(test::Random& random) {
  Particle particle = Particle::ellipsoid({}, {random.real(3, 12), random.real(3, 12), random.real(3, 12)});
  particle.orientation = Quaternion::rotation(random.vector(3, 3));
  return hull_of(particle);
}

Vec3 any_point_on(const BodyShape& shape, test::Random& random) {
  return Support::of(shape.spread(), unit_vector(random.vector(1, 3))).point;
}

}  // namespace

TEST_CASE("a point along an ellipsoid's normal has its foot there, with the ellipsoid's curvatures", "[geometry]") {
  test::Random random(GENERATE(range(0, 20)));
  const BodyShape shape = any_ellipsoid(random);
  const Vec3 normal = unit_vector(random.vector(1, 3));
  const Support support = Support::of(shape.spread(), normal);
  const double height = random.real(-0.7, 5);
  const Vec3 point = support.point + height * normal;
  const Patch patch = shape.patch_near(point, 3);
  CHECK(norm(patch.foot - support.point) < 1e-10);
  CHECK(norm(patch.normal - normal) < 1e-10);
  CHECK(shape.distance(point) == within(1e-9, height));
  CHECK(shape.holds(point) == (height < 0));
  for (int i = 0; i < 2; ++i)
    CHECK(norm(apply(support.curvature(normal), patch.tangents[i]) - patch.curvatures[i] * patch.tangents[i]) < 1e-10);

  const Chord outer = shape.chord(point[1], point[2], std::abs(height) + 1e-9);
  const Chord inner = shape.chord(point[1], point[2], -std::abs(height) - 1e-9);
  CHECK((point[0] >= outer.from && point[0] <= outer.to));
  CHECK_FALSE((point[0] > inner.from && point[0] < inner.to));
  const Vec3 step = unit_vector(random.vector(0.3, 3) - normal);
  CHECK(shape.entry_fraction(support.point - 0.4 * step, step) == within(1e-9, 0.4));
}

TEST_CASE("a point on an ellipsoid's axis, beyond the centre of curvature, is nearest to its side", "[geometry]") {
  const BodyShape shape = hull_of(Particle::ellipsoid({}, {16, 4, 4}));
  CHECK(shape.distance({15.5, 0, 0}) == within(1e-12, -0.5));
  CHECK(shape.distance({12, 0, 0}) == within(1e-12, -4 * std::sqrt(1 - 144.0 / 240)));
  CHECK(shape.distance({}) == within(1e-12, -4));
}

TEST_CASE("two ellipsoids that are placed at a gap along a normal are found so", "[geometry]") {
  test::Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const Tensor3 first = any_ellipsoid(random).spread();
    const Tensor3 second = any_ellipsoid(random).spread();
    const Vec3 normal = unit_vector(random.vector(1, 3));
    const double gap = random.real(-0.3, 2);
    const Vec3 apart = Support::of(first, normal).point + Support::of(second, normal).point + gap * normal;
    const Separation found = separation_of(first, second, apart);
    REQUIRE(std::abs(found.gap - gap) < 1e-10);
    REQUIRE(norm(found.normal - normal) < 1e-6);
    REQUIRE(separation_of(second, first, -apart).normal == -found.normal);
  }
}

TEST_CASE("an ellipsoid's narrowest place to a post is found from a patch beside it", "[geometry]") {
  test::Random random(GENERATE(range(0, 20)));
  const BodyShape shape = any_ellipsoid(random);
  const Vec3 point = any_point_on(shape, random);
  const Vec3 normal = shape.normal_at(point);
  Patch post = Patch::plane(point + 0.3 * normal, -normal);
  post.curvatures = {random.real(0, 0.25), 0};
  const Patch beside = post.closest_to(post.foot + 0.8 * post.tangents[0] + 0.6 * post.tangents[1]);
  CHECK(norm(patch_facing(shape.spread(), beside).foot - post.foot) < 1e-6);
}

TEST_CASE("a packing of ellipsoids and spheres of many sizes keeps them apart", "[particles]") {
  const int dimensions = GENERATE(2, 3);
  const Domain domain{dimensions, {60, 44, dimensions == 3 ? 40 : 1}, {true, false, true}};
  Draws draws(5);
  std::vector<Particle> particles;
  for (double volume = 0; volume < 0.4 * static_cast<double>(domain.box().size());) {
    const Vec3 semi_axes = particles.size() % 3 == 0 ? Vec3::filled(3) : Vec3{6, 2.5, 3};
    const Particle model = Particle::ellipsoid({}, {semi_axes[0], semi_axes[1], dimensions == 3 ? semi_axes[2] : 0});
    volume += volume_of(particles.emplace_back(scaled(model, draws.size_factor(0.15), dimensions)), dimensions);
  }
  particles = random_packing(domain, particles, 3);
  double least = HUGE_VAL;
  for (auto a = particles.begin(); a != particles.end(); ++a) {
    least = std::min(least, 22 - std::abs(a->position[1] - 22) - hull_of(*a).extent(1));
    for (auto b = particles.begin(); b != a; ++b) {
      const Vec3 apart = domain.nearest_image(b->position - a->position);
      least = std::min(least, separation_of(hull_of(*a).spread(), hull_of(*b).spread(), apart).gap);
    }
  }
  CHECK(least >= 0.2 - 1e-9);
  CHECK(least < 0.5);
  CHECK(random_packing(domain, particles, 4)[1].position != particles[1].position);
}

TEST_CASE("packed spheres touch as often as a hard-sphere fluid's do", "[particles]") {
  const double fraction = GENERATE(0.2, 0.4);
  constexpr int count = 1500;
  constexpr int edge = 100;
  // With the clearance.
  const double diameter = edge * std::cbrt(6 * fraction / (pi * count));
  const Domain domain{3, Cell::filled(edge)};
  const std::vector<Vec3> centers = random_packing(domain, diameter / 2 - 0.1, count, 1);
  constexpr double width = 0.03;
  double pairs = 0;
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < a; ++b)
      pairs += norm(domain.nearest_image(centers[a] - centers[b])) < (1 + width) * diameter ? 1 : 0;
  }
  // Carnahan and Starling's value at contact, with the slope of Percus and Yevick's.
  const double at_contact = (1 - fraction / 2) / std::pow(1 - fraction, 3);
  const double slope = -4.5 * fraction * (1 + fraction) / std::pow(1 - fraction, 3);
  const double expected = 4 * fraction * count * (std::pow(1 + width, 3) - 1) * (at_contact + slope * width / 2);
  CHECK(std::abs(pairs - expected) < 3 * std::sqrt(expected));
}
