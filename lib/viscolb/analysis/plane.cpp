#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <viscolb/analysis/minimize.hpp>
#include <viscolb/analysis/plane.hpp>
#include <viscolb/core/require.hpp>

namespace viscolb::detail {
namespace {

// Lagrange's weights for points at 0, 1, 2 and 3.
std::array<double, 4> cubic_weights(double t) {
  return {-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2, -t * (t - 1) * (t - 3) / 2,
          t * (t - 1) * (t - 2) / 6};
}

}  // namespace

Plane::Plane(std::vector<double> values, int columns, const Point& origin)
    : values_(std::move(values)), points_{columns, static_cast<int>(values_.size() / columns)}, origin_(origin) {
  require(points_[0] >= 4 && points_[1] >= 4, "cubic interpolation needs four points along each axis");
}

Plane Plane::of(const Fields& fields, const std::function<double(const CellState&)>& quantity) {
  const Box& box = fields.box;
  std::vector<double> values(Index{box.extent(0)} * box.extent(1));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = quantity(fields.cells[i]);
  return {std::move(values), box.extent(0), {box.lower[0] + 0.5, box.lower[1] + 0.5}};
}

Plane Plane::stream_function(const Fields& fields) {
  const Box& box = fields.box;
  const Index columns = box.extent(0);
  std::vector<double> psi(columns * (box.extent(1) + 1));
  for (Index i = 0; i < columns * box.extent(1); ++i) psi[i + columns] = psi[i] + fields.cells[i].velocity[0];
  return {std::move(psi), box.extent(0), {box.lower[0] + 0.5, static_cast<double>(box.lower[1])}};
}

double Plane::operator()(const Point& point) const {
  Vector<int, 2> first{};
  std::array<std::array<double, 4>, 2> weights{};
  for (int axis = 0; axis < 2; ++axis) {
    const double coordinate = point[axis] - origin_[axis];
    first[axis] = std::clamp(static_cast<int>(std::floor(coordinate)) - 1, 0, points_[axis] - 4);
    weights[axis] = cubic_weights(coordinate - first[axis]);
  }
  double sum = 0;
  for (int j = 0; j < 4; ++j) {
    for (int i = 0; i < 4; ++i) {
      sum += weights[0][i] * weights[1][j] * values_[first[0] + i + Index{points_[0]} * (first[1] + j)];
    }
  }
  return sum;
}

Plane::Extremum Plane::extremum_between(const Point& from, const Point& to, int sign) const {
  const Point path = to - from;
  const int samples = 1 + static_cast<int>(std::sqrt(dot(path, path)));
  const Point position =
      from + argmin([&](double t) { return -sign * (*this)(from + t * path); }, 0, 1, samples) * path;
  return {position, (*this)(position)};
}

Plane::Extremum Plane::minimum() const {
  const Index lowest = std::min_element(values_.begin(), values_.end()) - values_.begin();
  const Index row = lowest / points_[0];
  const Point near = origin_ + Point{static_cast<double>(lowest % points_[0]), static_cast<double>(row)};
  const auto along_y = [&](double x) { return extremum_between({x, near[1] - 1}, {x, near[1] + 1}, -1); };
  return along_y(argmin([&](double x) { return along_y(x).value; }, near[0] - 1, near[0] + 1, 2));
}

}  // namespace viscolb::detail
