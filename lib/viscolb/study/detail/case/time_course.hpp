// What a formula in t does up to some time: where it peaks, how fast it changes, and when it stops changing.
#pragma once

#include <vector>
#include <viscolb/study/detail/case/formula.hpp>

namespace viscolb::detail::study {

/// A pulse that lasts less than this share of the time around it counts by what it leaves behind, and not by its
/// course.
constexpr double brief_share = 0.02;

class TimeCourse {
 public:
  /// It is followed at each of the points. The level of a pressure means nothing, so only its changes give it a size.
  TimeCourse(Formula formula, const std::vector<Vec3>& points, double horizon, bool is_pressure);

  const std::string& name() const { return formula_.context(); }

  /// Of its highest and its lowest value at each point.
  const std::vector<double>& peak_times() const { return peak_times_; }

  /// Enough to follow its area, unless it has many periods.
  const std::vector<double>& outline_times() const { return outline_times_; }

  /// Half its range over its steepest slope, which is 1/ω for a sine. Jumps do not count, and nor do
  /// changes that take up only a slight part of all the time.
  double time_scale() const { return time_scale_; }

  /// The changes that are over in a small part of the time between them and the next or the last.
  const std::vector<double>& jumps() const { return jumps_; }
  /// The shortest time from one of those to the next, or from the start to the first.
  double shortest_pulse() const { return shortest_pulse_; }

  /// After this time it stays within the tolerance of its last value. It is the horizon if it does not come to rest.
  double last_change(double tolerance) const;

 private:
  struct Knot {
    double time;
    double value;
  };

  /// Close enough that the formula changes by little between two. Returns false if it would take too many.
  bool trace(const Vec3& point, double end, std::vector<Knot>& knots);
  void find_changes(const std::vector<Knot>& knots, double end);
  double value_at(const Vec3& point, double time) const;
  double size() const;

  Formula formula_;
  std::vector<Vec3> points_;
  double horizon_;
  bool is_pressure_;
  Span range_{HUGE_VAL, -HUGE_VAL};
  std::vector<double> peak_times_;
  std::vector<double> outline_times_;
  std::vector<double> jumps_;
  double time_scale_ = HUGE_VAL;
  double shortest_pulse_ = HUGE_VAL;
};

}  // namespace viscolb::detail::study
