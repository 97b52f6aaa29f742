// The flows that are timed.
#pragma once

#include <functional>
#include <string>
#include <vector>
#include <viscolb/viscolb.hpp>

namespace viscolb::perf {

struct Sizes {
  /// Of the 3D rows.
  int edge = 192;
  /// Of suspension-3d.
  double volume_fraction = 0.2;
};

struct Row {
  std::string name;
  /// The least that a cell's step must move through memory; 0 for a flow that stays in cache.
  double bytes_per_update;
  std::function<Settings()> settings;
};

std::vector<Row> all_rows(const Sizes& sizes);

}  // namespace viscolb::perf
