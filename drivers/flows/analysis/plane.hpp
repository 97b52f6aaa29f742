// A scalar on a planar grid, read between its points.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/simulation/fields.hpp>

namespace viscolb::detail {

using Point = Vector<double, 2>;

class Plane {
 public:
  struct Extremum {
    Point position;
    double value;
  };

  /// `values` runs along x first, and its first entry lies at `origin`. Needs four points or more along each axis.
  Plane(std::vector<double> values, int columns, const Point& origin);

  /// One quantity of the lowest layer of the fields, at the cell centres.
  static Plane of(const Fields& fields, const std::function<double(const CellState&)>& quantity);

  /// The least value of the stream function, which is the integral of u_x along y from the lower face. It looks at a
  /// few rows at a time, so that no rank holds the whole field.
  static Extremum lowest_stream_function(const Box& box, const std::function<Fields(const Box&)>& fields_in);

  /// The cells of the domain that interpolation reads anywhere between two points.
  static Box cells_between(const Point& from, const Point& to, const Box& domain);

  /// Cubic interpolation, which is one-sided at the edges.
  double operator()(const Point& point) const;

  /// The minimum (sign −1) or maximum (sign +1) on the segment between two points.
  Extremum extremum_between(const Point& from, const Point& to, int sign) const;

  Extremum minimum() const;

 private:
  std::vector<double> values_;
  Vector<int, 2> points_;
  Point origin_;
};

}  // namespace viscolb::detail
