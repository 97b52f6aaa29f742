// What the flows in plane channels share.
#pragma once

#include <algorithm>
#include <cmath>

#include "flows/analysis/exact.hpp"
#include "flows/fluid_options.hpp"

namespace viscolb::drivers {

constexpr int paper_channel_width = 28;

inline Option channel_width_option() { return size_option("Channel width L in cells (default 28)", 4); }

inline int read_channel_width(const Arguments& arguments) {
  return static_cast<int>(arguments.integer("--size").value_or(paper_channel_width));
}

/// Periodic along x, and one SIMD pack long: a shorter one would be no faster.
inline Domain channel_domain(int width) { return {2, {8, width, 1}, {true, false, true}}; }

/// That of the slowest mode across the channel.
inline double channel_decay_time(const Material& material, double width) {
  return detail::StartupChannel{width, 0, material.solvent_viscosity(), material.polymer_viscosity(),
                                material.relaxation_time}
      .decay_time();
}

/// Lets a developed flow in at x = 0 and out at the far end. It rises slowly enough for the channel not to ring much.
inline void open_channel(double flow_rate, Plan& plan) {
  Settings& settings = plan.settings;
  const double rise_time = 2 * settings.domain.cells[0] / sound_speed;
  plan.driving_rests_from = [=](double /*tolerance*/) { return rise_time; };
  Inlet inlet{"inlet", Face::x_min, flow_rate};
  inlet.modulation = ramp(rise_time);
  settings.openings.inlets = {inlet};
  settings.openings.outlets = {{"outlet", Face::x_max}};
}

/// The lattice fluid is slightly compressible: an area of it fills up through a length of channel, or else rings.
inline double duct_settling_time(const Material& material, double half_width, double area, double length) {
  const double friction = 3 * material.viscosity / (half_width * half_width);
  const double filling = friction * length * area / (half_width * sound_speed * sound_speed);
  return std::max({filling, 2 / friction, material.is_elastic() ? 2 * material.relaxation_time : 0});
}

/// The profile across the channel.
inline Table channel_profile(const Simulation& simulation) {
  const Fields fields = simulation.fields({{}, {1, simulation.settings().domain.cells[1], 1}});
  Table table{"profile", {"y", "u_x", "tau_xx", "tau_xy", "tau_yy"}};
  for (int y = 0; y < fields.box.extent(1); ++y) {
    const CellState& cell = fields[{0, y, 0}];
    table.rows.push_back({y + 0.5, cell.velocity[0], cell.stress(0, 0), cell.stress(0, 1), cell.stress(1, 1)});
  }
  return table;
}

}  // namespace viscolb::drivers
