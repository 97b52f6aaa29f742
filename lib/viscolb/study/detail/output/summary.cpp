#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/study/detail/output/summary.hpp>

namespace viscolb::detail::study {

namespace {

using Json = nlohmann::ordered_json;

/// The last value of a name counts. Setting them one by one would search all the earlier names each time.
Json object_of(const Record& record) {
  Json::object_t object;
  Json::object_t::Container& entries = object;
  entries.reserve(record.size());
  std::map<std::string, std::size_t> places;
  for (const auto& [name, value] : record) {
    const auto [place, is_new] = places.try_emplace(name, entries.size());
    if (is_new) entries.emplace_back(name, nullptr);
    entries[place->second].second = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return object;
}

}  // namespace

std::string to_json(const Summary& summary) {
  Record results;
  for (const Result& result : summary.results) results.emplace_back(result.name, result.value);

  Json json{{"command", summary.command},
            {"parameters", object_of(summary.parameters)},
            {"results", object_of(results)},
            {"references", Json::object()},
            {"steps", summary.steps},
            {"converged", summary.converged},
            {"last_stress_interval", summary.last_stress_interval},
            {"mlups", summary.mlups},
            {"seconds", summary.seconds},
            {"memory_bytes", summary.memory_bytes},
            {"memory_bytes_per_rank", summary.memory_bytes_per_rank},
            {"ranks", Box{{}, summary.ranks}.size()},
            {"decomposition", summary.ranks.values},
            {"backend", backend()},
            {"simd", simd_name()},
            {"threads", thread_count()},
            {"version", version()},
            {"commit", source_commit()}};

  for (const Result& result : summary.results) {
    if (result.reference) {
      json["references"][result.name] = {{"value", result.reference->value}, {"source", result.reference->source}};
    }
    if (result.grid_error) json["grid_errors"][result.name] = *result.grid_error;
  }
  if (const auto& steady = summary.steady) {
    json["steady"] = {{"accelerated", steady->is_accelerated},
                      {"coarse_grids", steady->coarse_grids},
                      {"extra_memory_bytes", steady->extra_memory_bytes}};
    if (steady->is_stable) json["steady"]["stable"] = *steady->is_stable;
    if (steady->growth_rate != 0 && std::isfinite(steady->growth_rate))
      json["steady"]["growth_rate"] = steady->growth_rate;
  }
  if (!summary.notes.empty()) json["notes"] = summary.notes;
  if (summary.has_reached_goal) json["reached_goal"] = true;
  if (summary.interruption) json["interrupted_by"] = *summary.interruption;
  if (const auto& loss = summary.positivity_loss) {
    json["positivity_lost"] = {{"step", loss->step}, {"cell", loss->cell.values}};
  }
  if (const auto& error = summary.divergence) {
    json["diverged"] = {{"step", error->step()}, {"cell", error->cell().values}, {"message", error->what()}};
  }
  // A path need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace viscolb::detail::study
