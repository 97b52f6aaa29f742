#include <algorithm>
#include <set>
#include <viscolb/geometry/detail/outside.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/case/driving.hpp>
#include <viscolb/study/detail/case/scales.hpp>
#include <viscolb/study/detail/case/settings_reader.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>
#include <viscolb/study/detail/rounding.hpp>

namespace viscolb::detail::study {
namespace {

bool is_open(const WallFinder& walls, const Cell& cell, Face face, const std::optional<Shape>& region) {
  const Domain& domain = walls.domain();
  return !walls.is_solid(domain.center(cell)) &&
         (!region || region->contains(center_of_face(domain, domain.wrap(cell), face)));
}

/// The open part of a slice of cells that is parallel to a face.
struct Duct {
  Duct(const WallFinder& walls, const Box& slice, Face face, const std::optional<Shape>& region) {
    const int dimensions = walls.domain().dimensions;
    double perimeter = 0;
    for_each_cell(slice, [&](const Cell& cell) {
      if (!is_open(walls, cell, face, region)) return;
      ++area;
      for (int side = 0; side < 2 * dimensions; ++side) {
        const bool is_along_face = side / 2 != axis_of(face);
        if (is_along_face && !is_open(walls, cell + face_normal(side / 2, side % 2), face, region)) ++perimeter;
      }
    });
    if (perimeter > 0) diameter = 2 * (dimensions - 1) * area / perimeter;
  }

  double area = 0;
  /// The hydraulic diameter. It is infinite if no wall bounds the duct.
  double diameter = HUGE_VAL;
};

double hydraulic_diameter(const Settings& settings, Face face, const std::optional<Shape>& region) {
  return Duct(WallFinder(settings), cells_at(face, settings.domain), face, region).diameter;
}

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

/// In a periodic box without walls, a force field drives a flow of its own wavelength. That is at most the longest
/// edge along which it varies.
std::optional<double> wavelength_of_force(const Settings& settings) {
  const Domain& domain = settings.domain;
  if (!settings.force_field || !settings.walls.empty() || domain.images().periodic_axes() < domain.dimensions)
    return {};
  double peak = 0;
  Vec3 variation{};
  for (const Vec3& point : points_in_fluid(settings)) {
    const Vec3 force = settings.force_field(point);
    peak = std::max(peak, norm(force));
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      Vec3 on_face = point;
      on_face[axis] = 0.5;
      variation[axis] = std::max(variation[axis], norm(force - settings.force_field(on_face)));
    }
  }
  std::optional<double> longest;
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    if (variation[axis] > peak / 10) longest = std::max<double>(longest.value_or(0), domain.cells[axis]);
  }
  return longest;
}

/// The part of a uniform force along closed axes, unless outlets at different heights let it drive a flow.
Vec3 borne_part(const Settings& settings, Vec3 force) {
  const std::vector<Outlet>& outlets = settings.openings.outlets;
  for (int axis = 0; axis < 3; ++axis) {
    const auto is_level = [&](const Outlet& outlet) {
      return axis_of(outlet.face) == axis && outlet.face == outlets.front().face;
    };
    if (settings.domain.periodic[axis] || !std::all_of(outlets.begin(), outlets.end(), is_level)) force[axis] = 0;
  }
  return force;
}

/// One driving: the speed that it would cause, as a function of time, with its sign or direction.
using DrivenVelocity = std::function<Vec3(double time)>;

/// The speed that a force causes, if it would cause `load` at a viscosity of one. `length` is a speed over a shear
/// rate.
double speed_under(const Fluid& material, double load, double length) {
  const double unthinned = load / zero_shear_viscosity(material);
  if (load == 0 || (material.modes.empty() && !material.thinning)) return unthinned;
  // The estimate of the stress is too rough to tell whether a fluid yields.
  const double yielding = material.thinning ? 1.2 * material.thinning->yield_stress : 0;
  const double speed = length * shear_rate_under(material, std::max(load / length, yielding));
  return exceeds(speed, 1.001 * unthinned) ? speed : unthinned;
}

class Drives {
 public:
  /// Forces on the fluid act against this viscosity.
  Drives(const Settings& settings, double length, bool has_format_1_rules, double viscosity) {
    // The mean speed between two plates, per force.
    const double mobility = length * length / (12 * viscosity);
    for (const Wall& wall : settings.walls) {
      if (wall.velocity || wall.unsteady_velocity)
        add(wall.velocity, wall.unsteady_velocity, wall.modulation, points_on(wall, settings.domain), 1);
    }
    for (const Inlet& inlet : settings.openings.inlets) add_inlet(inlet, settings);
    const std::vector<Outlet>& outlets = settings.openings.outlets;
    for (std::size_t i = 0; i < outlets.size() && (i == 0 || !has_format_1_rules); ++i)
      add_outlets(outlets, outlets[i], mobility / longest_extent(settings.domain));
    const auto driving_part = [&](const Vec3& force) {
      return has_format_1_rules ? force : force - borne_part(settings, force);
    };
    add(mobility * driving_part(settings.body_force), settings.force_modulation);
    add(mobility * driving_part(settings.pressure_gradient), {});
    if (has_force_field(settings)) {
      const bool is_wave = !has_format_1_rules && wavelength_of_force(settings);
      add(settings.force_field, settings.unsteady_force, settings.force_modulation, points_in_fluid(settings),
          (is_wave ? 3 / (pi * pi) : 1) * mobility);
    }
    add({std::abs(settings.domain.velocity_jump()), 0, 0}, {});
    if (settings.initial_velocity) add(settings.initial_velocity, {}, {}, points_in_fluid(settings), 1);
    if (const auto& held = settings.held_flow_rate) {
      const double area = static_cast<double>(settings.domain.box().size()) / settings.domain.cells[held->axis];
      add({held->flow_rate / area, 0, 0}, held->modulation);
    }
    double fastest = 0;
    for (const Particle& particle : kinds_of_particles(settings))
      fastest = std::max(fastest, speed_of(particle, has_format_1_rules, settings));
    add({fastest, 0, 0}, {});
  }

