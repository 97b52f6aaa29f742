#include <viscolb/geometry/detail/triangle_mesh.hpp>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/meshes.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

int disagreements(const Shape& a, const Shape& b) {
  int count = 0;
  for_each_cell({{}, {12, 12, 12}}, [&](const Cell& cell) {
    const Vec3 center = Domain{}.center(cell);
    count += a.contains(center) != b.contains(center) ? 1 : 0;
  });
  return count;
}

}  // namespace

TEST_CASE("a mesh encloses the same whichever way its triangles face", "[geometry]") {
  Random random(GENERATE(range(0, 4)));
  // The diagonals of the faces pass exactly through rows of cell centres.
  std::vector<Triangle> mesh =
      brick({1, 1, 1}, {9, 9, 9}) + brick({3, 3, 3}, {6, 6, 6}) + brick({7, 7, 2}, {11, 11, 4});
  for (Triangle& triangle : mesh) {
    if (random.coin()) std::swap(triangle[0], triangle[1]);
  }
  const Shape exact =
      (Shape::box({1, 1, 1}, {9, 9, 9}) - Shape::box({3, 3, 3}, {6, 6, 6})) | Shape::box({7, 7, 2}, {11, 11, 4});
  CHECK(detail::TriangleMesh(mesh).open_edges() == 0);
  CHECK(disagreements(Shape::mesh(mesh), exact) == 0);
}

TEST_CASE("bodies that overlap, touch or share edges are united", "[geometry]") {
  const int seed = GENERATE(range(0, 60));
  Random random(seed);
  // With so few places for a face, most pairs share something, and none lies wholly within another.
  const std::vector<double> places{1, 6, 11};
  std::vector<Triangle> mesh;
  Shape exact = Shape::box({}, {});
  for (int body = random.integer(2, 6); body > 0; --body) {
    Vec3 lower{};
    Vec3 upper{};
    for (int axis = 0; axis < 3; ++axis) {
      const int first = random.integer(0, 1);
      lower[axis] = places[first];
      upper[axis] = places[random.integer(first + 1, 2)];
    }
    mesh = mesh + brick(lower, upper);
    exact = exact | Shape::box(lower, upper);
  }
  for (std::size_t i = 0; i < mesh.size(); ++i) {
    if (seed % 3 == 1) std::swap(mesh[i], mesh[random.integer(0, static_cast<int>(i))]);
    if (seed % 3 == 2 && (i % 12 == 0 || (i % 12 > 1 && random.coin()))) std::swap(mesh[i][0], mesh[i][1]);
  }
  INFO("seed " << seed);
  CHECK(disagreements(Shape::mesh(mesh), exact) == 0);
}

TEST_CASE("only a shell that lies wholly within another is a cavity", "[geometry]") {
  const Shape outer = Shape::box({1, 1, 1}, {11, 11, 11});
  const std::vector<Triangle> hollow = brick({1, 1, 1}, {11, 11, 11}) + brick({3, 3, 3}, {9, 9, 9});
  const Shape walls = outer - Shape::box({3, 3, 3}, {9, 9, 9});
  CHECK(disagreements(Shape::mesh(hollow + brick({5, 5, 5}, {7, 7, 7})), walls | Shape::box({5, 5, 5}, {7, 7, 7})) ==
        0);
  CHECK(disagreements(Shape::mesh(hollow + brick({0, 5, 5}, {7, 7, 7})), walls | Shape::box({0, 5, 5}, {7, 7, 7})) ==
        0);

  // Both ends of the bar lie in the arms of a U, and its middle spans the gap.
  const std::vector<Triangle> u =
      prism({{1, 1, 0}, {11, 1, 0}, {11, 11, 0}, {8, 11, 0}, {8, 3, 0}, {4, 3, 0}, {4, 11, 0}, {1, 11, 0}}, 1, 11);
  const Shape exact = (outer - Shape::box({4, 3, 0}, {8, 12, 12})) | Shape::box({2, 6, 5}, {10, 8, 7});
  CHECK(disagreements(Shape::mesh(u + brick({2, 6, 5}, {10, 8, 7})), exact) == 0);

  // A hollow that faces inwards may touch the outside.
  std::vector<Triangle> pocket = brick({1, 4, 4}, {5, 8, 8});
  for (Triangle& triangle : pocket) std::swap(triangle[0], triangle[1]);
  CHECK(disagreements(Shape::mesh(brick({1, 1, 1}, {11, 11, 11}) + pocket), outer - Shape::box({1, 4, 4}, {5, 8, 8})) ==
        0);
}

TEST_CASE("a mesh through the cell centres takes each of them once", "[geometry]") {
  CHECK(disagreements(Shape::mesh(brick({1.5, 2.5, 3.5}, {6.5, 6.5, 6.5})), Shape::box({1, 2, 3}, {6, 6, 6})) == 0);
}

TEST_CASE("a hole in a mesh is counted, and leaves no streak", "[geometry]") {
  std::vector<Triangle> mesh = brick({2, 2, 2}, {9, 8, 7});
  mesh.erase(mesh.begin() + GENERATE(range(0, 12)));
  CHECK(detail::TriangleMesh(mesh).open_edges() == 3);
  CHECK(disagreements(Shape::mesh(mesh), Shape::box({2, 2, 2}, {9, 8, 7})) == 0);
}

TEST_CASE("a mesh has the true wall distances of the shape that it copies", "[geometry]") {
  Random random(GENERATE(range(0, 3)));
  const Quaternion turn = Quaternion::rotation(random.vector(2, 3));
  const Vec3 center{7, 6.5, 6};
  const Vec3 half{3.2, 2.1, 2.7};
  std::vector<Triangle> mesh = brick(-half, half);
  for (Triangle& triangle : mesh) {
    for (Vec3& corner : triangle.values) corner = center + turn.rotate(corner);
  }
  const Shape exact([=](const Vec3& p) {
    return Shape::box(-half, half).contains(Quaternion{turn.scalar, -turn.vector}.rotate(p - center));
  });

  Settings settings;
  settings.domain.cells = {14, 13, 12};
  settings.body_force = {1e-4, 0, 0};
  const Shape bite = Shape::sphere(center + half, 2.5);
  settings.walls = {{"brick", exact - bite}};
  const Fields expected = fields_after(settings, 50);
  settings.walls = {{"brick", Shape::mesh(mesh) - bite}};
  CHECK(distance(fields_after(settings, 50), expected) < 1e-10);
}

TEST_CASE("a mesh that is empty or not finite is refused", "[geometry]") {
  CHECK_THROWS_AS(Shape::mesh({}), InputError);
  CHECK_THROWS_WITH(Shape::mesh(brick({0, 0, 0}, {1, 1, NAN})), mentions("not finite"));
}
