// Two touching spheres, spun about their common axis. Only an elastic fluid makes them swim.
#include <cmath>
#include <viscolb/core/detail/require.hpp>

#include "flows/particle_options.hpp"

namespace viscolb::drivers {
namespace {

constexpr double default_snowman_radius = 8;
constexpr double default_rim_speed = 0.008;

class Snowman final : public Flow {
 public:
  explicit Snowman(const Arguments& arguments) {
    Material material = read_material(arguments, particle_fluid);
    const double radius = arguments.real("--radius").value_or(default_snowman_radius);
    const double ratio = arguments.real("--radius-ratio").value_or(0.6);
    const int size = static_cast<int>(arguments.integer("--size").value_or(std::lround(radii_per_box * radius)));
    detail::require(ratio * radius >= 2,
                    "the small sphere is too small to resolve: --radius × --radius-ratio must be at least 2");
    const Drive drive{"--rim-speed",    arguments.real("--rim-speed"), radius, default_rim_speed, 0.5, {},
                      default_rim_speed};
    const double rim_speed = resolve_drive(arguments, drive, material);

    const Vec3 center = Vec3::filled(size / 2.0);
    Particle snowman = Particle::cluster(
        {{center - Vec3{0, 0, ratio * radius}, radius}, {center + Vec3{0, 0, radius}, ratio * radius}});
    snowman.rotation = Motion::prescribed;
    snowman.angular_velocity = {0, 0, rim_speed / radius};
    plan_ = start_plan(arguments, material, {radius, rim_speed, material.relaxation_time * rim_speed / radius},
                       {"--stress-interval"});
    add_particles(arguments, size, {snowman}, plan_);
    plan_.parameters.insert(plan_.parameters.end(), {{"radius_ratio", ratio}, {"rim_speed", rim_speed}});
    // It is too slow to cross a cell in any affordable time, so there is no waiting for its ripple to average out.
    constexpr double settling_times = 12;
    plan_.settling_time = settling_time_of_box(material, size);
    plan_.duration = std::llround(settling_times * plan_.settling_time);
  }

  std::vector<Measurement> measure(const Simulation& simulation, const std::vector<Sample>& history) const override {
    return measure_travel(simulation, simulation.totals(), history, "speed_over_omega_r", plan_.scales.speed);
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    const bool is_newtonian = plan_.settings.fluid.modes.empty() && !plan_.settings.fluid.inertia;
    return {report_travel(history, "speed_over_omega_r",
                          is_newtonian ? Reference{0, "symmetry"} : std::optional<Reference>{})};
  }
};

}  // namespace

Command snowman_command() {
  using Kind = Option::Kind;
  return {
      "snowman", "Two touching spheres, spun about their axis, that swim in an elastic fluid",
      "viscolb snowman --wi 0.5 --output out",
      fluid_options(
          particle_fluid, "", "λω (default 0.5)",
          particle_options(
              default_snowman_radius,
              {size_option("Edge L of the box (default 7.5 R)", 10),
               {"--radius-ratio", Kind::real, "The small sphere's radius over R (default 0.6)", Interval::closed(0, 1)},
               {"--rim-speed", Kind::real, "ωR (default 0.008 at most)", Interval::open(0, sound_speed)}})),
      make_flow<Snowman>};
}

}  // namespace viscolb::drivers
