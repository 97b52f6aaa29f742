// viscolb-perf: times whole steps through the public Simulation, against the memory bandwidth of the same run.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <viscolb/core/require.hpp>

#include "bandwidth.hpp"
#include "cli/parser.hpp"
#include "report.hpp"
#include "rows.hpp"

namespace viscolb::perf {
namespace {

using detail::require;
using drivers::Arguments;
using drivers::Interval;
using drivers::Option;

/// Even, and a whole number of stress intervals.
constexpr Index steps_per_round = 30;

drivers::Syntax syntax() {
  using Kind = Option::Kind;
  std::vector<std::string> names;
  for (const Row& row : all_rows({})) names.push_back(row.name);
  return {
      "viscolb-perf",
      "Times whole steps, and sets them against the memory bandwidth",
      "viscolb-perf --only default-3d --json openmp.json",
      {{"Benchmark",
        {{"--size", Kind::integer, "Edge of the 3D rows (default 192)", Interval::closed(8, 1e5)},
         {"--volume-fraction", Kind::real, "Of suspension-3d (default 0.2)", Interval::closed(0, 0.45)},
         {"--only", Kind::word, "Rows to run: repeat it, or separate them by commas", {}, names, true},
         {"--repeats", Kind::integer, "Timings of each row; the median counts (default 5)", Interval::closed(1, 1000)},
         {"--threads", Kind::integer, "Threads (default OMP_NUM_THREADS, or every core)", Interval::closed(1, 4096)},
         {"--json", Kind::path, "Write the results to this file too"},
         {"--compare", Kind::flag, "Run nothing, and set the files side by side"}}}}};
}

double seconds_to_advance(Simulation& simulation, Index steps) {
  const auto start = std::chrono::steady_clock::now();
  simulation.advance(steps);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Timing time_row(const Row& row, const Settings& settings, Index repeats, BandwidthMeter& meter) {
  constexpr double least_seconds = 0.3;
  Simulation simulation(settings);
  const auto cells = static_cast<double>(settings.domain.box().size());
  // The first round also warms up the memory.
  const Index steps =
      steps_per_round * (1 + static_cast<Index>(least_seconds / seconds_to_advance(simulation, steps_per_round)));
  Timing timing{row.name,
                settings.domain.box().size(),
                row.bytes_per_update,
                static_cast<double>(simulation.memory_bytes()) / cells,
                {}};
  for (Index repeat = 0; repeat < repeats; ++repeat) {
    timing.mlups.push_back(cells * static_cast<double>(steps) / seconds_to_advance(simulation, steps) / 1e6);
  }
  meter.measure();
  std::sort(timing.mlups.begin(), timing.mlups.end());
  return timing;
}

void run(const Arguments& arguments) {
  const Runtime runtime(static_cast<int>(arguments.integer("--threads").value_or(0)));
  const std::vector<std::string> only = arguments.words("--only");
  Sizes sizes;
  sizes.edge = static_cast<int>(arguments.integer("--size").value_or(sizes.edge));
  sizes.volume_fraction = arguments.real("--volume-fraction").value_or(sizes.volume_fraction);
  std::vector<std::pair<Row, Settings>> rows;
  for (const Row& row : all_rows(sizes)) {
    if (!only.empty() && std::find(only.begin(), only.end(), row.name) == only.end()) continue;
    validate(rows.emplace_back(row, row.settings()).second);
  }

  BandwidthMeter meter;
  meter.measure();
  Benchmark benchmark{};
  for (const auto& [row, settings] : rows) {
    fmt::print(stderr, "timing {}\n", row.name);
    benchmark.timings.push_back(time_row(row, settings, arguments.integer("--repeats").value_or(5), meter));
  }
  benchmark.bandwidth_gb_s = meter.best_gb_s();
  print_table(benchmark);
  if (const auto path = arguments.text("--json")) write_json(*path, benchmark);
}

void run_or_compare(const drivers::Invocation& invocation) {
  const Arguments& arguments = invocation.arguments;
  require(arguments.has("--compare") != invocation.operands.empty(), "--compare and JSON files go together");
  if (!arguments.has("--compare")) return run(arguments);
  for (const char* other : {"--size", "--volume-fraction", "--only", "--repeats", "--threads", "--json"}) {
    arguments.forbid_together("--compare", other);
  }
  print_comparison(invocation.operands);
}

}  // namespace
}  // namespace viscolb::perf

int main(int argc, char** argv) {
  using namespace viscolb;
  return drivers::report_errors("viscolb-perf", [&] {
    const auto invocation =
        drivers::parse_command_line(argc, argv, perf::syntax(), {}, "What --json wrote, for --compare");
    if (invocation) perf::run_or_compare(*invocation);
  });
}
