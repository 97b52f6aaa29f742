#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <viscolb/study/detail/run/steady_record.hpp>

namespace viscolb::detail::study {

// After Richardson. The scheme is of second order, and of first at sharp corners. Two coarse grids show which.
void SteadyRecord::estimate_grid_errors(std::vector<Result>& results) const {
  if (coarse_results.empty()) return;
  const auto& [ratio, on_finer] = *coarse_results.begin();
  const auto& [larger_ratio, on_coarser] = *coarse_results.rbegin();
  for (Result& result : results) {
    const auto* const value = std::get_if<double>(&result.value);
    if (value == nullptr || on_finer.count(result.name) == 0) continue;
    const double change = on_finer.at(result.name) - *value;
    double order = 1.5;
    if (larger_ratio > ratio && change != 0) {
      const double gain = (on_coarser.at(result.name) - on_finer.at(result.name)) / change;
      order = std::clamp(std::log(std::max(gain, 1.0)) / std::log(ratio), 1.0, 2.0);
    }
    result.grid_error = std::abs(change) / (std::pow(ratio, order) - 1);
  }
}

std::vector<std::string> SteadyRecord::notes() const {
  if (summary.is_stable.value_or(true)) return {};
  const std::string growth = std::isfinite(summary.growth_rate)
                                 ? fmt::format("grows by a factor of e in {:.0f} steps", 1 / summary.growth_rate)
                                 : "makes the run diverge";
  return {fmt::format(
      "this steady state is unstable: a small disturbance {}. A real flow would leave it. To see where it goes, run "
      "without --steady from a start that has no symmetry",
      summary.growth_rate > 0 ? growth : "does not die away")};
}

void SteadyRecord::store(Attachments& attachments) const {
  nlohmann::json json{{"other_work", other_work},
                      {"is_seeded", is_seeded},
                      {"has_left_coarse_grids", has_left_coarse_grids},
                      {"is_accelerated", summary.is_accelerated},
                      {"coarse_grids", summary.coarse_grids},
                      {"extra_memory_bytes", summary.extra_memory_bytes},
                      {"coarse_results", coarse_results}};
  // An unstable state is tested again.
  if (summary.is_stable.value_or(false)) json["growth_rate"] = summary.growth_rate;
  attachments["steady"] = json.dump();
}

SteadyRecord SteadyRecord::stored(const Attachments& attachments) {
  SteadyRecord record;
  if (attachments.count("steady") == 0) return record;
  try {
    const auto json = nlohmann::json::parse(attachments.at("steady"));
    json.at("other_work").get_to(record.other_work);
    json.at("is_seeded").get_to(record.is_seeded);
    json.at("has_left_coarse_grids").get_to(record.has_left_coarse_grids);
    json.at("is_accelerated").get_to(record.summary.is_accelerated);
    json.at("coarse_grids").get_to(record.summary.coarse_grids);
    json.at("extra_memory_bytes").get_to(record.summary.extra_memory_bytes);
    json.at("coarse_results").get_to(record.coarse_results);
    if (json.contains("growth_rate")) record.summary.is_stable = true;
    record.summary.growth_rate = json.value("growth_rate", 0.0);
  } catch (const nlohmann::json::exception& error) {
    throw FileError(fmt::format("the checkpoint's record of --steady is damaged: {}", error.what()));
  }
  return record;
}

}  // namespace viscolb::detail::study
