// Steady shear between a resting and a sliding wall.
#include <algorithm>
#include <limits>
#include <viscolb/analysis/exact.hpp>

#include "flows/channel.hpp"

namespace viscolb::drivers {
namespace {

constexpr FluidDefaults defaults{1, 0.4};
constexpr double paper_speed = 1e-3;
constexpr double default_relaxation_time = 5000;

class Couette final : public Flow {
 public:
  explicit Couette(const Arguments& arguments) {
    Material material = read_material(arguments, defaults);
    const int size = read_channel_width(arguments);
    const double width = size;
    const Drive drive{"--wall-speed", arguments.real("--wall-speed"), width, paper_speed, {}, default_relaxation_time};
    const double speed = resolve_drive(arguments, drive, material);
    shear_rate_ = speed / width;
    shear_stress_ = material.polymer_viscosity() * shear_rate_;
    n1_ = 2 * material.relaxation_time * shear_rate_ * shear_stress_;

    plan_ = start_plan(arguments, material, {width, speed, material.relaxation_time * shear_rate_});
    plan_.settings.domain = channel_domain(size);
    plan_.settings.walls = {{"top", Shape::half_space({0, width, 0}, {0, 1, 0}), [=](const Vec3&) {
                               return Vec3{speed, 0, 0};
                             }}};
    plan_.parameters.insert(plan_.parameters.end(), {{"size", Index{size}}, {"wall_speed", speed}});
    // The same modes decay here as in a force-driven channel.
    plan_.settling_time = detail::StartupChannel{width, 0, material.solvent_viscosity(), material.polymer_viscosity(),
                                                 material.relaxation_time}
                              .decay_time();
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const Fields fields = simulation.fields();
    const auto cells = static_cast<double>(fields.cells.size());
    double n1_min = std::numeric_limits<double>::infinity();
    double n1_max = -n1_min;
    double shear_stress = 0;
    double mean_speed = 0;
    for (const CellState& cell : fields.cells) {
      n1_min = std::min(n1_min, cell.stress(0, 0) - cell.stress(1, 1));
      n1_max = std::max(n1_max, cell.stress(0, 0) - cell.stress(1, 1));
      shear_stress += cell.stress(0, 1) / cells;
      mean_speed += cell.velocity[0] / cells;
    }
    return {{"n1_min", n1_min, n1_},
            {"n1_max", n1_max, n1_},
            {"polymer_shear_stress", shear_stress, shear_stress_},
            {"u_mean", mean_speed, plan_.scales.speed / 2}};
  }

  Report report(const Simulation& simulation, const std::vector<Sample>& history) const override {
    Report report{{}, {channel_profile(simulation.fields())}};
    // Each measurement's scale is its exact value.
    for (const Measurement& last : history.back().measurements) {
      report.results.push_back({last.name, last.value, Reference{last.scale, "exact, steady"}});
    }
    return report;
  }

 private:
  double shear_rate_ = 0;
  double shear_stress_ = 0;
  double n1_ = 0;
};

}  // namespace

Command couette_command() {
  return {"couette", "Steady shear between two walls, against the exact normal stress",
          "viscolb couette --polymer-fraction 0.8 --relaxation-time 20000 --output out",
          fluid_options(defaults, " (default 5000)", "λ u₀/L",
                        {channel_width_option(),
                         {"--wall-speed", Option::Kind::real, "Speed u₀ of the top wall (default 0.001)",
                          Interval::open(0, sound_speed)}}),
          make_flow<Couette>};
}

}  // namespace viscolb::drivers
