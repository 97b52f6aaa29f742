#include "output/summary.hpp"

#include <nlohmann/json.hpp>
#include <viscolb/core/runtime.hpp>

namespace viscolb::drivers {

std::string to_json(const Summary& summary) {
  using Json = nlohmann::ordered_json;
  const auto plain = [](const Value& value) { return std::visit([](const auto& held) { return Json(held); }, value); };

  Json json{{"command", summary.command},
            {"parameters", Json::object()},
            {"results", Json::object()},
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
            {"version", version()}};
  for (const auto& [name, value] : summary.parameters) json["parameters"][name] = plain(value);
  for (const Result& result : summary.results) {
    json["results"][result.name] = plain(result.value);
    if (result.reference) {
      json["references"][result.name] = {{"value", result.reference->value}, {"source", result.reference->source}};
    }
  }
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

}  // namespace viscolb::drivers
