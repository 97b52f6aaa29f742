// A sphere that settles in a periodic cube while it spins about its path.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>

#include "flows/analysis/extrapolation.hpp"
#include "flows/analysis/sphere_theory.hpp"
#include "flows/particle_options.hpp"

namespace viscolb::drivers {
namespace {

using detail::pi;

constexpr double paper_radius = 8;
constexpr double paper_sphere_force = 0.008;
constexpr double paper_sphere_relaxation_time = 6000;
constexpr double paper_solvent_viscosity = 1.0 / 6;
/// That of the paper at a polymer fraction of ½. A faster run keeps it.
constexpr double paper_deborah = 0.12;
constexpr double fast_relaxation_time = 1000;

double number_in(const std::vector<Result>& results, const std::string& name) {
  const auto is_it = [&](const Result& result) { return result.name == name; };
  return std::get<double>(std::find_if(results.begin(), results.end(), is_it)->value);
}

class Settling final : public Flow {
 public:
  /// The last of the sizes is this run's. The others are run before it.
  Settling(const Arguments& arguments, std::vector<int> sizes)
      : material_(read_material(arguments, particle_fluid)),
        radius_(arguments.real("--radius").value_or(paper_radius)),
        sizes_(std::move(sizes)) {
    const int size = sizes_.back();
    const bool paper = arguments.has("--paper");
    if (paper && !arguments.has("--viscosity") && material_.polymer_fraction < 1)
      material_.viscosity = paper_solvent_viscosity / (1 - material_.polymer_fraction);
    const double default_time = paper ? paper_sphere_relaxation_time : fast_relaxation_time;
    material_.relaxation_time = longest_relaxation_time(arguments).value_or(default_time);
    const double drag = 6 * pi * material_.viscosity * radius_;
    const double fast_speed = paper_deborah * radius_ / std::max(material_.relaxation_time, default_time);
    force_ = arguments.real("--force").value_or(paper ? paper_sphere_force : drag * fast_speed);
    stokes_speed_ = force_ / drag;

    Particle sphere = Particle::sphere(Vec3::filled(size / 2.0), radius_);
    sphere.force = {0, 0, force_};
    const double spin = set_spin(arguments, sphere);
    const double speed = std::max(stokes_speed_, spin * radius_);
    detail::require(speed < sound_speed,
                    "the sphere's surface would move {:.3g} cells a step: lower --force, --torque or --wi", speed);

    plan_ = start_plan(arguments, material_, {radius_, stokes_speed_, material_.relaxation_time * spin, speed},
                       {"--wi", "--relaxation-time", "--stress-interval"});
    add_particles(arguments, size, {sphere}, plan_);
    plan_.settings.counterforce = true;
    plan_.parameters.insert(plan_.parameters.end(),
                            {{"force", force_}, {"torque", sphere.torque[2]}, {"spin", sphere.angular_velocity[2]}});
    plan_.settling_time = std::max(settling_time_of_box(material_, size),
                                   0.5 / (stokes_speed_ * detail::periodic_settling(radius_ / size)));
    for (std::size_t i = 0; i + 1 < sizes_.size(); ++i) {
      preludes_.push_back(
          {fmt::format("size-{}", sizes_[i]), std::make_unique<Settling>(arguments, std::vector<int>{sizes_[i]})});
    }
  }

  std::vector<Measurement> measure(const Simulation& simulation, const std::vector<Sample>& history) const override {
    const Totals totals = simulation.totals();
    std::vector<Measurement> measurements =
        measure_travel(simulation, totals, history, "speed_over_stokes", stokes_speed_);
    const ParticleState sphere = simulation.particles().front();
    measurements.insert(measurements.end(), {{"spin", sphere.angular_velocity[2]},
                                             {"torque", -sphere.torque.total()[2]},
                                             {"momentum_x", totals.momentum[0]},
                                             {"momentum_y", totals.momentum[1]},
                                             {"momentum_z", totals.momentum[2]}});
    return measurements;
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    const Sample& last = history.back();
    const double spin = last["spin"];
    const double wi = material_.is_elastic() ? material_.relaxation_time * std::abs(spin) : 0;
    const double de = material_.relaxation_time * stokes_speed_ / radius_;
    const double gain = material_.is_elastic() ? detail::elastic_settling_gain(material_.polymer_fraction, de, wi) : 0;
    const Reference reference{
        detail::periodic_settling(radius_ / sizes_.back()) + gain,
        gain == 0 ? "Sangani & Acrivos (1982)" : "Sangani & Acrivos (1982), plus the unbounded series"};
    const auto momentum = [](const Sample& sample) {
      return Vec3{sample["momentum_x"], sample["momentum_y"], sample["momentum_z"]};
    };
    const double impulse = force_ * static_cast<double>(std::max<Index>(last.step, 1));

    Report report{report_travel(history, "speed_over_stokes", reference)};
    report.results.insert(report.results.end(),
                          {{"wi", wi},
                           {"momentum_drift", norm(momentum(last) - momentum(history.front())) / impulse},
                           {"travel_over_radius", (last["z"] - history.front()["z"]) / radius_}});
    if (spins_ && spin != 0) {
      const double stokes_torque = 8 * pi * material_.viscosity * std::pow(radius_, 3) * spin;
      const double thinning = material_.is_elastic() ? 2.0 / 15 * std::pow(material_.polymer_fraction * wi, 2) : 0;
      report.results.push_back(
          {"torque_over_stokes", last["torque"] / stokes_torque, Reference{1 - thinning, "unbounded fluid"}});
    }
    if (!preludes_.empty()) extrapolate_in_size(gain, report);
    if (!material_.is_simple()) report.drop_references();
    return report;
  }

