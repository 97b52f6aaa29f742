// The cylinder in the middle of a channel of twice its diameter.
#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>

#include "flows/channel.hpp"

namespace viscolb::drivers {
namespace {

constexpr FluidDefaults cylinder_defaults{1, 0.41};
constexpr double default_cylinder_radius = 40;
/// In radii. The cylinder's disturbance of the velocity falls by e within one radius.
constexpr double default_cylinder_length = 20;
constexpr double shortest_cylinder_length = 8;
constexpr double upstream_share = 0.4;

std::optional<Reference> cylinder_reference(double wi, const Material& material) {
  if (wi > 0 && !(material.is_simple() && matches(material.polymer_fraction, cylinder_defaults.polymer_fraction)))
    return {};
  return look_up(wi, {{0, 132.36}, {0.1, 130.363}, {0.2, 126.626}, {0.4, 120.596}, {0.6, 117.775}, {0.7, 117.315}},
                 "Hulsen, Fattal & Kupferman (2005)");
}

class Cylinder final : public Flow {
 public:
  explicit Cylinder(const Arguments& arguments)
      : material_(read_material(arguments, cylinder_defaults)),
        whole_(arguments.has("--whole")),
        is_steady_(arguments.has("--steady")) {
    const double radius = arguments.real("--radius").value_or(default_cylinder_radius);
    const auto length =
        static_cast<int>(arguments.integer("--size").value_or(std::lround(default_cylinder_length * radius)));
    detail::require(length >= shortest_cylinder_length * radius,
                    "--size must be at least {} radii, which is {:g} cells", shortest_cylinder_length,
                    shortest_cylinder_length * radius);
    const double slow_speed = 0.01 * material_.viscosity / radius;
    Drive drive{"--speed", arguments.real("--speed"), radius, slow_speed, 0.6, {}};
    drive.peak_stress = [](double wi) { return 15 + 150 * wi; };
    const double speed = resolve_drive(arguments, drive, material_);

    plan_ = start_plan(arguments, material_, {radius, speed, material_.relaxation_time * speed / radius, 3 * speed});
    const auto half_rows = static_cast<int>(std::ceil(2 * radius));
    const Vec3 center{std::round(upstream_share * length), whole_ ? static_cast<double>(half_rows) : 0, 0};
    const Vec3 to_wall{0, 2 * radius, 0};
    Settings& settings = plan_.settings;
    settings.domain = {2, {length, whole_ ? 2 * half_rows : half_rows, 1}, {false, false, true}};
    settings.walls = {
        {"cylinder", Shape::sphere(center, radius), {}, {}, center},
        {"channel", Shape::half_space(center + to_wall, to_wall) | Shape::half_space(center - to_wall, -to_wall)}};
    if (!whole_) settings.openings.symmetry_planes = {Face::y_min};
    open_channel(speed * radius * (whole_ ? 4 : 2), plan_);

    read_surfaces(arguments, plan_);
    plan_.parameters.insert(plan_.parameters.end(),
                            {{"size", Index{length}}, {"radius", radius}, {"speed", speed}, {"whole", whole_}});
    // The cylinder resists the flow as much as 22 radii of channel do.
    plan_.settling_time = duct_settling_time(material_, 2 * radius, length * 2 * radius, length / 2.0 + 22 * radius);
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    constexpr double typical = 100;
    const Load load = simulation.wall_forces().front();
    const double unit = material_.viscosity * plan_.scales.speed / (whole_ ? 1 : 2);
    std::vector<Measurement> measurements{{"drag_coefficient", load.total()[0] / unit, typical},
                                          {"solvent_drag", load.solvent[0] / unit, typical},
                                          {"polymer_drag", load.polymer[0] / unit, is_steady_ ? typical : 0}};
    if (whole_) measurements.push_back({"lift_coefficient", load.total()[1] / unit, typical});
    return measurements;
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    Report report;
    for (const Measurement& last : history.back().measurements) report.results.push_back({last.name, last.value});
    report.results.front().reference = cylinder_reference(plan_.scales.weissenberg, material_);
    return report;
  }

 private:
  Material material_;
  bool whole_;
  bool is_steady_;
};

}  // namespace

Command cylinder_command() {
  using Kind = Option::Kind;
  return {"cylinder", "The drag on a cylinder in a channel of twice its diameter",
          "viscolb cylinder --wi 0.6 --radius 20 --output out",
          fluid_options(cylinder_defaults, "", "λ U/R (default 0.6)",
                        {{"--radius", Kind::real, "Radius R in cells (default 40)", Interval::closed(3, 1e5)},
                         size_option("Length of the channel in cells (default 20 R)", 8),
                         {"--speed", Kind::real, "Mean speed U in the channel (default: a fast one)",
                          Interval::open(0, sound_speed / 3)},
                         {"--whole", Kind::flag, "Solve both halves, so that the flow may lose its symmetry"},
                         surface_option()}),
          make_flow<Cylinder>};
}

}  // namespace viscolb::drivers
