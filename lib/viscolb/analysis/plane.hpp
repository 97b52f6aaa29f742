// A scalar on a planar grid, read between its points.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/simulation/fields.hpp>

namespace viscolb::detail {

using Point = Vector<double, 2>;

class Plane {
 public:
  /// `values` runs along x first, and its first entry lies at `origin`. Needs four points or more along each axis.
  Plane(std::vector<double> values, int columns, const Point& origin);

  /// One quantity of the lowest layer of the fields, at the cell centres.
  static Plane of(const Fields& fields, const std::function<double(const CellState&)>& quantity);

  /// The stream function of the lowest layer: the integral of u_x along y, from the lower face of the box.
  static Plane stream_function(const Fields& fields);

  /// Cubic interpolation, which is one-sided at the edges.
  double operator()(const Point& point) const;

  struct Extremum {
    Point position;
    double value;
  };

  /// The minimum (sign −1) or maximum (sign +1) on the segment between two points.
  Extremum extremum_between(const Point& from, const Point& to, int sign) const;

  Extremum minimum() const;

 private:
  std::vector<double> values_;
  Vector<int, 2> points_;
  Point origin_;
};

}  // namespace viscolb::detail
