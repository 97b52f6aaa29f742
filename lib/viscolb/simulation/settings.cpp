#include <algorithm>
#include <limits>
#include <set>
#include <viscolb/core/detail/backend.hpp>
#include <viscolb/core/detail/device.hpp>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/geometry/detail/outside.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/particles/detail/draws.hpp>
#include <viscolb/particles/detail/validation.hpp>
#include <viscolb/simulation/detail/fluid_checks.hpp>
#include <viscolb/simulation/detail/footprint.hpp>

namespace viscolb {
namespace {

using detail::require;

void validate_domain(const Domain& domain) {
  // Leaves room for halos and padding in an int.
  constexpr int max_cells = std::numeric_limits<int>::max() / 2;
  require(domain.dimensions == 2 || domain.dimensions == 3, "domain.dimensions must be 2 or 3, not {}",
          domain.dimensions);
  for (const int cells : domain.cells.values) {
    require(cells >= 1 && cells <= max_cells, "domain.cells must be between 1 and {}, not {}", max_cells, cells);
  }
  require(domain.dimensions == 3 || domain.cells[2] == 1, "a planar domain has one cell along z, not {}",
          domain.cells[2]);
}

void validate_shear(const Settings& settings) {
  const Domain& domain = settings.domain;
  const auto stays_in_place = [&](const Particle& particle) {
    return particle.translation == Motion::fixed && particle.spheres.size() == 1 &&
           detail::is_round(particle.spheres.front()) && !settings.domain.is_sheared();
  };
  require(!settings.frozen || !settings.particles.empty(), "a frozen run needs particles");
  require(!settings.frozen || settings.fluid.modes.empty() ||
              std::all_of(settings.particles.begin(), settings.particles.end(), stays_in_place),
          "a frozen run needs a fluid without a polymer, unless its particles are spheres that only spin");
  if (!domain.is_sheared()) return;
  require(std::abs(domain.velocity_jump()) < 1,
          "domain.shear_rate times the height must be below one cell a step, not {:g}", domain.velocity_jump());
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    require(domain.periodic[axis],
            "domain.shear_rate needs every axis periodic, and {0} is not: its faces would be walls {1} the planes at "
            "which the images slide",
            "xyz"[axis], axis == 1 ? "on" : "across");
  }
  require(domain.cells[1] >= 4, "domain.shear_rate needs at least 4 cells along y, not {}", domain.cells[1]);
  require(!settings.held_flow_rate || settings.held_flow_rate->axis == 2,
          "with domain.shear_rate, a flow rate can be held only along z");
}

void validate_names(const Settings& settings) {
  std::set<std::string> names;
  const auto add = [&](const auto& parts, const char* kind) {
    for (const auto& part : parts) {
      require(!part.name.empty(), "every {} needs a name", kind);
      require(names.insert(part.name).second, "two walls or openings are named '{}'", part.name);
    }
  };
  add(settings.walls, "wall");
  add(settings.openings.inlets, "inlet");
  add(settings.openings.outlets, "outlet");
}

void validate_walls(const std::vector<Wall>& walls) {
  for (const Wall& wall : walls) {
    require(wall.velocity || !wall.modulation, "wall '{}' has a modulation, and no velocity for it to act on",
            wall.name);
    require(!wall.velocity || !wall.unsteady_velocity, "wall '{}' has both a steady and an unsteady velocity",
            wall.name);
    require(detail::is_finite(wall.pivot), "the pivot of wall '{}' must be finite", wall.name);
  }
}

void validate_openings(const Settings& settings) {
  for (const Inlet& inlet : settings.openings.inlets) {
    require((inlet.flow_rate ? 1 : 0) + (inlet.velocity ? 1 : 0) + (inlet.unsteady_velocity ? 1 : 0) == 1,
            "inlet '{}' needs either a velocity or a flow rate, and not both", inlet.name);
    require(std::isfinite(inlet.flow_rate.value_or(0)), "the flow rate of inlet '{}' must be finite", inlet.name);
    const auto is_given = [](const TensorField& field) { return field != nullptr; };
    const auto given = static_cast<std::size_t>(std::count_if(inlet.stress.begin(), inlet.stress.end(), is_given));
    require(inlet.stress.empty() || (given == inlet.stress.size() && given == settings.fluid.modes.size()),
            "inlet '{}' needs a stress for each of the {} modes or for none, and has {}", inlet.name,
            settings.fluid.modes.size(), given);
  }
  for (const Outlet& outlet : settings.openings.outlets) {
    require(std::isfinite(outlet.pressure), "the pressure of outlet '{}' must be finite", outlet.name);
    require(outlet.pressure != 0 || !outlet.modulation,
            "outlet '{}' has a modulation, and no pressure for it to act on", outlet.name);
  }
}

void validate_feeds(const Settings& settings) {
  for (std::size_t i = 0; i < settings.feeds.size(); ++i) {
    const ParticleFeed& feed = settings.feeds[i];
    require(detail::find_named(settings.openings.inlets, feed.inlet) != nullptr,
            "particles are fed through '{}', and no inlet has that name", feed.inlet);
    require((feed.rate > 0) != (feed.volume_fraction > 0) && feed.rate >= 0 && feed.volume_fraction >= 0,
            "the particles of inlet '{}' need either a rate or a volume fraction above 0, and not both", feed.inlet);
    require(feed.rate < 1e6 && feed.volume_fraction <= 0.3,
            "inlet '{}' cannot take so many particles: a volume fraction of 0.3 is the most", feed.inlet);
    require(feed.size_spread >= 0 && feed.size_spread <= 0.5, "the size spread at inlet '{}' must be between 0 and 0.5",
            feed.inlet);
    require(feed.particle.translation == Motion::free, "the particles of inlet '{}' must be free to move", feed.inlet);
    const double factor = detail::largest_size_factor(feed.size_spread);
    try {
      // Two of them, which must also fit beside each other.
      for (const double size : {1 / factor, factor})
        detail::validate_particles(std::vector<Particle>(2, detail::fed_particle(settings, i, size)), settings.contacts,
                                   settings.domain);
    } catch (const InputError& error) {
      throw InputError(fmt::format("of the particles of inlet '{}', {}", feed.inlet, error.what()));
    }
  }
  require(!settings.frozen || settings.feeds.empty(), "no particles can enter a frozen run");
}

void validate_following(const Settings& settings) {
  if (!settings.following) return;
  const Following& following = *settings.following;
  require(following.particle < settings.particles.size(), "the domain cannot follow particle {}: there are {}",
          following.particle, settings.particles.size());
  require(following.axes != Vector<bool, 3>{}, "the domain needs an axis along which to follow its particle");
  require(!detail::has_force_field(settings),
          "a domain that follows a particle can have no force that depends on the position");
  require(settings.feeds.empty() && !settings.frozen,
          "a domain that follows a particle can have no feed, and cannot be frozen");
  for (int axis = 0; axis < 3; ++axis) {
    if (!following.axes[axis]) continue;
    require(axis < settings.domain.dimensions && !settings.domain.periodic[axis],
            "the domain cannot follow a particle along {}, which is periodic: close or open its faces", "xyz"[axis]);
    for (const Face face : settings.openings.symmetry_planes)
      require(detail::axis_of(face) != axis, "the domain cannot follow a particle towards the symmetry plane {}",
              detail::name_of(face));
  }
}

void validate_forces(const Settings& settings) {
  const Domain& domain = settings.domain;
  require(detail::is_finite(settings.body_force), "body_force must be finite");
  require(detail::is_finite(settings.pressure_gradient), "pressure_gradient must be finite");
  require(domain.dimensions == 3 || settings.pressure_gradient[2] == 0,
          "pressure_gradient points along z in a planar flow");
  require(domain.dimensions == 3 || settings.body_force[2] == 0, "body_force points along z in a planar flow");
  require(!settings.force_field || !settings.unsteady_force, "give force_field or unsteady_force, and not both");
  require(!settings.force_modulation || detail::has_force_field(settings) || settings.body_force != Vec3{},
          "there is a force_modulation, and no force for it to act on");
  if (const auto& held = settings.held_flow_rate) {
    require(held->axis >= 0 && held->axis < domain.dimensions && domain.periodic[held->axis],
            "a flow rate can be held only along a periodic axis, which axis {} is not", held->axis);
    require(std::isfinite(held->flow_rate), "the flow rate to hold must be finite");
  }
}

/// This rank among them.
int ranks_on_same_gpu(const Communicator& communicator) {
  const int node = communicator.ranks() == nullptr ? 0 : communicator.ranks()->node();
  const detail::Bytes mine = fmt::format("{} {}", node, detail::gpu_status().bus_id);
  const std::vector<detail::Bytes> all = detail::gather_bytes(communicator, mine);
  return static_cast<int>(std::count(all.begin(), all.end(), mine));
}

void validate_memory(const Settings& settings, double host_bytes_per_cell, const detail::Partition& partition) {
  const Cell& cells = settings.domain.cells;
  const auto require_room = [&](double needed, double available) {
    constexpr double gigabyte = 1e9;
    require(needed <= available, "a grid of {} × {} × {} cells needs {:.3g} GB of memory, and {:.3g} GB are available",
            cells[0], cells[1], cells[2], needed / gigabyte, available / gigabyte);
  };
  const Box own = partition.own_box();
  const double own_cells = 1.0 * own.extent(0) * own.extent(1) * own.extent(2);
  const int ranks_on_node = detail::place_on_node(partition.communicator()).size;
  const int ranks_on_gpu = detail::on_gpu ? ranks_on_same_gpu(partition.communicator()) : 0;
  detail::Footprint total = detail::footprint_of_grid(settings, own);
  // Counting the walls takes a while, and is needless where they would fit even if every cell had one.
  constexpr double max_bytes_per_cell = 1e4;
  if (ranks_on_node * own_cells * max_bytes_per_cell >
      std::min(detail::available_host_bytes(), detail::available_device_bytes())) {
    const detail::Footprint walls = detail::footprint_of_walls(settings, own);
    total = {total.bytes + walls.bytes, total.set_up_bytes + walls.set_up_bytes};
  }
  const double host_bytes =
      std::max(host_bytes_per_cell * own_cells, total.set_up_bytes) + (detail::on_gpu ? 0 : total.bytes);
  require_room(ranks_on_node * host_bytes, detail::available_node_bytes());
  require_room(host_bytes, detail::available_address_space());
  if (detail::on_gpu) require_room(ranks_on_gpu * total.bytes, detail::available_device_bytes());
}

}  // namespace

