// Many equal spheres, sheared between two walls or by Lees-Edwards planes, or settling in a periodic cube.
#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/packer.hpp>
#include <viscolb/polymer/detail/homogeneous_flow.hpp>
#include <viscolb/study/detail/run/bulk_rheology.hpp>

#include "flows/particle_options.hpp"

namespace viscolb::drivers {
namespace {

using detail::require;

constexpr double default_particle_radius = 4;
constexpr double default_radii_per_box = 14.25;
constexpr double densest = 0.45;
/// Slow enough that the pressure in the gaps hardly compresses the lattice fluid.
constexpr double default_shear_speed = 0.025;
constexpr double default_stokes_speed = 0.004;

class Suspension final : public Flow {
 public:
  Suspension(const Arguments& arguments, const Communicator& communicator)
      : material_(read_material(arguments, particle_fluid)),
        drive_(arguments.text("--drive").value_or("shear")),
        sheared_(drive_ != "gravity"),
        radius_(arguments.real("--radius").value_or(default_particle_radius)),
        size_(static_cast<int>(arguments.integer("--size").value_or(std::lround(default_radii_per_box * radius_)))) {
    const bool has_planes = drive_ == "lees-edwards";
    const bool frozen = arguments.has("--frozen");
    require(has_planes || !frozen, "--frozen belongs to --drive lees-edwards");
    // Only with inertia is the flow the same at every height.
    if (has_planes && !frozen && !arguments.has("--creeping")) material_.inertia = true;
    const double length = sheared_ ? size_ : radius_;
    const double default_speed = sheared_ ? default_shear_speed : default_stokes_speed;
    speed_ = resolve_drive(
        arguments, {"--speed", arguments.real("--speed"), length, default_speed, frozen ? 0 : 0.5, {}, default_speed},
        material_);
    rate_ = speed_ / length;
    plan_ = start_plan(arguments, material_, {radius_, rate_ * radius_, material_.relaxation_time * rate_, speed_},
                       {"--stress-interval"});
    plan_.settings.domain = {3, {size_, size_, size_}, {true, true, drive_ != "shear"}, has_planes ? rate_ : 0};
    // Packing a box that cannot be simulated would take long, and for nothing.
    validate(plan_.settings, 0, communicator);

    const Index seed = arguments.integer("--seed").value_or(1);
    plan_.settings.frozen = frozen;
    std::vector<Particle> particles = place_particles(arguments, seed);
    if (sheared_) {
      shear(particles);
    } else {
      // The pressure gradient that carries the weight buoys the particles too, and the counterforce leaves that out.
      const double weight = 6 * detail::pi * material_.viscosity * radius_ * speed_;
      for (Particle& particle : particles) particle.force = {0, 0, -(1 - fraction_) * weight};
      plan_.settings.counterforce = true;
    }
    // A frozen flow is steady once momentum has crossed the box a few times.
    const double strain =
        arguments.real("--strain").value_or(frozen ? 10 * rate_ * settling_time_of_box(material_, size_) : 10);
    plan_.parameters.insert(plan_.parameters.end(), {{"drive", drive_},
                                                     {"count", static_cast<Index>(particles.size())},
                                                     {"volume_fraction", fraction_},
                                                     {"seed", seed},
                                                     {"speed", speed_},
                                                     {"strain", strain}});
    add_particles(arguments, size_, std::move(particles), plan_);
    arguments.forbid_together("--strain", "--steps");
    plan_.duration = std::llround(std::clamp(strain / rate_, 1.0, 1e15));
    plan_.settling_time = std::max(settling_time_of_box(material_, size_), 1 / rate_);
    // Odd, so that the lattice's staggered mode averages out of the wall's force.
    plan_.sample_interval = 2 * std::llround(0.01 / rate_) + 1;
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const std::vector<ParticleState> particles = simulation.particles();
    const auto count = static_cast<double>(particles.size());
    double gap = ParticleState{}.smallest_gap;
    double spin = 0;
    double rise = 0;
    for (const ParticleState& particle : particles) {
      gap = std::min(gap, particle.smallest_gap);
      spin += (drive_ == "shear" ? particle.angular_velocity[1] : -particle.angular_velocity[2]) / count;
      rise += particle.velocity[2] / count;
    }
    if (!sheared_)
      return {{"min_gap", gap}, {"settling_speed", (simulation.totals().mean_velocity[2] - rise) / speed_, 1}};
    if (plan_.settings.domain.is_sheared()) {
      std::vector<Measurement> all = measure_rheology(simulation.bulk_stress());
      all.insert(all.end(), {{"min_gap", gap}, {"spin_over_shear_rate", spin / rate_, 1}});
      return all;
    }
    const std::vector<Load> walls = simulation.wall_forces();
    const double stress = (walls[0].total()[0] - walls[1].total()[0]) / (2.0 * size_ * size_);
    return {{"min_gap", gap},
            {"relative_viscosity", stress / (material_.viscosity * rate_), 1},
            {"spin_over_shear_rate", spin / rate_, 1}};
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    const auto mean = [&](const std::string& name) {
      return std::get<double>(detail::study::average_over_run(history, {{name, 0}}).front().value);
    };
    Report report{{{"min_gap", history.back()["min_gap"]}}};
    if (!sheared_) {
      report.results.push_back({"settling_speed", mean("settling_speed")});
      return report;
    }
    const auto if_dilute = [&](double value, const char* source) {
      const bool applies = plan_.settings.particles.size() == 1 && !material_.is_elastic();
      return applies ? Reference{value, source} : std::optional<Reference>{};
    };
    const std::vector<Result> stresses = detail::study::average_over_run(
        history, drive_ == "shear" ? std::vector<Measurement>{{"relative_viscosity", 0}} : measure_rheology({}));
    report.results.insert(report.results.end(), stresses.begin(), stresses.end());
    report.results.insert(
        report.results.end(),
        {{"intrinsic_viscosity", (mean("relative_viscosity") - 1) / fraction_, if_dilute(2.5, "Einstein")},
         {"spin_over_shear_rate", mean("spin_over_shear_rate"), if_dilute(0.5, "unbounded fluid")}});
    return report;
  }

