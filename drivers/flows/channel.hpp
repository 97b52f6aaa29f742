// The plane channel that Poiseuille and Couette flow share.
#pragma once

#include <viscolb/grid/domain.hpp>

#include "flows/fluid_options.hpp"

namespace viscolb::drivers {

constexpr int paper_channel_width = 28;

inline Option channel_width_option() { return size_option("Channel width L in cells (default 28)", 4); }

inline int read_channel_width(const Arguments& arguments) {
  return static_cast<int>(arguments.integer("--size").value_or(paper_channel_width));
}

/// Periodic along x, and one SIMD pack long: a shorter one would be no faster.
inline Domain channel_domain(int width) { return {2, {8, width, 1}, {true, false, true}}; }

/// The profile across the channel.
inline Table channel_profile(const Fields& fields) {
  Table table{"profile", {"y", "u_x", "tau_xx", "tau_xy", "tau_yy"}};
  for (int y = 0; y < fields.box.extent(1); ++y) {
    const CellState& cell = fields[{0, y, 0}];
    table.rows.push_back({y + 0.5, cell.velocity[0], cell.stress(0, 0), cell.stress(0, 1), cell.stress(1, 1)});
  }
  return table;
}

}  // namespace viscolb::drivers
