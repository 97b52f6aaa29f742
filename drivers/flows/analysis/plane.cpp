#include "flows/analysis/plane.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <viscolb/core/detail/require.hpp>

#include "flows/analysis/minimize.hpp"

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

Box Plane::cells_between(const Point& from, const Point& to, const Box& domain) {
  Box box = domain;
  for (int axis = 0; axis < 2; ++axis) {
    const auto first_of = [&](double coordinate) {
      return std::clamp(static_cast<int>(std::floor(coordinate - 0.5)) - 1, domain.lower[axis], domain.upper[axis] - 4);
    };
    box.lower[axis] = first_of(std::min(from[axis], to[axis]));
    box.upper[axis] = first_of(std::max(from[axis], to[axis])) + 4;
  }
  return box;
}

Plane::Extremum Plane::lowest_stream_function(const Box& box, const std::function<Fields(const Box&)>& fields_in) {
  constexpr int rows_at_a_time = 16;
  std::vector<double> row(box.extent(0));
  Extremum lowest{{box.lower[0] + 0.5, static_cast<double>(box.lower[1])}, 0};
  for (int y = box.lower[1]; y < box.upper[1]; y += rows_at_a_time) {
    const Fields rows = fields_in(intersection(box, {{box.lower[0], y, 0}, {box.upper[0], y + rows_at_a_time, 1}}));
    for_each_cell(rows.box, [&](const Cell& cell) {
      const double psi = row[cell[0] - box.lower[0]] += rows[cell].velocity[0];
      if (psi < lowest.value) lowest = {{cell[0] + 0.5, cell[1] + 1.0}, psi};
    });
  }

  const Point reach{1, 0};
  Box strip = cells_between(lowest.position - reach, lowest.position + reach, box);
  strip.lower[1] = box.lower[1];
  strip.upper[1] = box.upper[1];
  const Fields fields = fields_in(strip);
  const Index columns = strip.extent(0);
  std::vector<double> psi(columns * (strip.extent(1) + 1));
  for (Index i = 0; i < columns * strip.extent(1); ++i) psi[i + columns] = psi[i] + fields.cells[i].velocity[0];
  return Plane(std::move(psi), strip.extent(0), {strip.lower[0] + 0.5, static_cast<double>(strip.lower[1])}).minimum();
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
