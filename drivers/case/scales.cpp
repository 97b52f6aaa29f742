#include "case/scales.hpp"

#include <algorithm>
#include <viscolb/geometry/outside.hpp>

#include "case/driving.hpp"
#include "case/settings_reader.hpp"
#include "case/wall_finder.hpp"

namespace viscolb::drivers {
namespace {

using detail::pi;

bool is_open(const WallFinder& walls, const Cell& cell, Face face, const std::optional<Shape>& region) {
  const Domain& domain = walls.domain();
  return !walls.is_solid(domain.center(cell)) &&
         (!region || region->contains(detail::center_of_face(domain, domain.wrap(cell), face)));
}

/// Infinite if no wall bounds the opening.
double hydraulic_diameter(const Settings& settings, Face face, const std::optional<Shape>& region) {
  const int dimensions = settings.domain.dimensions;
  const WallFinder walls(settings);
  double area = 0;
  double perimeter = 0;
  for (const Cell& cell : cells_at_opening(settings, face, region)) {
    ++area;
    for (int side = 0; side < 2 * dimensions; ++side) {
      const bool is_along_face = side / 2 != detail::axis_of(face);
      if (is_along_face && !is_open(walls, cell + detail::face_normal(side / 2, side % 2), face, region)) ++perimeter;
    }
  }
  return perimeter > 0 ? 2 * (dimensions - 1) * area / perimeter : HUGE_VAL;
}

double longest_extent(const Domain& domain) { return *std::max_element(domain.cells.values, domain.cells.values + 3); }

/// Calls visit(point, to_next) on a coarse grid that reaches half a cell beyond the faces.
template <class Visitor>
void for_each_grid_point(const Domain& domain, const Visitor& visit) {
  const int count = domain.dimensions == 3 ? 24 : 64;
  Vec3 spacing{};
  for (int axis = 0; axis < domain.dimensions; ++axis) spacing[axis] = (domain.cells[axis] + 1.0) / count;
  for_each_cell({{}, {count + 1, count + 1, domain.dimensions == 3 ? count + 1 : 1}}, [&](const Cell& at) {
    Vec3 point{};
    for (int axis = 0; axis < domain.dimensions; ++axis) point[axis] = at[axis] * spacing[axis] - 0.5;
    visit(point, spacing);
  });
}

Vec3 within(const Domain& domain, Vec3 point) {
  for (int axis = 0; axis < domain.dimensions; ++axis)
    point[axis] = std::clamp<double>(point[axis], 0, domain.cells[axis]);
  return point;
}

std::vector<Vec3> points_in_fluid(const Settings& settings) {
  const WallFinder walls(settings);
  std::vector<Vec3> points;
  for_each_grid_point(settings.domain, [&](const Vec3& point, const Vec3& /*spacing*/) {
    const Vec3 center = settings.domain.center(settings.domain.nearest_cell(point));
    if (!walls.is_solid(center)) points.push_back(center);
  });
  return points;
}

std::vector<Vec3> points_on(const Wall& wall, const Domain& domain) {
  std::vector<Vec3> points;
  for_each_grid_point(domain, [&](const Vec3& point, const Vec3& spacing) {
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      Vec3 near = point;
      Vec3 far = point;
      far[axis] += spacing[axis];
      const bool is_inside = wall.shape.contains(near);
      if (is_inside == wall.shape.contains(far)) continue;
      for (int halving = 0; halving < 10; ++halving) {
        const Vec3 middle = 0.5 * (near + far);
        (wall.shape.contains(middle) == is_inside ? near : far) = middle;
      }
      points.push_back(within(domain, near));
    }
  });
  return points;
}

/// One driving: the speed that it would cause, as a function of time, with its sign or direction.
using DrivenVelocity = std::function<Vec3(double time)>;

class Drives {
 public:
  Drives(const Settings& settings, double length) {
    const double viscosity = detail::zero_shear_viscosity(settings.fluid);
    // The mean speed between two plates, per force.
    const double mobility = length * length / (12 * viscosity);
    for (const Wall& wall : settings.walls) {
      if (wall.velocity || wall.unsteady_velocity)
        add(wall.velocity, wall.unsteady_velocity, wall.modulation, points_on(wall, settings.domain), 1);
    }
    for (const Inlet& inlet : settings.openings.inlets) add_inlet(inlet, settings);
    add_outlets(settings.openings.outlets, mobility / longest_extent(settings.domain));
    add(mobility * settings.body_force, settings.force_modulation);
    if (detail::has_force_field(settings)) {
      add(settings.force_field, settings.unsteady_force, settings.force_modulation, points_in_fluid(settings),
          mobility);
    }
    if (settings.initial_velocity) add(settings.initial_velocity, {}, {}, points_in_fluid(settings), 1);
    if (const auto& held = settings.held_flow_rate) {
      const double area = static_cast<double>(settings.domain.box().size()) / settings.domain.cells[held->axis];
      add({held->flow_rate / area, 0, 0}, held->modulation);
    }
    double fastest = 0;
    for (const Particle& particle : settings.particles)
      fastest = std::max(fastest, speed_of(particle, viscosity, settings.domain.dimensions));
    add({fastest, 0, 0}, {});
  }

  const std::vector<DrivenVelocity>& all() const { return drives_; }

