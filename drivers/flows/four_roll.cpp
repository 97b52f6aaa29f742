// The four-roll mill: a periodic force field with a point of planar extension between its rolls.
#include <algorithm>
#include <cmath>
#include <viscolb/core/detail/require.hpp>

#include "flows/analysis/plane.hpp"
#include "flows/analysis/stagnation_fit.hpp"
#include "flows/fluid_options.hpp"

namespace viscolb::drivers {
namespace {

using detail::pi;
using detail::Plane;
using detail::Point;

constexpr FluidDefaults four_roll_defaults{2.25, 1.0 / 3};
/// The nearest whole number to the paper's 214 √2 that puts the stagnation point on a cell's corner.
constexpr int default_size = 302;
constexpr double paper_mill_speed = 1e-3;
/// The local solution is fitted up to this distance from the stagnation point, in L.
constexpr double fit_range = 0.03;

std::optional<Reference> four_roll_reference(double wi, double polymer_fraction) {
  if (!matches(polymer_fraction, 1.0 / 3)) return {};
  return look_up(wi,
                 {{0.1, 0.06655},
                  {0.2, 0.13239},
                  {0.3, 0.19662},
                  {0.4, 0.25823},
                  {0.5, 0.31624},
                  {0.6, 0.36990},
                  {0.8, 0.4628},
                  {1.0, 0.537}},
                 "Fourier spectral, 128²");
}

std::string regime(double wi_eff) {
  if (wi_eff < 1.0 / 3) return "smooth";
  return wi_eff < 0.5 ? "cusped" : "diverging";
}

class FourRoll final : public Flow {
 public:
  explicit FourRoll(const Arguments& arguments) : material_(read_material(arguments, four_roll_defaults)) {
    // The paper turns the lattice by 45°, which halves the periodic cell.
    const bool turned = arguments.has("--paper");
    const double cells_per_length = turned ? std::sqrt(0.5) : 1;
    const auto size = static_cast<double>(arguments.integer("--size").value_or(default_size));
    const int cells = static_cast<int>(std::lround(size * cells_per_length));
    const double length = cells / cells_per_length;
    center_ = {cells / 2.0, cells / 2.0};
    stretching_ = turned ? Point{std::sqrt(0.5), -std::sqrt(0.5)} : Point{1, 0};
    compression_ = {-stretching_[1], stretching_[0]};

    detail::require(
        material_.polymer_fraction < 1,
        "the mill's force is in proportion to the solvent's viscosity, so --polymer-fraction must be below 1");
    const Drive drive{"--speed",
                      arguments.real("--speed"),
                      length / (2 * pi),
                      paper_mill_speed * std::min(1.0, 214 * std::sqrt(2) / length),
                      0.5,
                      {}};
    const double speed = resolve_drive(arguments, drive, material_);
    plan_ = start_plan(arguments, material_, {length, speed, material_.relaxation_time * speed / drive.length});
    plan_.settings.domain = {2, {cells, cells, 1}};
    plan_.settings.force_field = force_field(length, speed);
    plan_.parameters.insert(plan_.parameters.end(),
                            {{"size", length}, {"speed", speed}, {"lattice_angle", turned ? 45.0 : 0.0}});
    // Stress piles up at the stagnation point more slowly than it relaxes.
    const double viscous_time = length * length / (8 * pi * pi * material_.damping_viscosity());
    plan_.settling_time = std::max(viscous_time, material_.is_elastic() ? 2 * material_.relaxation_time : 0);
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const Fields fields = fields_around(simulation, center_, 1);
    const Plane speed = Plane::of(fields, [&](const CellState& cell) {
      return cell.velocity[0] * stretching_[0] + cell.velocity[1] * stretching_[1];
    });
    const double strain_rate = speed(center_ + 0.5 * stretching_) - speed(center_ - 0.5 * stretching_);
    std::vector<Measurement> measurements{
        {"strain_rate", strain_rate, 2 * pi * plan_.scales.speed / plan_.scales.length},
        {"wi_eff", material_.is_elastic() ? material_.relaxation_time * strain_rate : 0}};
    if (material_.is_elastic()) {
      const double peak = stress_along_stretching(fields)(center_);
      measurements.push_back({"stress_peak", peak});
    }
    return measurements;
  }

