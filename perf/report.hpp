// The measurements of one run: as a table, as JSON, and beside those of other runs.
#pragma once

#include <string>
#include <vector>
#include <viscolb/core/detail/files.hpp>

namespace viscolb::perf {

struct Timing {
  std::string name;
  long cells;
  double bytes_per_update;
  double memory_per_cell;
  /// Of each repeat, in rising order.
  std::vector<double> mlups;
  /// The most that any rank has or does. What is resident is that of all the rows that were set up so far.
  double memory_per_rank = 0;
  double resident_per_rank = 0;
  double bytes_sent_per_step = 0;
  double messages_per_step = 0;
};

struct Benchmark {
  int ranks;
  double bandwidth_gb_s;
  std::vector<Timing> timings;
};

void print_table(const Benchmark& benchmark);
void write_json(const detail::Path& path, const Benchmark& benchmark);

/// Throws InputError for a file that write_json() did not write.
void print_comparison(const std::vector<std::string>& paths);

}  // namespace viscolb::perf
