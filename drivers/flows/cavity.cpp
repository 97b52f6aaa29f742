// The lid-driven cavity, with the regularised lid 16 x² (1 − x)².
#include <algorithm>
#include <map>

#include "flows/analysis/plane.hpp"
#include "flows/fluid_options.hpp"

namespace viscolb::drivers {
namespace {

using detail::Plane;

constexpr FluidDefaults cavity_defaults{1, 0.5};
constexpr int paper_size = 194;
constexpr double paper_lid_speed = 1e-4;
/// It leaves three steps for each update of the stress. A faster lid would save none of those.
constexpr double fastest_lid = 0.1;

struct References {
  std::string source;
  std::map<std::string, double> values;
};

References references_for(double wi, double polymer_fraction) {
  constexpr double nearly_newtonian = 0.0101;
  if (wi < nearly_newtonian) {
    return {"Stokes flow, Chebyshev",
            {{"psi_min", -0.083666},
             {"vortex_x", 0.5},
             {"vortex_y", 0.78112},
             {"ux_min", -0.168902},
             {"ux_min_y", 0.5486},
             {"uy_max", 0.146735},
             {"uy_max_x", 0.2207},
             {"uy_min", -0.146735},
             {"uy_min_x", 0.7793}}};
  }
  if (matches(polymer_fraction, 0.5) && matches(wi, 0.5)) {
    return {"another code of this method, 194², not converged",
            {{"psi_min", -0.06965}, {"vortex_x", 0.4669}, {"vortex_y", 0.7989}}};
  }
  if (matches(polymer_fraction, 0.5) && matches(wi, 1)) {
    return {"rheoTool, 256², not converged (KrakeNN.jl)",
            {{"psi_min", -0.0616}, {"vortex_x", 0.433}, {"vortex_y", 0.818}}};
  }
  return {};
}

/// The start rings the cavity, and its lowest sound wave outlasts every vortex. It is damped in the bulk, and in the
/// Stokes layers on the two walls along it.
double sound_decay_time(double length, double viscosity) {
  const double wavenumber = detail::pi / length;
  return 1 / (viscosity * wavenumber * wavenumber + std::sqrt(2 * viscosity * sound_speed * wavenumber) / (2 * length));
}

class Cavity final : public Flow {
 public:
  explicit Cavity(const Arguments& arguments) {
    Material material = read_material(arguments, cavity_defaults);
    const int size = static_cast<int>(arguments.integer("--size").value_or(paper_size));
    const double length = size;
    const double slow_speed = paper_lid_speed * paper_size / length * material.viscosity;
    Drive drive{"--lid-speed", arguments.real("--lid-speed"), length, slow_speed, 0.5, {}, fastest_lid};
    drive.peak_stress = [](double wi) { return 10 + 700 * wi; };
    const double speed = resolve_drive(arguments, drive, material);
    const auto lid_velocity = [=](const Vec3& point) {
      const double x = point[0] / length;
      return Vec3{16 * speed * x * x * (1 - x) * (1 - x), 0, 0};
    };

    plan_ = start_plan(arguments, material, {length, speed, material.relaxation_time * speed / length});
    plan_.settings.domain = {2, {size, size, 1}, {false, false, true}};
    plan_.settings.walls = {{"lid", Shape::half_space({0, length, 0}, {0, 1, 0}), lid_velocity}};
    plan_.parameters.insert(plan_.parameters.end(), {{"size", Index{size}}, {"lid_speed", speed}});
    // Stress circles with the vortex, and dies away more slowly than it relaxes.
    plan_.settling_time = std::max(sound_decay_time(length, material.damping_viscosity()),
                                   material.is_elastic() ? 2 * material.relaxation_time : 0);
    if (material.is_simple()) references_ = references_for(plan_.scales.weissenberg, material.polymer_fraction);
  }

  std::vector<Measurement> measure(const Simulation& simulation,
                                   const std::vector<Sample>& /*history*/) const override {
    const Box all = plan_.settings.domain.box();
    const double length = plan_.scales.length;
    const double speed = plan_.scales.speed;
    const auto extremum = [&](int component, const detail::Point& from, const detail::Point& to, int sign) {
      const Fields strip = simulation.fields(Plane::cells_between(from, to, all));
      return Plane::of(strip, [&](const CellState& cell) { return cell.velocity[component] / speed; })
          .extremum_between(from, to, sign);
    };
    const auto vortex = Plane::lowest_stream_function(all, [&](const Box& box) { return simulation.fields(box); });
    const auto ux_min = extremum(0, {length / 2, 0.5}, {length / 2, length - 0.5}, -1);
    const auto uy_max = extremum(1, {0.5, length / 2}, {length - 0.5, length / 2}, 1);
    const auto uy_min = extremum(1, {0.5, length / 2}, {length - 0.5, length / 2}, -1);
    constexpr double typical = 0.1;
    return {{"psi_min", vortex.value / (speed * length), typical},
            {"vortex_x", vortex.position[0] / length, 1},
            {"vortex_y", vortex.position[1] / length, 1},
            {"ux_min", ux_min.value, typical},
            {"ux_min_y", ux_min.position[1] / length},
            {"uy_max", uy_max.value, typical},
            {"uy_max_x", uy_max.position[0] / length},
            {"uy_min", uy_min.value, typical},
            {"uy_min_x", uy_min.position[0] / length}};
  }

  Report report(const Simulation& /*simulation*/, const std::vector<Sample>& history) const override {
    Report report;
    for (const Measurement& last : history.back().measurements) {
      Result& result = report.results.emplace_back(Result{last.name, last.value});
      if (references_.values.count(last.name) != 0)
        result.reference = {references_.values.at(last.name), references_.source};
    }
    return report;
  }

 private:
  References references_;
};

}  // namespace

Command cavity_command() {
  return {"cavity", "The lid-driven cavity, with a lid that slows smoothly towards the corners",
          "viscolb cavity --wi 0.5 --output out",
          fluid_options(
              cavity_defaults, ", at the paper's lid speed unless --wi or --lid-speed is given", "λ u₀/L (default 0.5)",
              {size_option("Edge length L in cells (default 194)", 8),
               {"--lid-speed", Option::Kind::real, "Peak speed u₀ of the lid (default: a fast one, up to 0.1)",
                Interval::open(0, sound_speed)}}),
          make_flow<Cavity>};
}

}  // namespace viscolb::drivers
