#include "report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/study/detail/input/text.hpp>

#include "timing.hpp"

namespace viscolb::perf {
namespace {

using Json = nlohmann::ordered_json;

double roofline_share(const Timing& timing, double bandwidth_gb_s) {
  return median(timing.mlups) * timing.bytes_per_update / (1000 * bandwidth_gb_s);
}

struct Column {
  std::string backend;
  std::map<std::string, double> mlups;
};

Column read_column(const std::string& path, std::vector<std::string>& row_names) {
  constexpr double largest_file = 1e7;
  Column column;
  try {
    const Json json = Json::parse(detail::study::decode_text(detail::study::read_bytes(path, largest_file)));
    for (const Json& row : json.at("rows")) {
      const auto name = row.at("name").get<std::string>();
      column.backend = fmt::format("{} x{}", row.at("backend").get<std::string>(), row.at("threads").get<int>());
      if (const int ranks = row.value("ranks", 1); ranks > 1) column.backend += fmt::format(", {} ranks", ranks);
      column.mlups[name] = row.at("mlups").get<double>();
      detail::require(column.mlups[name] > 0, "--compare: row {} of {} has no positive rate", name, path);
      if (std::find(row_names.begin(), row_names.end(), name) == row_names.end()) row_names.push_back(name);
    }
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("--compare: {} is not the JSON that --json writes: {}", path, error.what()));
  }
  detail::require(!column.mlups.empty(), "--compare: {} has no rows", path);
  return column;
}

}  // namespace

void print_table(const Benchmark& benchmark) {
  fmt::print("{}, SIMD {}, ranks {}, threads {}; in-place bandwidth {:.1f} GB/s\n\n", backend(), simd_name(),
             benchmark.ranks, thread_count(), benchmark.bandwidth_gb_s);
  fmt::print("{:<20}{:>10}{:>10}{:>20}{:>10}{:>14}\n", "row", "cells", "MLUPS", "slowest, fastest", "roofline",
             "bytes a cell");
  for (const Timing& timing : benchmark.timings) {
    const double share = roofline_share(timing, benchmark.bandwidth_gb_s);
    fmt::print("{:<20}{:>10}{:>10.1f}{:>20}{:>10}{:>14.0f}\n", timing.name, timing.cells, median(timing.mlups),
               fmt::format("{:.1f}, {:.1f}", timing.mlups.front(), timing.mlups.back()),
               share > 0 ? fmt::format("{:.0f} %", 100 * share) : "in cache", timing.memory_per_cell);
  }
}

void write_json(const detail::Path& path, const Benchmark& benchmark) {
  Json json{{"version", version()}, {"simd", simd_name()}, {"bandwidth_gb_s", benchmark.bandwidth_gb_s}};
  for (const Timing& timing : benchmark.timings) {
    const double share = roofline_share(timing, benchmark.bandwidth_gb_s);
    json["rows"].push_back({{"name", timing.name},
                            {"backend", backend()},
                            {"threads", thread_count()},
                            {"ranks", benchmark.ranks},
                            {"cells", timing.cells},
                            {"mlups", median(timing.mlups)},
                            {"mlups_min", timing.mlups.front()},
                            {"mlups_max", timing.mlups.back()},
                            {"roofline_share", share > 0 ? Json(share) : Json()},
                            {"memory_bytes_per_cell", timing.memory_per_cell},
                            {"memory_bytes_per_rank", timing.memory_per_rank},
                            {"resident_bytes_per_rank", timing.resident_per_rank},
                            {"bytes_sent_per_step", timing.bytes_sent_per_step},
                            {"messages_per_step", timing.messages_per_step}});
  }
  detail::write_file(path, json.dump(2) + "\n");
}

void print_comparison(const std::vector<std::string>& paths) {
  std::vector<std::string> row_names;
  std::vector<Column> columns;
  columns.reserve(paths.size());
  for (const std::string& path : paths) columns.push_back(read_column(path, row_names));

  const auto print_row = [&](const std::string& title, const auto& text_of) {
    fmt::print("{:<20}", title);
    for (std::size_t i = 0; i < columns.size(); ++i) fmt::print("  {:>20}", text_of(i));
    fmt::print("\n");
  };
  print_row("", [&](std::size_t i) { return detail::Path(paths[i]).filename().string(); });
  print_row("MLUPS", [&](std::size_t i) { return columns[i].backend; });
  for (const std::string& name : row_names) {
    print_row(name, [&](std::size_t i) -> std::string {
      if (columns[i].mlups.count(name) == 0) return "-";
      const double rate = columns[i].mlups.at(name);
      if (i == 0 || columns[0].mlups.count(name) == 0) return fmt::format("{:.1f}", rate);
      return fmt::format("{:.1f} ({:.2f} x)", rate, rate / columns[0].mlups.at(name));
    });
  }
}

}  // namespace viscolb::perf
