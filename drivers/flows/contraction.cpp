// The planar 4:1 contraction, on one side of its plane of symmetry.
#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>

#include "flows/channel.hpp"

namespace viscolb::drivers {
namespace {

constexpr FluidDefaults contraction_defaults{1, 8.0 / 9};
constexpr int default_half_width = 20;
constexpr int contraction_ratio = 4;
/// In half-widths of the narrow channel. Half of it lies upstream.
constexpr int default_contraction_length = 24;
constexpr int shortest_contraction_length = 12;

std::optional<Reference> contraction_reference(double wi, const Material& material) {
  if (wi > 0 && !(material.is_simple() && matches(material.polymer_fraction, contraction_defaults.polymer_fraction)))
    return {};
  return look_up(wi, {{0, 1.5}, {1, 1.373}, {2, 1.181}}, "Alves, Oliveira & Pinho (2003)");
}

class Contraction final : public Flow {
 public:
  explicit Contraction(const Arguments& arguments)
      : material_(read_material(arguments, contraction_defaults)),
        half_width_(static_cast<int>(arguments.integer("--half-width").value_or(default_half_width))) {
    const auto length =
        static_cast<int>(arguments.integer("--size").value_or(default_contraction_length * half_width_));
    detail::require(length >= shortest_contraction_length * half_width_,
                    "--size must be at least {} half-widths, which is {} cells", shortest_contraction_length,
                    shortest_contraction_length * half_width_);
    step_ = length / 2;
    const double h = half_width_;
    Drive drive{"--speed", arguments.real("--speed"), h, 0.01 * material_.viscosity / h, 1, {}};
    drive.peak_stress = [](double wi) { return 15 + 50 * wi; };
    drive.max_softening = 8;
    const double speed = resolve_drive(arguments, drive, material_);

    plan_ = start_plan(arguments, material_, {h, speed, material_.relaxation_time * speed / h, 1.5 * speed});
    Settings& settings = plan_.settings;
    settings.domain = {2, {length, contraction_ratio * half_width_, 1}, {false, false, true}};
    settings.walls = {
        {"step", Shape::box({static_cast<double>(step_), h, 0}, {2.0 * length, 2 * contraction_ratio * h, 0})}};
    settings.openings.symmetry_planes = {Face::y_min};
    open_channel(speed * h, plan_);
    plan_.parameters.insert(plan_.parameters.end(),
                            {{"size", Index{length}}, {"half_width", Index{half_width_}}, {"speed", speed}});
    plan_.settling_time = duct_settling_time(material_, h, step_ * contraction_ratio * h, length - step_);
    plan_.tolerance = 1e-4;
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const double through = simulation.flow_rates().outlets.front() / (plan_.scales.speed * half_width_);
    return {{"corner_vortex_length", vortex_length(simulation), 1}, {"outflow_over_inflow", through, 10}};
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    return {{{"corner_vortex_length", history.back()["corner_vortex_length"],
              contraction_reference(plan_.scales.weissenberg, material_)}}};
  }

 private:
  /// From the step back to where the flow leaves the wide channel's wall, in half-widths.
  double vortex_length(const Simulation& simulation) const {
    const int top = contraction_ratio * half_width_;
    const Fields strip = simulation.fields({{0, top - 2, 0}, {step_, top, 1}});
    // The slope at the wall of the parabola through it and two cells.
    const auto wall_shear = [&](int x) {
      return (9 * strip[{x, top - 1, 0}].velocity[0] - strip[{x, top - 2, 0}].velocity[0]) / 3;
    };
    for (int x = 1; x < step_; ++x) {
      const double before = wall_shear(x - 1);
      const double after = wall_shear(x);
      if (before > 0 && after <= 0) return (step_ - (x - 0.5 + before / (before - after))) / half_width_;
    }
    return 0;
  }

  Material material_;
  int half_width_;
  /// Where the channel narrows.
  int step_ = 0;
};

}  // namespace

Command contraction_command() {
  using Kind = Option::Kind;
  return {"contraction", "The corner vortex of a planar 4:1 contraction", "viscolb contraction --wi 1 --output out",
          fluid_options(contraction_defaults, "", "λ U/h (default 1)",
                        {{"--half-width", Kind::integer, "Half-width h of the narrow channel in cells (default 20)",
                          Interval::closed(3, 1e5)},
                         size_option("Length of both channels together in cells (default 24 h)", 8),
                         {"--speed", Kind::real, "Mean speed U in the narrow channel (default: a fast one)",
                          Interval::open(0, sound_speed / 1.5)}}),
          make_flow<Contraction>};
}

}  // namespace viscolb::drivers
