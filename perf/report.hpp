// The measurements of one run: as a table, as JSON, and beside those of other runs.
#pragma once

#include <string>
#include <vector>

#include "output/files.hpp"

namespace viscolb::perf {

struct Timing {
  std::string name;
  long cells;
  double bytes_per_update;
  double memory_per_cell;
  /// Of each repeat, in rising order.
  std::vector<double> mlups;
};

struct Benchmark {
  double bandwidth_gb_s;
  std::vector<Timing> timings;
};

void print_table(const Benchmark& benchmark);
void write_json(const drivers::Path& path, const Benchmark& benchmark);

/// Throws InputError for a file that write_json() did not write.
void print_comparison(const std::vector<std::string>& paths);

}  // namespace viscolb::perf
