// The flows that are timed.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>
#include <viscolb/viscolb.hpp>

namespace viscolb::perf {

struct Row {
  std::string name;
  /// The least that a cell's step must move through memory; 0 for a flow that stays in cache.
  double bytes_per_update;
  /// Takes the edge, if the user gave one.
  std::function<Settings(std::optional<int>)> settings;
};

std::vector<Row> all_rows();

}  // namespace viscolb::perf
