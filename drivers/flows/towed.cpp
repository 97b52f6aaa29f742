// A disc that is drawn along a channel, or a sphere along a tube, without spin and with no net flow.
#include <cmath>
#include <viscolb/core/detail/require.hpp>

#include "flows/late_mean.hpp"
#include "flows/particle_options.hpp"

namespace viscolb::drivers {
namespace {

constexpr double default_towed_radius = 8;
constexpr double disc_offset = 0.4;
/// No symmetry of the grid should help.
constexpr double off_the_grid = 0.13;

class Towed final : public Flow {
 public:
  explicit Towed(const Arguments& arguments)
      : material_(read_material(arguments, particle_fluid)),
        is_steady_(arguments.has("--steady")),
        body_(arguments.text("--body").value_or(is_steady_ ? "resting" : "moving")),
        dimensions_(arguments.has("--tube") ? 3 : 2),
        offset_(arguments.real("--offset").value_or(dimensions_ == 2 ? disc_offset : 0)) {
    const double radius = arguments.real("--radius").value_or(default_towed_radius);
    // Creeping flow keeps ∂u/∂t, and so is the same in both frames only if it is slow.
    const double slow = 0.024 * material_.viscosity / radius;
    const double speed =
        resolve_drive(arguments, {"--speed", arguments.real("--speed"), radius, slow, 1, {}, slow}, material_);
    plan_ = start_plan(arguments, material_, {radius, speed, material_.relaxation_time * speed / radius},
                       {"--stress-interval"});
    const double travel = std::max(7 * plan_.scales.weissenberg, 4.0);
    const bool moves = body_ == "moving";
    require(!moves || !is_steady_, "--steady needs the body's own frame, and does not go with --body moving");

    const auto length = static_cast<int>(std::lround((16 + (moves ? travel : 0)) * radius));
    const int width = static_cast<int>(std::ceil(4 * radius)) + 2 * (dimensions_ - 2);
    const Vec3 axis{0, width / 2.0, dimensions_ == 3 ? width / 2.0 : 0};
    const Vec3 center = axis + Vec3{(moves ? 6 : 10) * radius + off_the_grid, offset_ * radius, 0};
    Settings& settings = plan_.settings;
    settings.domain = {dimensions_, {length, width, dimensions_ == 3 ? width : 1}, {false, false, dimensions_ == 2}};
    settings.walls = {{"sides", ~Shape::cylinder(axis, {1, 0, 0}, 2 * radius)}};
    if (!moves) {
      const VectorField oncoming = [speed](const Vec3& /*position*/) { return Vec3{-speed, 0, 0}; };
      settings.walls.front().velocity = settings.initial_velocity = oncoming;
      settings.openings = {{{"inlet", Face::x_max, {}, oncoming}}, {{"outlet", Face::x_min}}};
    }
    if (body_ == "wall") {
      settings.walls.push_back({"body", Shape::sphere(center, radius), {}, {}, center});
    } else {
      Particle& particle = settings.particles.emplace_back(Particle::sphere(center, radius));
      particle.translation = moves ? Motion::prescribed : Motion::fixed;
      particle.rotation = Motion::fixed;
      particle.velocity = {moves ? speed : 0, 0, 0};
    }
    read_surfaces(arguments, plan_);
    plan_.parameters.insert(
        plan_.parameters.end(),
        {{"radius", radius}, {"speed", speed}, {"body", body_}, {"offset", offset_}, {"tube", dimensions_ == 3}});
    plan_.settling_time = std::max(radius / speed, material_.relaxation_time);
    if (!is_steady_) run_for(travel * radius / speed, plan_);
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const Load load = body_ == "wall" ? simulation.wall_forces()[1] : simulation.particles().front().force;
    const double unit =
        material_.viscosity * plan_.scales.speed * (dimensions_ == 3 ? 6 * detail::pi * plan_.scales.length : 1);
    const double typical = is_steady_ ? (dimensions_ == 3 ? 6 : 80) : 0;
    return {{"drag", -load.total()[0] / unit, typical}, {"lift", load.total()[1] / unit, typical}};
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    const std::vector<Sample> late = is_steady_ ? std::vector<Sample>{history.back()} : history;
    Report report{{{"drag", late_mean(late, "drag")}, {"lift", late_mean(late, "lift")}}};
    const double wi = plan_.scales.weissenberg;
    if (material_.inertia || (wi > 0 && !(material_.is_simple() && matches(material_.polymer_fraction, 0.5))))
      return report;
    if (dimensions_ == 3 && offset_ == 0) {
      report.results[0].reference = look_up(wi, {{0, 5.9474}, {0.5, 5.4915}, {1, 5.2274}}, "spectral elements");
    } else if (dimensions_ == 2 && matches(offset_, disc_offset)) {
      const std::string source = "finite elements";
      report.results[0].reference =
          look_up(wi, {{0, 83.27}, {0.25, 78.38}, {0.5, 72.79}, {0.75, 69.22}, {1, 67.21}}, source);
      report.results[1].reference = look_up(wi, {{0.25, 2.821}, {0.5, 3.843}, {0.75, 4.25}, {1, 4.432}}, source);
    }
    return report;
  }

 private:
  Material material_;
  bool is_steady_;
  std::string body_;
  int dimensions_;
  double offset_;
};

}  // namespace

Command towed_command() {
  using Kind = Option::Kind;
  return {
      "towed", "A disc drawn along a channel, or a sphere along a tube", "viscolb towed --wi 0.5 --output out",
      fluid_options(
          particle_fluid, "", "λ U/R (default 1)",
          {{"--radius", Kind::real, "Radius R in cells (default 8)", Interval::closed(2, 1e4)},
           {"--body",
            Kind::word,
            "A particle that crosses the grid (default); in its own frame, a particle (with --steady) or a wall",
            {},
            {"moving", "resting", "wall"}},
           {"--tube", Kind::flag, "A sphere in a tube of radius 2 R, and not a disc in a channel of width 4 R"},
           {"--offset", Kind::real, "From the middle, in radii (default 0.4, and 0 in the tube)",
            Interval::closed(0, 0.99)},
           {"--speed", Kind::real, "Speed U of the body (default 0.024 η/R at most)", Interval::open(0, sound_speed)},
           surface_option()}),
      make_flow<Towed>};
}

}  // namespace viscolb::drivers