  Report report(const Simulation& simulation, const std::vector<Sample>& history) const override {
    const std::vector<Measurement>& last = history.back().measurements;
    const double wi_eff = last[1].value;
    Report report{{{"wi_eff", wi_eff, four_roll_reference(plan_.scales.weissenberg, material_.polymer_fraction)},
                   {"strain_rate", last[0].value}}};
    if (!material_.is_simple()) report.drop_references();
    if (material_.is_elastic() && last[2].value > 0 && wi_eff > 0) {
      report.results.push_back({"stress_peak", last[2].value});
      // The local solution is that of Oldroyd-B.
      if (material_.is_simple()) add_profile(simulation, wi_eff, report);
    }
    return report;
  }

 private:
  // The paper prints two plus signs, which would be a gradient and drive nothing. The solvent of a fluid with this
  // polymer fraction would reach the given speed alone.
  VectorField force_field(double length, double speed) const {
    const double k = 2 * pi / length;
    const double amplitude = 2 * k * k * material_.viscosity * (1 - material_.polymer_fraction) * speed;
    return [=, center = center_, e_x = stretching_, e_y = compression_](const Vec3& position) {
      const Point offset = Point{position[0], position[1]} - center;
      const double x = k * dot(offset, e_x);
      const double y = k * dot(offset, e_y);
      const Point force = amplitude * (std::sin(x) * std::cos(y) * e_x - std::cos(x) * std::sin(y) * e_y);
      return Vec3{force[0], force[1], 0};
    };
  }

  /// In units of η_p/λ.
  Plane stress_along_stretching(const Fields& fields) const {
    const double modulus = material_.polymer_viscosity() / material_.relaxation_time;
    return Plane::of(fields, [&, e = stretching_](const CellState& cell) {
      const Tensor3& tau = cell.stress;
      return (e[0] * e[0] * tau(0, 0) + 2 * e[0] * e[1] * tau(0, 1) + e[1] * e[1] * tau(1, 1)) / modulus;
    });
  }

  static Fields fields_around(const Simulation& simulation, const Point& point, double reach) {
    return simulation.fields(Plane::cells_between(point - Point::filled(reach), point + Point::filled(reach),
                                                  simulation.settings().domain.box()));
  }

  void add_profile(const Simulation& simulation, double wi_eff, Report& report) const {
    const auto stress = [&](const Point& point) {
      return stress_along_stretching(fields_around(simulation, point, 0))(point);
    };
    const double length = plan_.scales.length;
    // Steps from one cell centre to the next, so that nothing is interpolated across the peak.
    const double spacing = 1 / compression_[1];
    const double first = plan_.settings.domain.cells[1] % 2 == 0 ? 0.5 : 1;
    std::vector<detail::ProfilePoint> profile;
    for (int i = 0; (first + i) * spacing < length / 4; ++i) {
      const double distance = (first + i) * spacing;
      profile.push_back({distance / length, stress(center_ + distance * compression_)});
    }

    // The grid rounds off the peak, so the innermost cell stays out of the fits.
    std::vector<detail::ProfilePoint> fitted;
    for (std::size_t i = 1; i < profile.size() && (i <= 3 || profile[i].distance <= fit_range); ++i) {
      fitted.push_back(profile[i]);
    }
    const auto one = detail::fit_amplitude(fitted, wi_eff);
    const auto two = detail::fit_amplitude_and_rate(fitted, wi_eff);
    report.results.insert(report.results.end(), {{"regime", regime(wi_eff)},
                                                 {"fit1_c", one.amplitude},
                                                 {"fit1_residual", one.residual},
                                                 {"fit2_c", two.amplitude},
                                                 {"fit2_wi_eff", two.wi_eff},
                                                 {"fit2_exponent", two.exponent()},
                                                 {"fit2_residual", two.residual}});
    Table& table = report.tables.emplace_back(Table{"profile", {"y", "tau_xx", "fit1", "fit2"}});
    for (const auto& [distance, value] : profile) {
      table.rows.push_back({distance, value, one.stress(distance), two.stress(distance)});
    }
  }

  Material material_;
  Point center_{};
  Point stretching_{};
  Point compression_{};
};

}  // namespace

Command four_roll_command() {
  return {"four-roll", "The four-roll mill, and the stress at its stagnation point",
          "viscolb four-roll --wi 0.6 --output out",
          fluid_options(
              four_roll_defaults, ", at the paper's speed unless --wi or --speed is given", "2π λ u₀/L (default 0.5)",
              {size_option("Period L in cells (default 302; --paper rounds it to a multiple of √2)", 32),
               {"--speed", Option::Kind::real, "Speed u₀ that the solvent alone would reach (default: a fast one)",
                Interval::open(0, sound_speed)}}),
          make_flow<FourRoll>};
}

}  // namespace viscolb::drivers
