// The curves of a drawing as chains of points, and the closed outlines that they form.
#pragma once

#include <viscolb/study/detail/input/geometry_files.hpp>

namespace viscolb::detail::study {

using Point2 = Vector<double, 2>;
using Curve = std::vector<Point2>;

/// The points centre + cos θ major + sin θ minor, with θ from `start` over `sweep`. The chords keep within 10⁻⁴ of the
/// radius.
Curve elliptic_arc(const Point2& center, const Point2& major, const Point2& minor, double start, double sweep);

/// The bulge is the tangent of a quarter of the arc's angle, which counts anticlockwise.
Curve bulged_segment(const Point2& from, const Point2& to, double bulge);

/// A NURBS curve. Each control point has its weight as a third component. Throws InputError.
Curve spline_curve(int degree, const std::vector<double>& knots, const std::vector<Vec3>& control_points);

/// Joins the curves end to end. One that is drawn twice counts once. Throws InputError for a loose end or a fork.
std::vector<Outline> join_curves(const std::vector<Curve>& curves);

}  // namespace viscolb::detail::study
