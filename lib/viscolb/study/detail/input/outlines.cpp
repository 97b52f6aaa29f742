#include <algorithm>
#include <map>
#include <set>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/outlines.hpp>

namespace viscolb::detail::study {
namespace {

/// Numbers points, and gives the same number to those that are within a tolerance.
class Junctions {
 public:
  explicit Junctions(double tolerance) : tolerance_(tolerance) {}

  int number_of(const Point2& point) {
    const double column = std::floor(point[0] / tolerance_);
    const double row = std::floor(point[1] / tolerance_);
    for (const double right : {0, -1, 1}) {
      for (const double up : {0, -1, 1}) {
        if (const auto found = numbers_.find({column + right, row + up}); found != numbers_.end()) return found->second;
      }
    }
    return numbers_.emplace(std::pair(column, row), static_cast<int>(numbers_.size())).first->second;
  }

 private:
  double tolerance_;
  std::map<std::pair<double, double>, int> numbers_;
};

/// Drawings are often saved with six digits.
double joining_tolerance(const std::vector<Curve>& curves) {
  Point2 lower = Point2::filled(HUGE_VAL);
  Point2 upper = -lower;
  for (const Curve& curve : curves) {
    for (const Point2& point : curve) {
      require(dot(point, point) < 1e60, "a point is not finite");
      for (int axis = 0; axis < 2; ++axis) {
        lower[axis] = std::min(lower[axis], point[axis]);
        upper[axis] = std::max(upper[axis], point[axis]);
      }
    }
  }
  const double size = std::hypot(upper[0] - lower[0], upper[1] - lower[1]);
  require(size > 1e-30, "its outlines have no size");
  return 1e-6 * size;
}

/// The same for a curve and its reverse.
Point2 middle_of(const Curve& curve) {
  Point2 sum{};
  for (const Point2& point : curve) sum += point;
  return (1 / static_cast<double>(curve.size())) * sum;
}

struct OpenCurve {
  const Curve* points;
  int start;
  int end;
  bool is_used = false;
};

}  // namespace

Curve elliptic_arc(const Point2& center, const Point2& major, const Point2& minor, double start, double sweep) {
  constexpr double widest_angle = pi / 128;
  const auto chords = static_cast<int>(std::clamp(std::ceil(std::abs(sweep) / widest_angle - 1e-6), 1.0, 256.0));
  Curve curve(chords + 1);
  for (int i = 0; i <= chords; ++i) {
    const double angle = start + sweep * i / chords;
    curve[i] = center + std::cos(angle) * major + std::sin(angle) * minor;
  }
  return curve;
}

Curve bulged_segment(const Point2& from, const Point2& to, double bulge) {
  if (std::abs(bulge) < 1e-7) return {from, to};
  const Point2 chord = to - from;
  const Point2 center = 0.5 * (from + to) + (1 / bulge - bulge) / 4 * Point2{-chord[1], chord[0]};
  const Point2 spoke = from - center;
  Curve curve = elliptic_arc(center, spoke, {-spoke[1], spoke[0]}, 0, 4 * std::atan(bulge));
  curve.back() = to;
  return curve;
}

// By de Boor's algorithm, in homogeneous coordinates.
Curve spline_curve(int degree, const std::vector<double>& knots, const std::vector<Vec3>& control_points) {
  constexpr int highest_degree = 25;
  const auto count = static_cast<int>(control_points.size());
  require(count > 0, "a spline has fit points alone: export the drawing with control points, or as polylines");
  require(degree >= 1 && degree <= highest_degree && count > degree &&
              static_cast<int>(knots.size()) == count + degree + 1 && std::is_sorted(knots.begin(), knots.end()) &&
              knots[degree] < knots[count],
          "the degree, knots and control points of a spline do not agree");
  const int chords = degree == 1 ? 1 : 64;
  Curve curve;
  for (int span = degree; span < count; ++span) {
    for (int i = curve.empty() ? 0 : 1; i <= chords && knots[span] < knots[span + 1]; ++i) {
      const double t = knots[span] + (knots[span + 1] - knots[span]) * i / chords;
      std::vector<Vec3> points(control_points.begin() + span - degree, control_points.begin() + span + 1);
      for (Vec3& point : points) point = point[2] * Vec3{point[0], point[1], 1};
      for (int level = 1; level <= degree; ++level) {
        for (int j = degree; j >= level; --j) {
          const double low = knots[span - degree + j];
          const double share = (t - low) / (knots[span + 1 + j - level] - low);
          points[j] = (1 - share) * points[j - 1] + share * points[j];
        }
      }
      curve.push_back({points[degree][0] / points[degree][2], points[degree][1] / points[degree][2]});
    }
  }
  return curve;
}

std::vector<Outline> join_curves(const std::vector<Curve>& curves) {
  Junctions junctions(joining_tolerance(curves));
  std::vector<Outline> outlines;
  std::vector<OpenCurve> open;
  std::set<std::tuple<int, int, int>> seen;
  std::multimap<int, std::size_t> meeting;
  for (const Curve& curve : curves) {
    const int start = junctions.number_of(curve.front());
    const int end = junctions.number_of(curve.back());
    if (start == end) {
      if (curve.size() > 3) outlines.emplace_back(curve.begin(), curve.end() - 1);
    } else if (seen.emplace(std::min(start, end), std::max(start, end), junctions.number_of(middle_of(curve))).second) {
      meeting.insert({{start, open.size()}, {end, open.size()}});
      open.push_back({&curve, start, end});
    }
  }
  for (const OpenCurve& curve : open) {
    for (const auto& [junction, point] :
         {std::pair(curve.start, curve.points->front()), {curve.end, curve.points->back()}}) {
      const std::size_t count = meeting.count(junction);
      require(count != 1, "an outline is not closed: it ends at ({:g}, {:g})", point[0], point[1]);
      require(count % 2 == 0, "{} lines meet at ({:g}, {:g}), so that the inside is unclear", count, point[0],
              point[1]);
    }
  }

  for (const OpenCurve& first : open) {
    if (first.is_used) continue;
    Outline& outline = outlines.emplace_back();
    int at = first.start;
    do {
      auto next = meeting.lower_bound(at);
      while (open[next->second].is_used) ++next;
      OpenCurve& curve = open[next->second];
      curve.is_used = true;
      if (curve.start == at) {
        outline.insert(outline.end(), curve.points->begin(), curve.points->end() - 1);
      } else {
        outline.insert(outline.end(), curve.points->rbegin(), curve.points->rend() - 1);
      }
      at = curve.start == at ? curve.end : curve.start;
    } while (at != first.start || !first.is_used);
  }
  return outlines;
}

}  // namespace viscolb::detail::study
