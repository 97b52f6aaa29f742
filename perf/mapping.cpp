#include "mapping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <viscolb/viscolb.hpp>

#include "timing.hpp"

namespace viscolb::perf {
namespace {

/// A knobbly ball that nearly fills the box.
std::vector<Triangle> make_mesh(int edge, Index triangles) {
  const auto rings = static_cast<int>(std::sqrt(static_cast<double>(triangles) / 4));
  const auto vertex = [&](int ring, int meridian) {
    const double polar = detail::pi * ring / rings;
    const double azimuth = detail::pi * (meridian % (2 * rings)) / rings;
    const double aside = ring % rings == 0 ? 0 : std::sin(polar);
    const double radius = edge * (0.4 + 0.05 * aside * std::sin(7 * polar) * std::cos(6 * azimuth));
    return Vec3::filled(edge / 2.0) +
           radius * Vec3{aside * std::cos(azimuth), aside * std::sin(azimuth), std::cos(polar)};
  };
  std::vector<Triangle> mesh;
  for_each_cell({{}, {2 * rings, rings, 1}}, [&](const Cell& at) {
    mesh.push_back({vertex(at[1], at[0]), vertex(at[1] + 1, at[0]), vertex(at[1] + 1, at[0] + 1)});
    mesh.push_back({vertex(at[1], at[0]), vertex(at[1] + 1, at[0] + 1), vertex(at[1], at[0] + 1)});
  });
  return mesh;
}

}  // namespace

void time_mapping(int edge, Index triangles, Index repeats) {
  constexpr Index steps = 10;
  const std::vector<Index> sizes{triangles / 10, triangles, 10 * triangles};
  std::vector<std::vector<double>> set_ups(sizes.size());
  std::vector<double> step_times;
  for (Index repeat = 0; repeat < repeats; ++repeat) {
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      fmt::print(stderr, "mapping {} triangles, round {} of {}\n", sizes[i], repeat + 1, repeats);
      const std::vector<Triangle> mesh = make_mesh(edge, sizes[i]);
      Settings settings;
      settings.domain.cells = {edge, edge, edge};
      settings.body_force = {1e-7, 0, 0};
      std::optional<Simulation> simulation;
      set_ups[i].push_back(seconds_for([&] {
        settings.walls = {{"mesh", Shape::mesh(mesh)}};
        simulation.emplace(settings);
      }));
      simulation->advance(steps);
      step_times.push_back(seconds_for([&] { simulation->advance(steps); }) / steps);
    }
  }

  const double step = median(step_times);
  fmt::print(
      "{0}³ cells; a Newtonian step takes {1:.3g} s. The set-up is all from the triangles to the first step.\n\n", edge,
      step);
  fmt::print("{:>12}{:>12}{:>12}{:>18}\n", "triangles", "set-up, s", "in steps", "over the last");
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const double seconds = median(set_ups[i]);
    fmt::print("{:>12}{:>12.2f}{:>12.0f}{:>18}\n", sizes[i], seconds, seconds / step,
               i == 0 ? "" : fmt::format("{:.1f}", seconds / median(set_ups[i - 1])));
  }
}

}  // namespace viscolb::perf