Particle detail::fed_particle(const Settings& settings, std::size_t feed, double size) {
  const int dimensions = settings.domain.dimensions;
  Particle particle = scaled(settings.feeds[feed].particle, size, dimensions);
  particle.position = particle.velocity = {};
  particle.force *= std::pow(size, dimensions);
  particle.torque *= std::pow(size, dimensions);
  return particle;
}

std::vector<Particle> detail::kinds_of_particles(const Settings& settings) {
  std::vector<Particle> kinds = settings.particles;
  for (std::size_t i = 0; i < settings.feeds.size(); ++i)
    kinds.push_back(fed_particle(settings, i, largest_size_factor(settings.feeds[i].size_spread)));
  return kinds;
}

void validate(const Settings& settings, double host_bytes_per_cell, const Communicator& communicator) {
  validate_domain(settings.domain);
  validate_shear(settings);

  validate_names(settings);
  validate_walls(settings.walls);
  validate_openings(settings);
  validate_forces(settings);
  detail::validate_particles(settings.particles, settings.contacts, settings.domain);
  validate_feeds(settings);
  validate_following(settings);
  const int interval = settings.scheme.stress_interval.value_or(1);
  require(interval >= 1, "scheme.stress_interval must be at least 1, not {}", interval);
  require(settings.scheme.longest_stress_interval >= 2, "scheme.longest_stress_interval must be at least 2, not {}",
          settings.scheme.longest_stress_interval);
  detail::validate_fluid(settings.fluid, settings.scheme);
  const detail::Partition partition(settings.domain, communicator, settings.scheme.decomposition);
  // All else is the same on every rank.
  detail::together(communicator, [&] { validate_memory(settings, host_bytes_per_cell, partition); });
  // It checks the openings against the faces, which takes a visit to each of their cells.
  detail::Outside(settings.domain, settings.openings);
}

}  // namespace viscolb