  const std::vector<DrivenVelocity>& all() const { return drives_; }

 private:
  void add(const Vec3& speed, const Signal& modulation) {
    drives_.emplace_back([=](double time) { return value_of(modulation, time) * speed; });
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
      points.push_back(center_of_face(settings.domain, cell, inlet.face));
    }
    if (points.empty()) return;
    if (inlet.flow_rate) return add({*inlet.flow_rate / static_cast<double>(points.size()), 0, 0}, inlet.modulation);
    add(inlet.velocity, inlet.unsteady_velocity, inlet.modulation, points, 1);
  }

  void add_outlets(const std::vector<Outlet>& outlets, const Outlet& first, double speed_per_pressure) {
    for (const Outlet& outlet : outlets) {
      drives_.emplace_back([=, &outlet, &first](double time) {
        const auto pressure_at = [&](const Outlet& one) { return one.pressure * value_of(one.modulation, time); };
        return Vec3{speed_per_pressure * (pressure_at(outlet) - pressure_at(first)), 0, 0};
      });
    }
  }

  static double speed_of(const Particle& particle, bool has_format_1_rules, const Settings& settings) {
    const int dimensions = settings.domain.dimensions;
    const double pushed_volume = particle.translation == Motion::free ? volume_of(particle, dimensions) : 0;
    const double radius = particle.spheres.front().radius;
    const double drag = dimensions == 3 ? 6 * pi * radius : 4 * pi;
    const double load =
        std::max(norm(particle.force - pushed_volume * settings.pressure_gradient), norm(particle.torque) / radius) /
        drag;
    double speed = std::max(
        {norm(particle.velocity), norm(particle.angular_velocity) * radius,
         has_format_1_rules ? load / zero_shear_viscosity(settings.fluid) : speed_under(settings.fluid, load, radius)});
    for (const Sphere& sphere : particle.spheres) {
      speed =
          std::max(speed, std::abs(sphere.slip.b1) + std::abs(sphere.slip.b2) / 2 + 1.5 * std::abs(sphere.slip.swirl));
    }
    return speed;
  }

  std::vector<DrivenVelocity> drives_;
};

/// The initial stress, summed over the modes, on a coarse grid.
std::vector<Tensor3> initial_stresses(const Settings& settings) {
  std::vector<Tensor3> stresses;
  for (const PolymerMode& mode : settings.fluid.modes) {
    if (!mode.initial_stress) continue;
    const std::vector<Vec3> points = points_in_fluid(settings);
    stresses.resize(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) stresses[i] = stresses[i] + mode.initial_stress(points[i]);
  }
  return stresses;
}

double peak_of(const std::vector<DrivenVelocity>& drives, const std::vector<double>& times) {
  double peak = 0;
  for (const DrivenVelocity& drive : drives) {
    for (const double time : times) peak = std::max(peak, norm(drive(time)));
  }
  return peak;
}

}  // namespace

double longest_extent(const Domain& domain) { return *std::max_element(domain.cells.values, domain.cells.values + 3); }

// The lattice's pressure is a third of its density, so it spreads as heat does, in a time of half the channel's
// resistance times its capacity. Each slice across the channel counts as a duct of its own hydraulic diameter.
double filling_steps(const Settings& settings) {
  constexpr int max_slices = 256;
  if (settings.openings.outlets.empty()) return 0;
  const Domain& domain = settings.domain;
  const WallFinder walls(settings);
  std::set<int> axes;
  for (const Outlet& outlet : settings.openings.outlets) axes.insert(axis_of(outlet.face));
  for (const Inlet& inlet : settings.openings.inlets) axes.insert(axis_of(inlet.face));
  double resistance = 0;
  double volume = 0;
  for (const int axis : axes) {
    const int slices = std::min(domain.cells[axis], max_slices);
    const double thickness = static_cast<double>(domain.cells[axis]) / slices;
    volume = 0;
    for (int i = 0; i < slices; ++i) {
      Box slice = domain.box();
      slice.lower[axis] = static_cast<int>((i + 0.5) * thickness);
      slice.upper[axis] = slice.lower[axis] + 1;
      const Duct duct(walls, slice, face_of(axis, 0), {});
      volume += thickness * duct.area;
      if (duct.area > 0)
        resistance += thickness * (domain.dimensions == 3 ? 32 : 12) / (duct.area * std::pow(duct.diameter, 2));
    }
  }
  return 3 * volume * resistance / 2;
}

