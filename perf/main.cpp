// viscolb-perf: times whole steps through the public Simulation, against the memory bandwidth of the same run.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>
#include <viscolb/core/memory.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/simulation/footprint.hpp>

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

/// A row's simulation, warmed up.
class Subject {
 public:
  Subject(const Row& row, Settings settings) : simulation_(std::move(settings)) {
    constexpr double least_seconds = 0.3;
    const Index cells = simulation_.settings().domain.box().size();
    steps_ =
        steps_per_round * (1 + static_cast<Index>(least_seconds / seconds_to_advance(simulation_, steps_per_round)));
    timing_ = {row.name,
               cells,
               row.bytes_per_update,
               static_cast<double>(simulation_.memory_bytes()) / static_cast<double>(cells),
               {}};
  }

  void time_once() {
    const double mlups = static_cast<double>(timing_.cells * steps_) / seconds_to_advance(simulation_, steps_) / 1e6;
    timing_.mlups.insert(std::lower_bound(timing_.mlups.begin(), timing_.mlups.end(), mlups), mlups);
  }

  const Timing& timing() const { return timing_; }

 private:
  Simulation simulation_;
  Index steps_ = 0;
  Timing timing_;
};

/// The rows take turns, so that a machine whose speed wanders treats them alike.
void time_in_turns(std::vector<Subject> subjects, Index repeats, BandwidthMeter& meter, Benchmark& benchmark) {
  for (Index repeat = 1; repeat <= repeats; ++repeat) {
    fmt::print(stderr, "timing {} rows, round {} of {}\n", subjects.size(), repeat, repeats);
    for (Subject& subject : subjects) subject.time_once();
  }
  meter.measure();
  for (const Subject& subject : subjects) benchmark.timings.push_back(subject.timing());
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
  const Index repeats = arguments.integer("--repeats").value_or(5);
  const double room = detail::available_device_bytes() / 1.25;
  std::vector<Subject> subjects;
  double held = 0;
  for (const auto& [row, settings] : rows) {
    held += detail::estimate_bytes(settings);
    if (held > room && !subjects.empty()) {
      time_in_turns(std::exchange(subjects, {}), repeats, meter, benchmark);
      held = detail::estimate_bytes(settings);
    }
    fmt::print(stderr, "preparing {}\n", row.name);
    subjects.emplace_back(row, settings);
  }
  time_in_turns(std::move(subjects), repeats, meter, benchmark);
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
