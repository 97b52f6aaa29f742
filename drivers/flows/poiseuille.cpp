// Start-up of force-driven flow in a plane channel.
#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/simulation/detail/rheology.hpp>

#include "flows/analysis/exact.hpp"
#include "flows/analysis/plane.hpp"
#include "flows/channel.hpp"

namespace viscolb::drivers {
namespace {

constexpr FluidDefaults poiseuille_defaults{1, 0.3};
constexpr double paper_poiseuille_force = 1e-5;
constexpr double paper_poiseuille_relaxation_time = 3000;

class Poiseuille final : public Flow {
 public:
  explicit Poiseuille(const Arguments& arguments) {
    Material material = read_material(arguments, poiseuille_defaults);
    const int size = read_channel_width(arguments);
    const double width = size;
    const double speed_per_force = width * width / (8 * material.viscosity);
    // The paper's force, less what a wider or thinner channel needs to keep the paper's Reynolds number.
    const double default_force = paper_poiseuille_force * std::min(1.0, std::pow(paper_channel_width / width, 3) *
                                                                            std::pow(material.viscosity, 2));
    Drive drive{"--force", {}, width / 4, default_force * speed_per_force, {}, paper_poiseuille_relaxation_time};
    if (const auto force = arguments.real("--force")) drive.speed = *force * speed_per_force;
    drive.peak_rate = 1;
    material.is_transient = material.is_simple();
    const double speed = resolve_drive(arguments, drive, material);
    exact_ = {width, speed / speed_per_force, material.solvent_viscosity(), material.polymer_viscosity(),
              material.relaxation_time};

    plan_ = start_plan(arguments, material, {width, speed, material.relaxation_time * speed / drive.length});
    plan_.settings.domain = channel_domain(size);
    plan_.settings.body_force = {exact_.force, 0, 0};
    plan_.parameters.insert(plan_.parameters.end(), {{"size", Index{size}}, {"force", exact_.force}});
    plan_.settling_time = exact_.decay_time();

    has_series_ = material.is_simple() && !arguments.has("--steady");
    const Fluid& liquid = plan_.settings.fluid;
    const double wall_stress = exact_.force * width / 2;
    const double wall_rate = detail::shear_rate_under(liquid, wall_stress);
    const auto viscosity = detail::flow_curve(liquid);
    detail::require(viscosity(wall_rate) * wall_rate > 0.999 * wall_stress,
                    "the fluid cannot bear the stress at the wall at any shear rate: lower --force or --wi");
    steady_speed_ = has_series_ ? exact_.steady_center_speed()
                                : detail::channel_center_speed(width, exact_.force, wall_rate, viscosity);
    detail::require(steady_speed_ < sound_speed,
                    "the fluid thins so much that it would move {:.3g} cells a step: lower --force or --wi",
                    steady_speed_);

    // Step 600 of the paper's channel. Before it the lattice's own relaxation, and not the flow's, sets the error.
    const double paper_steps = std::pow(width / paper_channel_width, 2) / material.viscosity;
    startup_ = 600 * paper_steps;
    plan_.sample_interval = std::llround(std::max({1.0, 20 * paper_steps, plan_.settling_time / 1000}));
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const detail::Point middle{1.5, exact_.width / 2};
    const Fields near = simulation.fields(detail::Plane::cells_between(middle, middle, plan_.settings.domain.box()));
    const auto speed = detail::Plane::of(near, [](const CellState& cell) { return cell.velocity[0]; });
    const Measurement center{"u_center", speed(middle), steady_speed_};
    if (!has_series_) return {center};
    return {center, {"u_center_exact", exact_.center_speed(static_cast<double>(simulation.step()))}};
  }

  Report report(const Simulation& simulation, const std::vector<Sample>& history) const override {
    if (!has_series_) {
      const double speed = history.back()["u_center"];
      return {{{"u_center", speed, Reference{steady_speed_, "steady, from the flow curve"}},
               {"final_error", std::abs(speed / steady_speed_ - 1)}},
              {channel_profile(simulation)}};
    }
    const auto error = [&](const Sample& sample) {
      return std::abs(sample.measurements[0].value - sample.measurements[1].value) / steady_speed_;
    };
    const Sample& last = history.back();
    double max_error = error(last);
    double startup_error = 0;
    for (const Sample& sample : history) {
      double& worst = static_cast<double>(sample.step) < startup_ ? startup_error : max_error;
      worst = std::max(worst, error(sample));
    }
    return {{{"u_center", last.measurements[0].value, Reference{last.measurements[1].value, "Waters & King (1970)"}},
             {"max_error", max_error},
             {"startup_error", startup_error},
             {"final_error", error(last)}},
            {channel_profile(simulation)}};
  }

 private:
  detail::StartupChannel exact_{};
  bool has_series_ = true;
  double steady_speed_ = 0;
  double startup_ = 0;
};

}  // namespace

Command poiseuille_command() {
  return {"poiseuille", "Start-up of force-driven channel flow, against the series of Waters & King",
          "viscolb poiseuille --polymer-fraction 0.9 --relaxation-time 3000 --output out",
          fluid_options(poiseuille_defaults, " (default 3000)", "λ × the wall shear rate",
                        {channel_width_option(),
                         {"--force", Option::Kind::real,
                          "Force per volume (default 1e-5, and less where Re would rise)", Interval::above(0)}}),
          make_flow<Poiseuille>};
}

}  // namespace viscolb::drivers
