#include <cmath>
#include <numeric>
#include <viscolb/study/detail/run/bulk_rheology.hpp>

namespace viscolb::detail::study {

MeanAndError block_average(std::vector<double> values) {
  constexpr std::size_t fewest_blocks = 8;
  const auto mean_of = [](const std::vector<double>& all) {
    return std::accumulate(all.begin(), all.end(), 0.0) / static_cast<double>(all.size());
  };
  MeanAndError result{mean_of(values), 0};
  for (std::size_t needed = 2; values.size() >= needed; needed = fewest_blocks) {
    const double mean = mean_of(values);
    const auto count = static_cast<double>(values.size());
    double variance = 0;
    for (const double value : values) variance += (value - mean) * (value - mean) / (count - 1);
    result.error = std::max(result.error, std::sqrt(variance / count));
    for (std::size_t i = 0; 2 * i + 1 < values.size(); ++i) values[i] = (values[2 * i] + values[2 * i + 1]) / 2;
    values.resize(values.size() / 2);
  }
  return result;
}

std::vector<Measurement> measure_bulk_stress(const BulkStress& stress, const std::vector<std::string>& names,
                                             int dimensions, double unit) {
  const std::vector<std::pair<const char*, Tensor3>> parts{{"", stress.total()},
                                                           {"_solvent", stress.solvent},
                                                           {"_polymer", stress.polymer},
                                                           {"_stresslets", stress.stresslets},
                                                           {"_contacts", stress.contacts}};
  std::vector<Measurement> measurements;
  for (int i = 0; i < dimensions; ++i) {
    for (const auto& [suffix, part] : parts) {
      const double value = i == 0 ? part(0, 1) : part(i - 1, i - 1) - part(i, i);
      measurements.push_back({names[i] + suffix, unit * value, *suffix == '\0' ? std::abs(unit) * norm(part) : 0});
    }
  }
  return measurements;
}

std::vector<Result> average_over_run(const std::vector<Sample>& history, const std::vector<Measurement>& which,
                                     const std::string& prefix) {
  std::vector<Result> results;
  for (const Measurement& measurement : which) {
    std::vector<double> values;
    for (const Sample& sample : history) {
      if (5 * sample.step >= history.back().step) values.push_back(sample[measurement.name]);
    }
    const MeanAndError found = block_average(values);
    results.push_back({prefix + measurement.name, found.mean});
    results.push_back({prefix + measurement.name + "_error", found.error});
  }
  return results;
}

}  // namespace viscolb::detail::study
