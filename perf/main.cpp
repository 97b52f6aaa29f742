// viscolb-perf: times whole steps through the public Simulation, against the memory bandwidth of the same run.
#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <iostream>
#include <utility>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/simulation/detail/footprint.hpp>

#include "bandwidth.hpp"
#include "cli/parser.hpp"
#include "cli/program.hpp"
#include "launches.hpp"
#include "mapping.hpp"
#include "report.hpp"
#include "rows.hpp"
#include "timing.hpp"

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
        {{"--size",
          Kind::integer,
          "Edge of the 3D rows (default 192). With several, each row runs at each",
          Interval::closed(8, 1e5),
          {},
          true},
         {"--volume-fraction", Kind::real, "Of suspension-3d (default 0.2)", Interval::closed(0, 0.45)},
         {"--only", Kind::word, "Rows to run: repeat it, or separate them by commas", {}, names, true},
         {"--repeats", Kind::integer, "Timings of each row; the median counts (default 5)", Interval::closed(1, 1000)},
         {"--threads", Kind::integer, "Threads (default OMP_NUM_THREADS, or every core)", Interval::closed(1, 4096)},
         {"--json", Kind::path, "Write the results to this file too"},
         {"--mesh", Kind::integer, "Time only the mapping of a mesh of this many triangles (default --size 256)",
          Interval::closed(1000, 1e7)},
         {"--launches", Kind::flag,
          "Time nothing, and count the kernels and copies of each row. A small --size will do"},
         {"--lockstep", Kind::flag,
          "Print each timing and wait for a line of input, so that a peer can run in between"},
         {"--compare", Kind::flag, "Run nothing, and set the files side by side"}}}}};
}

/// What the slowest rank took.
double seconds_to_advance(Simulation& simulation, Index steps) {
  detail::check_errors(simulation.communicator());
  return detail::max_over_ranks(simulation.communicator(), seconds_for([&] { simulation.advance(steps); }));
}

double peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

/// A row's simulation, warmed up.
class Subject {
 public:
  Subject(const Row& row, Settings settings, const Communicator& communicator)
      : simulation_(std::move(settings), communicator) {
    constexpr double min_seconds = 0.3;
    const Index cells = simulation_.settings().domain.box().size();
    steps_ = steps_per_round * (1 + static_cast<Index>(min_seconds / seconds_to_advance(simulation_, steps_per_round)));
    const auto bytes = static_cast<double>(simulation_.memory_bytes());
    timing_ = {row.name,
               cells,
               row.bytes_per_update,
               detail::sum_over_ranks(communicator, bytes) / static_cast<double>(cells),
               {}};
    timing_.memory_per_rank = detail::max_over_ranks(communicator, bytes);
    timing_.resident_per_rank = detail::max_over_ranks(communicator, peak_resident_bytes());
  }

  double time_once() {
    detail::Ranks* const ranks = simulation_.communicator().ranks();
    if (ranks != nullptr) ranks->bytes_sent = ranks->messages_sent = 0;
    const double mlups = static_cast<double>(timing_.cells * steps_) / seconds_to_advance(simulation_, steps_) / 1e6;
    timing_.mlups.insert(std::lower_bound(timing_.mlups.begin(), timing_.mlups.end(), mlups), mlups);
    if (ranks == nullptr) return mlups;
    timing_.bytes_sent_per_step = ranks->largest(static_cast<double>(ranks->bytes_sent) / static_cast<double>(steps_));
    timing_.messages_per_step = ranks->largest(static_cast<double>(ranks->messages_sent) / static_cast<double>(steps_));
    return mlups;
  }

  const Timing& timing() const { return timing_; }

 private:
  Simulation simulation_;
  Index steps_ = 0;
  Timing timing_;
};

class Tournament {
 public:
  Tournament(const Communicator& communicator, Index repeats, bool is_in_lockstep)
      : communicator_(communicator), repeats_(repeats), is_in_lockstep_(is_in_lockstep) {}

  /// As many rows are held at a time as fit in memory.
  void add(const Row& row, const Settings& settings) {
    const double bytes = detail::estimate_bytes(settings, detail::Partition(settings.domain, communicator_).own_box());
    if (detail::on_any_rank(communicator_, held_ + bytes > room_) && !subjects_.empty()) time_in_turns();
    held_ += bytes;
    tell(fmt::format("preparing {}", row.name));
    subjects_.emplace_back(row, settings, communicator_);
  }

  Benchmark finish() {
    time_in_turns();
    return benchmark_;
  }

 private:
  void tell(const std::string& progress) const {
    if (communicator_.rank() == 0) fmt::print(stderr, "{}\n", progress);
  }

