#include <algorithm>
#include <queue>
#include <viscolb/core/errors.hpp>
#include <viscolb/study/detail/case/time_course.hpp>

namespace viscolb::detail::study {
namespace {

/// As a fraction of the formula's range.
constexpr double resolution = 0.01;
/// Of the horizon. What changes within this has jumped.
constexpr double instant = 1e-14;
constexpr std::size_t max_splits = 100'000;

/// A stretch over which a formula goes one way, and quickly.
struct Move {
  double start;
  double end;
  double change;
  double steepest;
  /// The mean of the times, weighted by the changes.
  double moment;

  double middle() const { return moment / change; }
};

}  // namespace

TimeCourse::TimeCourse(Formula formula, const std::vector<Vec3>& points, double horizon, bool is_pressure)
    : formula_(std::move(formula)), points_(points), horizon_(horizon), is_pressure_(is_pressure) {
  std::vector<std::pair<std::vector<Knot>, double>> traces;
  std::vector<Vec3> usable;
  for (const Vec3& point : points) {
    try {
      std::vector<Knot> knots;
      bool is_whole = trace(point, horizon, knots);
      const auto [lowest, highest] = std::minmax_element(
          knots.begin(), knots.end(), [](const Knot& a, const Knot& b) { return a.value < b.value; });
      peak_times_.insert(peak_times_.end(), {lowest->time, highest->time});
      // Of too many periods, the first few tell enough.
      double end = horizon;
      for (int attempt = 0; attempt < 8 && !is_whole; ++attempt) is_whole = trace(point, end /= 32, knots);
      constexpr std::size_t longest_outline = 4000;
      if (outline_times_.size() + knots.size() <= longest_outline)
        std::transform(knots.begin(), knots.end(), std::back_inserter(outline_times_),
                       [](const Knot& knot) { return knot.time; });
      traces.emplace_back(std::move(knots), end);
      usable.push_back(point);
    } catch (const InputError&) {
      // A field need not exist away from the place where it acts.
      if (!formula_.uses_space()) throw;
    }
  }
  points_ = usable;
  constexpr double round_off = 1e-9;
  if (!(range_.width() > round_off * size())) return;
  for (const auto& [knots, end] : traces) find_changes(knots, end);
  std::sort(jumps_.begin(), jumps_.end());
}

// Bisection reaches round times, at which a formula such as sin(t − 5)/(t − 5) has a gap that no step falls into.
double TimeCourse::value_at(const Vec3& point, double time) const {
  try {
    return formula_(point, time);
  } catch (const InputError&) {
    return formula_(point, time * (1 - instant));
  }
}

double TimeCourse::size() const { return is_pressure_ ? range_.width() : std::max(-range_.lower, range_.upper); }

// The span that leaves most open is halved first, so that a pulse is found before its surroundings are refined.
bool TimeCourse::trace(const Vec3& point, double end, std::vector<Knot>& knots) {
  struct Piece {
    Span times;
    double uncertainty;

    bool operator<(const Piece& other) const { return uncertainty < other.uncertainty; }
  };
  std::priority_queue<Piece> pieces;
  const auto add_knot = [&](double time) {
    const double value = value_at(point, time);
    knots.push_back({time, value});
    range_ = {std::min(range_.lower, value), std::max(range_.upper, value)};
  };
  const auto add_piece = [&](const Span& times) {
    if (times.width() > instant * horizon_) pieces.push({times, formula_.range_during(point, times).width()});
  };
  const auto is_resolved = [&] {
    constexpr double round_off = 1e-13;
    return pieces.empty() ||
           pieces.top().uncertainty <= resolution * range_.width() + round_off * std::max(-range_.lower, range_.upper);
  };
  knots.clear();
  add_knot(0);
  add_knot(end);
  add_piece({0, end});
  while (!is_resolved() && knots.size() < max_splits / (formula_.uses_space() ? 16 : 1)) {
    const Span times = pieces.top().times;
    pieces.pop();
    const double middle = (times.lower + times.upper) / 2;
    add_knot(middle);
    add_piece({times.lower, middle});
    add_piece({middle, times.upper});
  }
  std::sort(knots.begin(), knots.end(), [](const Knot& a, const Knot& b) { return a.time < b.time; });
  return is_resolved();
}

void TimeCourse::find_changes(const std::vector<Knot>& knots, double end) {
  constexpr double abruptness = 20;
  const double min_change = resolution * range_.width();
  std::vector<Move> moves;
  Knot last = knots.front();
  for (std::size_t i = 1; i < knots.size(); ++i) {
    // What has changed by much between two neighbours is timed from the first of them.
    if (std::abs(knots[i].value - knots[i - 1].value) >= min_change) last = knots[i - 1];
    const double change = knots[i].value - last.value;
    if (std::abs(change) < min_change) continue;
    const double slope = std::abs(change) / (knots[i].time - last.time);
    const bool goes_on = !moves.empty() && moves.back().change * change > 0 &&
                         moves.back().end >= last.time - (knots[i].time - last.time) &&
                         slope > moves.back().steepest / abruptness && slope < moves.back().steepest * abruptness;
    Move& move = goes_on ? moves.back() : moves.emplace_back(Move{last.time, 0, 0, 0, 0});
    move = {move.start, knots[i].time, move.change + change, std::max(move.steepest, slope),
            move.moment + change * (last.time + knots[i].time) / 2};
    last = knots[i];
  }
  // The tails of a quick change are moves of their own, and too small to count.
  const auto is_slight = [&](const Move& move) {
    return std::abs(move.change) < 3 * min_change && move.end - move.start > 2 * instant * horizon_;
  };
  moves.erase(std::remove_if(moves.begin(), moves.end(), is_slight), moves.end());

  double busy_time = 0;
  for (const Move& move : moves) busy_time += std::abs(move.change) / move.steepest;
  const bool is_brief = busy_time < brief_share * end;

  double last_jump = -HUGE_VAL;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    const Move& move = moves[i];
    const double before = i > 0 ? move.middle() - moves[i - 1].middle() : HUGE_VAL;
    const double after = (i + 1 < moves.size() ? moves[i + 1].middle() : end) - move.middle();
    const bool is_instant = move.end - move.start <= 2 * instant * horizon_;
    if (!is_instant && !is_brief && abruptness * std::abs(move.change) / move.steepest > std::min(before, after)) {
      time_scale_ = std::min(time_scale_, range_.width() / 2 / move.steepest);
      continue;
    }
    // A switch such as t > 0 belongs to the start, and one at the very end acts on nothing.
    if (is_instant && (move.start == 0 || move.end == end)) continue;
    if (is_instant) last_jump = std::max(last_jump, 0.0);
    shortest_pulse_ = std::min(shortest_pulse_, move.middle() - last_jump);
    last_jump = jumps_.emplace_back(move.middle());
  }
}

// From the end backwards, a span is either shown to be quiet or halved.
double TimeCourse::last_change(double tolerance) const {
  constexpr double precision = 1e-4;
  const double allowed = tolerance * size();
  double latest = 0;
  for (const Vec3& point : points_) {
    const double last_value = value_at(point, horizon_);
    std::vector<Span> waiting{{latest, horizon_}};
    for (std::size_t splits = 0; !waiting.empty(); ++splits) {
      const Span times = waiting.back();
      waiting.pop_back();
      const Span range = formula_.range_during(point, times);
      if (range.lower >= last_value - allowed && range.upper <= last_value + allowed) continue;
      const double middle = (times.lower + times.upper) / 2;
      const bool has_changed = std::abs(value_at(point, times.lower) - last_value) > allowed;
      if ((has_changed && times.width() <= precision * times.upper) || times.width() <= instant * horizon_ ||
          splits > max_splits) {
        latest = times.upper;
        break;
      }
      waiting.insert(waiting.end(), {{times.lower, middle}, {middle, times.upper}});
    }
  }
  // One that is still on its way merely happens to be near its last value.
  return latest > (1 - 10 * precision) * horizon_ ? horizon_ : latest;
}

}  // namespace viscolb::detail::study
