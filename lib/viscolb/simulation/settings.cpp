#include <algorithm>
#include <limits>
#include <viscolb/core/memory.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/particles/validation.hpp>
#include <viscolb/simulation/engine.hpp>

namespace viscolb {
namespace {

using detail::require;
using detail::require_positive;

void validate_domain(const Domain& domain) {
  // Leaves room for halos and padding in an int.
  constexpr int most_cells = std::numeric_limits<int>::max() / 2;
  require(domain.dimensions == 2 || domain.dimensions == 3, "domain.dimensions must be 2 or 3, not {}",
          domain.dimensions);
  for (const int cells : domain.cells.values) {
    require(cells >= 1 && cells <= most_cells, "domain.cells must be between 1 and {}, not {}", most_cells, cells);
  }
  require(domain.dimensions == 3 || domain.cells[2] == 1, "a planar domain has one cell along z, not {}",
          domain.cells[2]);
}

void validate_fluid(const Fluid& material) {
  require_positive(material.solvent_viscosity, "fluid.solvent_viscosity");
  for (const PolymerMode& mode : material.modes) {
    require_positive(mode.viscosity, "the viscosity of a polymer mode");
    require_positive(mode.relaxation_time, "the relaxation time of a polymer mode");
  }
}

void validate_walls(const std::vector<Wall>& walls) {
  for (auto wall = walls.begin(); wall != walls.end(); ++wall) {
    require(!wall->name.empty(), "every wall needs a name");
    const auto same_name = [&](const Wall& other) { return other.name == wall->name; };
    require(std::none_of(walls.begin(), wall, same_name), "two walls are named '{}'", wall->name);
  }
}

void validate_memory(const Settings& settings, double host_bytes_per_cell) {
  const Cell& cells = settings.domain.cells;
  const auto require_room = [&](double needed, double available) {
    constexpr double gigabyte = 1e9;
    require(needed <= available, "a grid of {} × {} × {} cells needs {:.1f} GB of memory, and {:.1f} GB are available",
            cells[0], cells[1], cells[2], needed / gigabyte, available / gigabyte);
  };
  const double device_bytes = detail::estimate_bytes(settings);
  const double host_bytes = host_bytes_per_cell * cells[0] * cells[1] * cells[2];
  const bool separate_device = backend() == "cuda" || backend() == "hip";
  require_room(separate_device ? host_bytes : host_bytes + device_bytes, detail::available_host_bytes());
  require_room(device_bytes, detail::available_device_bytes());
}

}  // namespace

void validate(const Settings& settings, double host_bytes_per_cell) {
  validate_domain(settings.domain);
  validate_fluid(settings.fluid);
  validate_walls(settings.walls);
  detail::validate_particles(settings.particles, settings.contacts, settings.domain);
  const int interval = settings.scheme.stress_interval.value_or(1);
  require(interval >= 1, "scheme.stress_interval must be at least 1, not {}", interval);
  require(detail::is_finite(settings.body_force), "body_force must be finite");
  require(settings.domain.dimensions == 3 || settings.body_force[2] == 0, "body_force points along z in a planar flow");
  validate_memory(settings, host_bytes_per_cell);
}

}  // namespace viscolb