 private:
  void add(const Vec3& speed, const Signal& modulation) {
    drives_.emplace_back([=](double time) { return detail::value_of(modulation, time) * speed; });
  }

  void add(const VectorField& steady, const UnsteadyField& unsteady, const Signal& modulation,
           const std::vector<Vec3>& points, double factor) {
    constexpr std::size_t unsteady_points = 101;
    double fastest = 0;
    for (std::size_t i = 0; i < points.size(); i += steady ? 1 : 1 + points.size() / unsteady_points) {
      if (steady) {
        fastest = std::max(fastest, norm(steady(points[i])));
      } else {
        drives_.emplace_back([=, point = points[i]](double time) { return factor * unsteady(point, time); });
      }
    }
    add({factor * fastest, 0, 0}, modulation);
  }

  void add_inlet(const Inlet& inlet, const Settings& settings) {
    std::vector<Vec3> points;
    for (const Cell& cell : cells_at_opening(settings, inlet.face, inlet.region)) {
      points.push_back(detail::center_of_face(settings.domain, cell, inlet.face));
    }
    if (points.empty()) return;
    if (inlet.flow_rate) return add({*inlet.flow_rate / static_cast<double>(points.size()), 0, 0}, inlet.modulation);
    add(inlet.velocity, inlet.unsteady_velocity, inlet.modulation, points, 1);
  }

  void add_outlets(const std::vector<Outlet>& outlets, double speed_per_pressure) {
    for (const Outlet& outlet : outlets) {
      drives_.emplace_back([=, &outlet, &first = outlets.front()](double time) {
        const auto pressure_at = [&](const Outlet& one) {
          return one.pressure * detail::value_of(one.modulation, time);
        };
        return Vec3{speed_per_pressure * (pressure_at(outlet) - pressure_at(first)), 0, 0};
      });
    }
  }

  static double speed_of(const Particle& particle, double viscosity, int dimensions) {
    const double radius = particle.spheres.front().radius;
    const double drag = dimensions == 3 ? 6 * pi * viscosity * radius : 4 * pi * viscosity;
    double speed = std::max({norm(particle.velocity), norm(particle.angular_velocity) * radius,
                             norm(particle.force) / drag, norm(particle.torque) / (drag * radius)});
    for (const Sphere& sphere : particle.spheres) {
      speed =
          std::max(speed, std::abs(sphere.slip.b1) + std::abs(sphere.slip.b2) / 2 + 1.5 * std::abs(sphere.slip.swirl));
    }
    return speed;
  }

  std::vector<DrivenVelocity> drives_;
};

double peak_of(const std::vector<DrivenVelocity>& drives, const std::vector<double>& times) {
  double peak = 0;
  for (const DrivenVelocity& drive : drives) {
    for (const double time : times) peak = std::max(peak, norm(drive(time)));
  }
  return peak;
}

}  // namespace

std::vector<Cell> cells_at_opening(const Settings& settings, Face face, const std::optional<Shape>& region) {
  const WallFinder walls(settings);
  std::vector<Cell> cells;
  for_each_cell(detail::cells_at(face, settings.domain), [&](const Cell& cell) {
    if (is_open(walls, cell, face, region)) cells.push_back(cell);
  });
  return cells;
}

double typical_length(const Settings& settings) {
  double length = HUGE_VAL;
  for (const Inlet& inlet : settings.openings.inlets)
    length = std::min(length, hydraulic_diameter(settings, inlet.face, inlet.region));
  for (const Outlet& outlet : settings.openings.outlets)
    length = std::min(length, hydraulic_diameter(settings, outlet.face, outlet.region));
  for (int axis = 0; axis < settings.domain.dimensions; ++axis) {
    if (!settings.domain.periodic[axis]) length = std::min<double>(length, settings.domain.cells[axis]);
  }
  return std::min(length, longest_extent(settings.domain));
}

double typical_speed(const Settings& settings, double length, double horizon) {
  return peak_of(Drives(settings, length).all(), sample_times(horizon));
}

double driving_time(const Settings& settings, double horizon) {
  const Drives drives(settings, typical_length(settings));
  const std::vector<double> times = sample_times(horizon);
  const double nudge = 1e-9 * horizon;
  double steepest = 0;
  for (const DrivenVelocity& drive : drives.all()) {
    for (const double time : times) {
      // The gentler of two slopes, so that a jump does not count.
      const Vec3 middle = drive(time + nudge);
      steepest =
          std::max(steepest, std::min(norm(middle - drive(time)), norm(drive(time + 2 * nudge) - middle)) / nudge);
    }
  }
  return steepest > 0 ? peak_of(drives.all(), times) / steepest : HUGE_VAL;
}

double settling_time(const Settings& settings, double length) {
  const double extent = longest_extent(settings.domain);
  const double viscous = length * length / (pi * pi * settings.fluid.solvent_viscosity);
  // The lattice fluid is slightly compressible: a long channel fills up, and a short one rings.
  const bool is_open_channel = !settings.openings.inlets.empty() || !settings.openings.outlets.empty();
  const double filling =
      is_open_channel ? 15 * detail::zero_shear_viscosity(settings.fluid) * std::pow(extent / length, 2) : 0;
  return std::max({viscous, filling, 4 * std::sqrt(3) * extent, 2 * detail::longest_relaxation_time(settings.fluid)});
}

}  // namespace viscolb::drivers