 private:
  /// Returns the spin that is to be expected.
  double set_spin(const Arguments& arguments, Particle& sphere) {
    arguments.forbid_together("--wi", "--torque");
    const double wi = arguments.real("--wi").value_or(0);
    sphere.torque = {0, 0, arguments.real("--torque").value_or(0)};
    spins_ = wi > 0 || sphere.torque[2] > 0;
    if (wi == 0) return sphere.torque[2] / (8 * pi * material_.viscosity * std::pow(radius_, 3));
    detail::require(material_.relaxation_time > 0, "--wi needs a --relaxation-time above 0, or give --torque");
    sphere.rotation = Motion::prescribed;
    sphere.angular_velocity = {0, 0, wi / material_.relaxation_time};
    return sphere.angular_velocity[2];
  }

  // The speed is a straight line in R/L once the Newtonian terms of higher order are taken out. Its slope stays free.
  void extrapolate_in_size(double gain, Report& report) const {
    Table table{"sizes", {"size", "speed_over_stokes", "speed_over_stokes_error"}};
    std::vector<detail::Reading> readings;
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      const std::vector<Result>& results = i < preludes_.size() ? preludes_[i].results : report.results;
      const double speed = number_in(results, "speed_over_stokes");
      const double error = number_in(results, "speed_over_stokes_error");
      const double x = radius_ / sizes_[i];
      readings.push_back({x, speed - (detail::periodic_settling(x) - 1 - detail::leading_box_correction(x)), error});
      table.rows.push_back({static_cast<double>(sizes_[i]), speed, error});
    }
    const detail::Estimate unbounded = detail::intercept(readings);
    report.results.push_back(
        {"unbounded_speed", unbounded.value, Reference{1 + gain, gain == 0 ? "Stokes" : "the unbounded series"}});
    report.results.push_back({"unbounded_speed_error", unbounded.error});
    report.tables.push_back(table);
  }

  Material material_;
  double radius_;
  std::vector<int> sizes_;
  double force_ = 0;
  double stokes_speed_ = 0;
  bool spins_ = false;
};

std::unique_ptr<Flow> make_settling(const Arguments& arguments, Surroundings& /*surroundings*/) {
  std::vector<int> sizes;
  for (const double size : arguments.reals("--size")) sizes.push_back(static_cast<int>(size));
  std::sort(sizes.begin(), sizes.end());
  detail::require(std::adjacent_find(sizes.begin(), sizes.end()) == sizes.end(), "--size names a size twice");
  if (sizes.empty())
    sizes = {static_cast<int>(std::lround(radii_per_box * arguments.real("--radius").value_or(paper_radius)))};
  return std::make_unique<Settling>(arguments, sizes);
}

}  // namespace

Command sphere_command() {
  Option sizes =
      size_option("Edge L of the box (default 7.5 R). Several, as in 40,60,80, are extrapolated to infinity", 10);
  sizes.is_list = true;
  return {
      "sphere", "A sphere that settles in a periodic box while it spins about its path",
      "viscolb sphere --wi 0.5 --output out",
      fluid_options(
          particle_fluid, " (default 1000)", "λω, for a sphere that is made to spin at ω (default: no spin)",
          particle_options(
              paper_radius,
              {sizes,
               {"--force", Option::Kind::real, "Force along z (default: that for De = 0.12)", Interval::from(1e-12)},
               {"--torque", Option::Kind::real, "Torque about z, in place of --wi", Interval::from(0)}})),
      make_settling};
}

}  // namespace viscolb::drivers