  /// The rows take turns, so that a machine whose speed wanders treats them alike.
  void time_in_turns() {
    BandwidthMeter meter;
    const auto measure_bandwidth = [&] {
      detail::check_errors(communicator_);
      meter.measure();
      benchmark_.bandwidth_gb_s =
          std::max(benchmark_.bandwidth_gb_s, detail::sum_over_ranks(communicator_, meter.best_gb_s()));
    };
    measure_bandwidth();
    for (Index repeat = 1; repeat <= repeats_; ++repeat) {
      tell(fmt::format("timing {} rows, round {} of {}", subjects_.size(), repeat, repeats_));
      for (Subject& subject : subjects_) {
        const double mlups = subject.time_once();
        if (!is_in_lockstep_) continue;
        std::cout << "timed " << subject.timing().name << ' ' << mlups << std::endl;
        std::string answer;
        std::getline(std::cin, answer);
      }
    }
    measure_bandwidth();
    for (const Subject& subject : subjects_) benchmark_.timings.push_back(subject.timing());
    subjects_.clear();
    held_ = 0;
  }

  const Communicator& communicator_;
  Index repeats_;
  bool is_in_lockstep_;
  /// What is left over is for the bandwidth's gigabyte, and for setting a row up.
  double room_ = detail::available_device_bytes() / detail::place_on_node(communicator_).size / 1.25 - 1.1e9;
  double held_ = 0;
  std::vector<Subject> subjects_;
  Benchmark benchmark_{communicator_.size(), 0, {}};
};

void run(const Arguments& arguments, const Communicator& communicator) {
  const Runtime runtime(static_cast<int>(arguments.integer("--threads").value_or(0)), communicator);
  const Index repeats = arguments.integer("--repeats").value_or(5);
  std::vector<double> edges = arguments.reals("--size");
  if (edges.empty()) edges = {arguments.has("--mesh") ? 256.0 : Sizes{}.edge};
  // Packing a box that cannot be simulated would take long, and for nothing.
  Settings bare;
  bare.domain.cells = Cell::filled(static_cast<int>(*std::max_element(edges.begin(), edges.end())));
  validate(bare, 0, communicator);
  require(communicator.size() == 1 || !arguments.has("--lockstep"), "--lockstep is for one rank");
  if (const auto triangles = arguments.integer("--mesh")) {
    for (const char* other : {"--volume-fraction", "--only", "--json", "--lockstep", "--launches"})
      arguments.forbid_together("--mesh", other);
    require(communicator.size() == 1 && edges.size() == 1, "--mesh is for one rank and one --size");
    return time_mapping(bare.domain.cells[0], *triangles, repeats);
  }

  const std::vector<std::string> only = arguments.words("--only");
  std::vector<std::pair<Row, Settings>> rows;
  for (const double edge : edges) {
    for (Row row :
         all_rows({static_cast<int>(edge), arguments.real("--volume-fraction").value_or(Sizes{}.volume_fraction)})) {
      if (!only.empty() && std::find(only.begin(), only.end(), row.name) == only.end()) continue;
      if (edges.size() > 1) row.name += fmt::format("-{}", edge);
      validate(rows.emplace_back(row, row.settings()).second, 0, communicator);
    }
  }
  if (arguments.has("--launches")) {
    for (const char* other : {"--repeats", "--json", "--lockstep"}) arguments.forbid_together("--launches", other);
    for (const auto& [row, settings] : rows) {
      Simulation simulation(settings, communicator);
      print_launches(row.name, simulation);
    }
    return;
  }
  Tournament tournament(communicator, repeats, arguments.has("--lockstep"));
  for (const auto& [row, settings] : rows) tournament.add(row, settings);
  const Benchmark benchmark = tournament.finish();
  print_table(benchmark);
  if (const auto path = arguments.text("--json"); path && communicator.rank() == 0) write_json(*path, benchmark);
}

void run_or_compare(const drivers::Invocation& invocation, const Communicator& communicator) {
  const Arguments& arguments = invocation.arguments;
  require(arguments.has("--compare") != invocation.operands.empty(), "--compare and JSON files go together");
  if (!arguments.has("--compare")) return run(arguments, communicator);
  for (const char* other : {"--size", "--volume-fraction", "--only", "--repeats", "--threads", "--json", "--mesh",
                            "--lockstep", "--launches"}) {
    arguments.forbid_together("--compare", other);
  }
  print_comparison(invocation.operands);
}

}  // namespace
}  // namespace viscolb::perf

int main(int argc, char** argv) {
  using namespace viscolb;
  return drivers::run_program("viscolb-perf", [&](const Communicator& communicator) {
    const auto invocation =
        drivers::parse_command_line(argc, argv, perf::syntax(), {}, "What --json wrote, for --compare");
    if (invocation) perf::run_or_compare(*invocation, communicator);
    return 0;
  });
}
