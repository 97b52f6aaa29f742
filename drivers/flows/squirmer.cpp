// A sphere that swims by the slip on its surface.
#include <algorithm>
#include <cmath>

#include "flows/analysis/sphere_theory.hpp"
#include "flows/particle_options.hpp"

namespace viscolb::drivers {
namespace {

constexpr double default_squirmer_radius = 8;
constexpr double default_b1 = 1e-3;

class Squirmer final : public Flow {
 public:
  explicit Squirmer(const Arguments& arguments) {
    Material material = read_material(arguments, particle_fluid);
    const double radius = arguments.real("--radius").value_or(default_squirmer_radius);
    const int size = static_cast<int>(arguments.integer("--size").value_or(std::lround(radii_per_box * radius)));
    const double stresslet = arguments.real("--stresslet").value_or(0);
    const double swirl = arguments.real("--swirl").value_or(0);
    const double b1 =
        resolve_drive(arguments, {"--b1", arguments.real("--b1"), radius, default_b1, 0.1, {}, default_b1}, material);

    Particle swimmer = Particle::sphere(Vec3::filled(size / 2.0), radius);
    swimmer.spheres.front().slip = {b1, stresslet * b1, swirl * b1, {0, 0, 1}};
    plan_ =
        start_plan(arguments, material, {radius, b1, material.relaxation_time * b1 / radius}, {"--stress-interval"});
    add_particles(arguments, size, {swimmer}, plan_);
    plan_.parameters.insert(plan_.parameters.end(), {{"b1", b1}, {"stresslet", stresslet}, {"swirl", swirl}});
    plan_.settling_time = std::max(settling_time_of_box(material, size), 0.5 / b1);
    if (!material.is_simple()) return;
    const double wi = plan_.scales.weissenberg;
    reference_ = {detail::squirmer_speed(material.polymer_fraction, wi, stresslet, swirl),
                  wi == 0 ? "2/3, unbounded fluid" : "series to Wi², unbounded fluid"};
  }

  std::vector<Measurement> measure(const Simulation& simulation, const std::vector<Sample>& history) const override {
    return measure_travel(simulation, simulation.totals(), history, "speed_over_b1", plan_.scales.speed);
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    return {report_travel(history, "speed_over_b1", reference_)};
  }

 private:
  std::optional<Reference> reference_;
};

}  // namespace

Command squirmer_command() {
  using Kind = Option::Kind;
  constexpr double largest_ratio = 100;
  return {"squirmer", "A sphere that swims by the slip on its surface",
          "viscolb squirmer --stresslet -1 --wi 0.1 --output out",
          fluid_options(particle_fluid, "", "λ B₁/R (default 0.1)",
                        particle_options(default_squirmer_radius,
                                         {size_option("Edge L of the box (default 7.5 R)", 10),
                                          {"--b1", Kind::real, "The first slip mode B₁ (default 0.001 at most)",
                                           Interval::open(0, sound_speed)},
                                          {"--stresslet", Kind::real, "ξ = B₂/B₁; above 0 is a puller (default 0)",
                                           Interval::closed(-largest_ratio, largest_ratio)},
                                          {"--swirl", Kind::real, "ζ, in u_φ = 3ζB₁ sin θ cos θ (default 0)",
                                           Interval::closed(-largest_ratio, largest_ratio)}})),
          make_flow<Squirmer>};
}

}  // namespace viscolb::drivers