 private:
  std::vector<Measurement> measure_rheology(const BulkStress& stress) const {
    return detail::study::measure_bulk_stress(stress, {"relative_viscosity", "n1", "n2"}, 3,
                                              1 / (material_.viscosity * rate_));
  }

  std::vector<Particle> place_particles(const Arguments& arguments, Index seed) {
    arguments.forbid_together("--count", "--volume-fraction");
    const double fraction_of_one = detail::volume_of(radius_ / size_, 3);
    const auto fitting = static_cast<Index>(densest / fraction_of_one);
    const Index count = arguments.integer("--count").value_or(
        std::min<Index>(fitting, std::llround(arguments.real("--volume-fraction").value_or(0.3) / fraction_of_one)));
    require(count >= 1, "not one sphere fits at this --volume-fraction: raise it or --size, or lower --radius");
    require(count <= fitting, "--count: {} spheres would fill more than {:g} % of the box", count, 100 * densest);
    fraction_ = static_cast<double>(count) * fraction_of_one;

    // A single sphere belongs in the middle, where it stays put.
    if (count == 1) return {Particle::sphere(Vec3::filled(size_ / 2.0), radius_)};
    std::vector<Particle> particles(count, Particle::sphere({}, radius_));
    detail::PackingRules rules{static_cast<std::uint64_t>(seed)};
    rules.clearance = detail::packing_clearance(plan_.settings);
    detail::pack(plan_.settings.domain, rules, particles);
    return particles;
  }

  /// Starts from the flow and the stress that the fluid would have alone.
  void shear(std::vector<Particle>& particles) {
    const int across = drive_ == "shear" ? 2 : 1;
    const VectorField flow = [across, rate = rate_, middle = size_ / 2.0](const Vec3& p) {
      return Vec3{rate * (p[across] - middle), 0, 0};
    };
    plan_.settings.initial_velocity = flow;
    if (across == 2) {
      plan_.settings.walls = {{"bottom", Shape::half_space({0, 0, 0}, {0, 0, -1}), flow},
                              {"top", Shape::half_space({0, 0, static_cast<double>(size_)}, {0, 0, 1}), flow}};
    }
    for (PolymerMode& mode : plan_.settings.fluid.modes) {
      Tensor3 stress = detail::HomogeneousFlow(mode).shear_stress(rate_);
      if (across == 2) stress = {{stress(0, 0), stress(2, 2), stress(1, 1), 0, 0, stress(0, 1)}};
      mode.initial_stress = [stress](const Vec3& /*position*/) { return stress; };
    }
    for (Particle& particle : particles) {
      particle.velocity = flow(particle.position);
      particle.angular_velocity = across == 2 ? Vec3{0, rate_ / 2, 0} : Vec3{0, 0, -rate_ / 2};
    }
  }

  Material material_;
  std::string drive_;
  bool sheared_;
  double radius_;
  int size_;
  double speed_ = 0;
  /// The shear rate, or the Stokes speed over the radius.
  double rate_ = 0;
  double fraction_ = 0;
};

}  // namespace

Command suspension_command() {
  using Kind = Option::Kind;
  return {"suspension", "Many spheres, sheared or settling",
          "viscolb suspension --volume-fraction 0.3 --wi 0.5 --output out",
          fluid_options(
              particle_fluid, "", "λ × the shear rate, or λ v_Stokes/R (default 0.5)",
              particle_options(
                  default_particle_radius,
                  {size_option("Edge L of the box (default 14.25 R)", 10),
                   {"--drive",
                    Kind::word,
                    "Walls that slide along x, planes across y that do, or a weight along −z (default shear)",
                    {},
                    {"shear", "lees-edwards", "gravity"}},
                   {"--frozen", Kind::flag, "Hold the spheres in place, for the viscosity at high frequency"},
                   {"--volume-fraction", Kind::real, "Of the spheres (default 0.3)", Interval::closed(0, densest)},
                   {"--count", Kind::integer, "Spheres, in place of --volume-fraction", Interval::closed(1, 1e8)},
                   {"--seed", Kind::integer, "Of the random packing (default 1)", Interval::closed(0, 1e15)},
                   {"--speed", Kind::real, "Of one side against the other (default 0.025), or Stokes speed (0.004)",
                    Interval::open(0, sound_speed)},
                   {"--strain", Kind::real, "Length of the run, in strain or in R/v_Stokes (default 10)",
                    Interval::above(0)}})),
          [](const Arguments& arguments, Surroundings& surroundings) {
            return std::make_unique<Suspension>(arguments, surroundings.communicator);
          }};
}

}  // namespace viscolb::drivers