std::vector<Cell> cells_at_opening(const Settings& settings, Face face, const std::optional<Shape>& region) {
  const WallFinder walls(settings);
  std::vector<Cell> cells;
  for_each_cell(cells_at(face, settings.domain), [&](const Cell& cell) {
    if (is_open(walls, cell, face, region)) cells.push_back(cell);
  });
  return cells;
}

double typical_length(const Settings& settings, bool has_format_1_rules) {
  if (const auto wavelength = wavelength_of_force(settings); wavelength && !has_format_1_rules) return *wavelength;
  if (settings.domain.is_sheared()) return settings.domain.cells[1];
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

double typical_speed(const Settings& settings, double length, const std::vector<double>& times,
                     bool has_format_1_rules) {
  const auto speed_at = [&](double viscosity) {
    return peak_of(Drives(settings, length, has_format_1_rules, viscosity).all(), times);
  };
  const Fluid& material = settings.fluid;
  const double unthinned = speed_at(zero_shear_viscosity(material));
  if (has_format_1_rules || (material.modes.empty() && !material.thinning)) return unthinned;
  // Against so small a viscosity, forces outrun any given speed.
  constexpr double vanishing = 1e-60;
  const double driven = speed_at(vanishing);
  if (driven <= unthinned) return unthinned;
  return std::max(unthinned, speed_under(material, vanishing * driven, 1 / wall_shear_rate(1, length)));
}

double hydrostatic_pressure(const Settings& settings) {
  const Vec3 force = borne_part(settings, settings.body_force - settings.pressure_gradient);
  double pressure = 0;
  for (int axis = 0; axis < 3; ++axis) pressure += std::abs(force[axis]) * settings.domain.cells[axis];
  return pressure;
}

double sustained_share(const Settings& settings, double length, std::vector<double> times) {
  const double memory = longest_relaxation_time(settings.fluid);
  if (memory == 0) return 1;
  std::sort(times.begin(), times.end());
  const Drives drives(settings, length, false, zero_shear_viscosity(settings.fluid));
  double peak = 0;
  double sustained = 0;
  for (const DrivenVelocity& drive : drives.all()) {
    double own_peak = 0;
    double path = 0;
    double last = norm(drive(0));
    for (std::size_t i = 1; i < times.size(); ++i) {
      const double speed = norm(drive(times[i]));
      path += std::max(speed, last) * (times[i] - times[i - 1]);
      own_peak = std::max({own_peak, speed, last});
      last = speed;
    }
    peak = std::max(peak, own_peak);
    sustained = std::max(sustained, std::min(own_peak, path / memory + last));
  }
  return peak > 0 ? sustained / peak : 1;
}

double largest_initial_stress(const Settings& settings) {
  double largest = 0;
  for (const Tensor3& stress : initial_stresses(settings)) largest = std::max(largest, norm(stress));
  return largest;
}

double speed_from_initial_stress(const Settings& settings, double length) {
  const std::vector<Tensor3> stresses = initial_stresses(settings);
  double difference = 0;
  for (const Tensor3& stress : stresses) difference = std::max(difference, norm(stress - stresses.front()));
  // Without solvent, the fluid recoils within a small part of the relaxation time, against the added viscosity.
  return difference * length /
         (12 *
          std::max(solvent_viscosity_at(settings.fluid, 0), min_lattice_share * polymer_viscosity(settings.fluid)));
}

double driving_time(const Settings& settings, double horizon) {
  const Drives drives(settings, typical_length(settings, true), true, zero_shear_viscosity(settings.fluid));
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

double settling_time(const Settings& settings, double length, double speed) {
  const Fluid& material = settings.fluid;
  const double extent = longest_extent(settings.domain);
  const double shear_rate = wall_shear_rate(speed, length);
  const double damping = std::max(planned_lattice_viscosity(material, shear_rate),
                                  solvent_viscosity_at(material, shear_rate) + added_viscosity_of(settings).viscosity);
  // A change of a thinning flow meets the slope of its flow curve, which is the viscosity times the index.
  const double slope = material.thinning ? std::clamp(material.thinning->index, 0.2, 1.0) : 1;
  const double viscous = length * length / (pi * pi * slope * damping);
  // The lattice fluid is slightly compressible: a long channel fills up, and a short one rings.
  const bool is_open_channel = !settings.openings.inlets.empty() || !settings.openings.outlets.empty();
  const double filling =
      is_open_channel ? 15 * detail::nominal_viscosity(material, shear_rate) * std::pow(extent / length, 2) : 0;
  const double lattice_memory = material.thinning ? 6 * material.thinning->zero_shear_viscosity : 0;
  return std::max({viscous, filling, lattice_memory, 4 * std::sqrt(3) * extent, 2 * longest_relaxation_time(material)});
}

}  // namespace viscolb::detail::study
