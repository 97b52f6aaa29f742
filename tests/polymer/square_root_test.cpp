#include <viscolb/polymer/detail/variable.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::detail;

namespace {

/// With these eigenvalues, in a random frame.
Tensor3 tensor_with(const Vec3& eigenvalues, int dimensions, test::Random& random) {
  const Quaternion turn = Quaternion::rotation(dimensions == 3 ? random.vector(2, 3) : Vec3{0, 0, random.real(0, 6)});
  Tensor3 sum{};
  for (int i = 0; i < 3; ++i) {
    Vec3 axis{};
    axis[i] = 1;
    const Vec3 a = turn.rotate(axis);
    sum =
        sum + eigenvalues[i] * Tensor3{{a[0] * a[0], a[1] * a[1], a[2] * a[2], a[0] * a[1], a[1] * a[2], a[0] * a[2]}};
  }
  return sum;
}

template <int N>
void check_root(const Tensor3& given, const Tensor3& given_change) {
  const auto root = convert<double, N>(given);
  const auto error = [](const auto& a, const auto& b) {
    return norm(convert<double, 3>(a) - convert<double, 3>(b)) / norm(convert<double, 3>(b));
  };
  CHECK(error(root_of(strain_of(root)), root) < 1e-11);
  CHECK(error(root_of(convert<float, N>(strain_of(root))), root) < 1e-3);

  // The strain is quadratic in the root, so a central difference is exact.
  const auto change = convert<double, N>(given_change);
  const auto rate = root_rate(root, change);
  CHECK(error(0.5 * (strain_of(root + rate) - strain_of(root - rate)), change) < 1e-10);
}

}  // namespace

TEST_CASE("the root and its rate are right, from the weakest strain to the strongest", "[polymer]") {
  test::Random random(GENERATE(range(0, 40)));
  const double spread = GENERATE(1e-9, 1e-3, 0.5, 2.0);
  Vec3 eigenvalues{};
  for (double& value : eigenvalues.values) value = std::expm1(spread * random.real(-1, 2));
  if (random.coin()) eigenvalues[1] = eigenvalues[2];
  const Tensor3 change = tensor_with(random.vector(1, 3), 3, random);
  check_root<3>(tensor_with(eigenvalues, 3, random), change);
  check_root<2>(tensor_with(eigenvalues, 2, random), change);
  check_root<1>(tensor_with(eigenvalues, 2, random), change);
}

TEST_CASE("the smallest eigenvalue is found, and one that is too small is lifted", "[polymer]") {
  test::Random random(GENERATE(range(0, 20)));
  const double least = random.real(-3, -1);
  const Tensor3 strain = tensor_with({least, random.coin() ? least : 5, 100}, 3, random);
  CHECK(smallest_eigenvalue(strain) == within(1e-9, least));
  const Variable<double> form{true, 0.01};
  CHECK(1 + smallest_eigenvalue(form.strain(form.of(strain))) == within(1e-6, 0.02));
}
