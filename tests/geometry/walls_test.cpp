#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace viscolb;
using namespace viscolb::test;

TEST_CASE("shapes combine", "[geometry]") {
  const Shape ball = Shape::sphere({0, 0, 0}, 2);
  const Shape rod = Shape::cylinder({0, 0, 0}, {3, 3, 0}, 0.5);
  CHECK((ball - rod).contains({1, -1, 0}));
  CHECK_FALSE((ball - rod).contains({1, 1, 0}));
  CHECK((ball | rod).contains({9, 9, 0}));
  CHECK_FALSE((ball & rod).contains({9, 9, 0}));
  CHECK((~ball).contains({0, 0, 2.1}));
  CHECK(Shape::box({0, 0, 0}, {1, 1, 0}).contains({0.5, 0.5, 0}));
  CHECK_FALSE(Shape::box({0, 0, 0}, {1, 1, 0}).contains({0.5, 1.5, 0}));
}

TEST_CASE("degenerate shapes are refused", "[geometry]") {
  CHECK_THROWS_WITH(Shape::sphere({}, 0), mentions("radius"));
  CHECK_THROWS_WITH(Shape::sphere({NAN, 0, 0}, 1), mentions("finite"));
  CHECK_THROWS_WITH(Shape::cylinder({}, {}, 1), mentions("axis"));
  CHECK_THROWS_WITH(Shape::half_space({}, {}), mentions("normal"));
  CHECK_THROWS_WITH(Shape::box({1, 0, 0}, {0, 1, 1}), mentions("corner"));
}

TEST_CASE("the cell map names the last wall that holds a cell's centre", "[geometry]") {
  Settings settings;
  settings.domain = {2, {10, 10, 1}};
  settings.walls = {{"disc", Shape::sphere({5, 5, 0}, 3)}, {"plate", Shape::box({0, 4, 0}, {5, 5, 0})}};
  const Fields fields = Simulation(settings).fields();
  CHECK(fields[{0, 0, 0}].owner == fluid);
  CHECK(fields[{6, 4, 0}].owner == 1);
  CHECK(fields[{4, 4, 0}].owner == 2);
}

TEST_CASE("a wall of cells acts as a closed face does", "[geometry]") {
  const int normal = GENERATE(0, 1, 2);
  const Vec3 velocity = along((normal + 1) % 3, 0.01);
  Settings faces = shear_cell(3, normal, 9, velocity);
  faces.fluid.modes = {{0.2, 100}};

  // Thick enough for whole packs to be skipped, and reached across the periodic face.
  Settings cells = faces;
  cells.domain.periodic[normal] = true;
  cells.domain.cells[normal] = 50;
  cells.walls.push_back({"bottom", Shape::half_space(along(normal, 30), along(normal, 1))});
  CHECK(distance(fields_after(faces, 101), fields_after(cells, 101)) < 1e-15);
}
