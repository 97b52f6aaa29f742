#include "flows/analysis/extrapolation.hpp"

#include <algorithm>
#include <cmath>

#include "flows/analysis/minimize.hpp"

namespace viscolb::detail {
namespace {

struct FittedLine {
  double intercept = 0;
  double misfit_squared = 0;
  /// How much each reading counts in the intercept.
  std::vector<double> influence;
};

FittedLine fit_line(const std::vector<Reading>& readings) {
  const auto count = static_cast<double>(readings.size());
  Reading mean{0, 0};
  for (const Reading& reading : readings) mean = {mean.at + reading.at / count, mean.value + reading.value / count};
  double spread = 0;
  double covariance = 0;
  for (const Reading& reading : readings) {
    spread += std::pow(reading.at - mean.at, 2);
    covariance += (reading.at - mean.at) * (reading.value - mean.value);
  }
  const double slope = covariance / spread;
  FittedLine line{mean.value - slope * mean.at, 0, {}};
  for (const Reading& reading : readings) {
    line.misfit_squared += std::pow(reading.value - line.intercept - slope * reading.at, 2);
    line.influence.push_back(1 / count - mean.at * (reading.at - mean.at) / spread);
  }
  return line;
}

FittedLine fit_exponential(const std::vector<Reading>& readings) {
  const double start = readings.front().at;
  const double span = readings.back().at - start;
  const auto fit = [&](double log_e_folds) {
    std::vector<Reading> decayed = readings;
    for (Reading& reading : decayed) reading.at = std::exp(-std::exp(log_e_folds) * (reading.at - start) / span);
    return fit_line(decayed);
  };
  // Less than one e-fold cannot be told from a drift, and would extrapolate noise without bound.
  constexpr double max_e_folds = 50;
  constexpr int samples = 30;
  return fit(argmin([&](double x) { return fit(x).misfit_squared; }, 0, std::log(max_e_folds), samples));
}

}  // namespace

Estimate limit_in_time(const std::vector<Reading>& readings) {
  constexpr std::size_t fewest = 8;
  if (readings.size() < fewest) {
    const auto [lowest, highest] = std::minmax_element(
        readings.begin(), readings.end(), [](const Reading& a, const Reading& b) { return a.value < b.value; });
    return {readings.back().value, highest->value - lowest->value};
  }
  const FittedLine whole = fit_exponential(readings);
  const FittedLine late =
      fit_exponential({readings.begin() + static_cast<std::ptrdiff_t>(readings.size() / 2), readings.end()});
  const double scatter = std::sqrt(whole.misfit_squared / static_cast<double>(readings.size()));
  return {whole.intercept, std::hypot(scatter, whole.intercept - late.intercept)};
}

Estimate intercept(const std::vector<Reading>& readings) {
  const FittedLine line = fit_line(readings);
  const double scatter_squared =
      readings.size() > 2 ? line.misfit_squared / static_cast<double>(readings.size() - 2) : 0;
  double variance = 0;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    variance += std::pow(line.influence[i], 2) * (std::pow(readings[i].error, 2) + scatter_squared);
  }
  return {line.intercept, std::sqrt(variance)};
}

}  // namespace viscolb::detail
