#include <viscolb/core/tensor.hpp>

#include "support/catch.hpp"

using namespace viscolb;

TEST_CASE("symmetric tensors keep VTK's order, in both dimensions", "[core]") {
  const Tensor3 full{{1, 2, 3, 4, 5, 6}};
  CHECK(full(1, 0) == 4);
  CHECK(full(2, 1) == 5);
  CHECK(full(0, 2) == 6);
  CHECK(trace(full) == 6);

  const auto planar = detail::convert<double, 2>(full);
  CHECK(planar.components == Vector<double, 3>{1, 2, 4});
  CHECK(detail::convert<double, 3>(planar).components == Vector<double, 6>{1, 2, 0, 4, 0, 0});
}

TEST_CASE("the cross product is right-handed", "[core]") { CHECK(cross({1, 2, 3}, {4, 5, 6}) == Vec3{-3, 6, -3}); }
