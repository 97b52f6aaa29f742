// A free disc, midway between sliding walls that are eight radii apart.
#include <cmath>

#include "flows/late_mean.hpp"
#include "flows/particle_options.hpp"

namespace viscolb::drivers {
namespace {

constexpr double default_sheared_radius = 8;
constexpr double default_wall_speed = 0.02;

class Sheared final : public Flow {
 public:
  explicit Sheared(const Arguments& arguments) : material_(read_material(arguments, particle_fluid)) {
    // Only with the convective term is the flow the same at any drift.
    material_.inertia = !arguments.has("--creeping");
    const double radius = arguments.real("--radius").value_or(default_sheared_radius);
    const double half_gap = 4 * radius;
    const Drive drive{"--wall-speed",    arguments.real("--wall-speed"), half_gap, default_wall_speed, 1, {},
                      default_wall_speed};
    const double speed = resolve_drive(arguments, drive, material_);
    const double drift = arguments.real("--drift").value_or(0);
    rate_ = speed / half_gap;
    plan_ = start_plan(arguments, material_,
                       {radius, rate_ * radius, material_.relaxation_time * rate_, (1 + drift) * speed},
                       {"--stress-interval"});

    const auto length = static_cast<int>(std::lround(32 * radius));
    const auto rows = static_cast<int>(std::ceil(2 * half_gap));
    const Vec3 center{length / 2.0 + 0.13, rows / 2.0, 0};
    const VectorField shear = [=, rate = rate_](const Vec3& p) {
      return Vec3{drift * speed + rate * (p[1] - center[1]), 0, 0};
    };
    Settings& settings = plan_.settings;
    settings.domain = {2, {length, rows, 1}, {true, false, true}};
    settings.walls = {{"walls", ~Shape::cylinder(center, {1, 0, 0}, half_gap), shear}};
    settings.initial_velocity = shear;
    settings.particles = {Particle::sphere(center, radius)};
    settings.particles.front().velocity = shear(center);
    read_surfaces(arguments, plan_);
    plan_.parameters.insert(plan_.parameters.end(), {{"radius", radius}, {"wall_speed", speed}, {"drift", drift}});
    plan_.settling_time = std::max(1 / rate_, material_.relaxation_time);
    run_for(std::max(8 * plan_.scales.weissenberg, 4.0) / rate_, plan_);
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    return {{name, -simulation.particles().front().angular_velocity[2] / rate_}};
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    const double wi = plan_.scales.weissenberg;
    Result spin{name, late_mean(history, name)};
    if (wi == 0 || (material_.is_simple() && matches(material_.polymer_fraction, 0.5))) {
      spin.reference =
          look_up(wi, {{0, 0.4821}, {0.25, 0.4759}, {0.5, 0.4592}, {1, 0.4147}, {1.5, 0.3723}, {2, 0.3365}},
                  "finite elements, creeping");
    }
    return {{spin}};
  }

 private:
  static constexpr const char* name = "spin_over_shear_rate";

  Material material_;
  double rate_ = 0;
};

}  // namespace

Command sheared_command() {
  using Kind = Option::Kind;
  return {"sheared", "The spin of a free disc between sliding walls, with inertia unless --creeping is given",
          "viscolb sheared --wi 0.5 --drift 1 --output out",
          fluid_options(particle_fluid, "", "λ × the shear rate (default 1)",
                        {{"--radius", Kind::real, "Radius R in cells (default 8)", Interval::closed(2, 1e4)},
                         {"--wall-speed", Kind::real, "Of each wall against the disc (default 0.02 at most)",
                          Interval::open(0, sound_speed / 2)},
                         {"--drift", Kind::real, "Of the whole flow over the grid, in wall speeds (default 0)",
                          Interval::closed(0, 2)},
                         surface_option()}),
          make_flow<Sheared>};
}

}  // namespace viscolb::drivers
