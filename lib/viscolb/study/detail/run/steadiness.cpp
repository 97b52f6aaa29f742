#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <viscolb/study/detail/run/steadiness.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double unknown = std::numeric_limits<double>::infinity();

}  // namespace

void Steadiness::add(Index step, std::vector<double> values, const std::vector<double>& scales) {
  samples_.push_back({step, std::move(values), unknown});
  while (samples_.size() > 2 && step - samples_[1].step >= window_) samples_.pop_front();
  if (step - samples_.front().step >= window_) samples_.back().variation = widest_range(scales);
}

double Steadiness::variation() const {
  if (samples_.empty()) return unknown;
  return samples_.back().variation;
}

double Steadiness::steps_until(double tolerance) const {
  const auto window = static_cast<double>(window_);
  if (variation() == unknown) return window * (1 - std::log(tolerance));
  if (variation() <= tolerance) return 0;
  constexpr double slowest_believed = 0.2;
  const double earlier = samples_.front().variation;
  const double e_folds_per_window =
      earlier == unknown ? 1 : std::max(slowest_believed, std::log(earlier / variation()));
  return window * std::log(variation() / tolerance) / e_folds_per_window;
}

double Steadiness::widest_range(const std::vector<double>& scales) const {
  double widest = 0;
  for (std::size_t i = 0; i < samples_.back().values.size(); ++i) {
    if (scales[i] == 0) continue;
    double lowest = unknown;
    double highest = -unknown;
    for (const Sample& sample : samples_) {
      if (!std::isfinite(sample.values[i])) return unknown;
      lowest = std::min(lowest, sample.values[i]);
      highest = std::max(highest, sample.values[i]);
    }
    widest = std::max(widest, (highest - lowest) / std::abs(scales[i]));
  }
  return widest;
}

}  // namespace viscolb::detail::study
