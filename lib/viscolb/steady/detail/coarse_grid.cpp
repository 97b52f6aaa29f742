#include <algorithm>
#include <cmath>
#include <viscolb/steady/detail/coarse_grid.hpp>
#include <viscolb/steady/detail/flow_archive.hpp>
#include <viscolb/steady/detail/interpolation.hpp>

namespace viscolb::detail {
namespace {

constexpr int fewest_cells = 16;
constexpr double least_radius = 3;

/// Turns each part of the settings into that of the coarse grid.
class Coarsening {
 public:
  Coarsening(const Domain& fine, const Domain& coarse)
      : dimensions_(fine.dimensions), ratio_(cell_ratio(fine, coarse)) {
    for (int axis = 0; axis < 3; ++axis) stretch_[axis] = static_cast<double>(fine.cells[axis]) / coarse.cells[axis];
  }

  void of_fluid(Settings& settings) const {
    Fluid& material = settings.fluid;
    material.solvent_viscosity /= ratio_;
    for (PolymerMode& mode : material.modes) {
      for (double* each : {&mode.viscosity, &mode.relaxation_time, &mode.stress_diffusion}) *each /= ratio_;
      convert(mode.initial_stress);
    }
    if (auto& law = material.thinning) {
      law->zero_shear_viscosity /= ratio_;
      law->time_constant /= ratio_;
      law->consistency /= std::pow(ratio_, law->index);
    }
    if (auto& added = settings.scheme.added_viscosity)
      *added = {added->viscosity / ratio_, added->fading_time / ratio_};
  }

  void of_forces(Settings& settings) const {
    settings.body_force *= ratio_;
    settings.pressure_gradient *= ratio_;
    convert(settings.force_field, ratio_);
    convert(settings.unsteady_force, ratio_);
    convert(settings.force_modulation);
    convert(settings.initial_velocity);
    if (auto& held = settings.held_flow_rate) {
      held->flow_rate /= area_across(held->axis);
      convert(held->modulation);
    }
  }

  void convert(Wall& wall) const {
    convert(wall.shape);
    convert(wall.velocity);
    convert(wall.unsteady_velocity);
    convert(wall.modulation);
    wall.pivot = to_coarse(wall.pivot);
  }

  void convert(Inlet& inlet) const {
    if (inlet.flow_rate) *inlet.flow_rate /= area_across(axis_of(inlet.face));
    if (inlet.region) convert(*inlet.region);
    convert(inlet.velocity);
    convert(inlet.unsteady_velocity);
    convert(inlet.modulation);
    for (TensorField& stress : inlet.stress) convert(stress);
  }

  void convert(Outlet& outlet) const {
    if (outlet.region) convert(*outlet.region);
    convert(outlet.modulation);
  }

  void convert(Particle& particle) const {
    particle = scaled(particle, 1 / ratio_, dimensions_);
    particle.position = to_coarse(particle.position);
    particle.angular_velocity *= ratio_;
    particle.force *= std::pow(ratio_, 1 - dimensions_);
    particle.torque *= std::pow(ratio_, -dimensions_);
  }

 private:
  Vec3 to_fine(const Vec3& p) const { return {p[0] * stretch_[0], p[1] * stretch_[1], p[2] * stretch_[2]}; }
  Vec3 to_coarse(const Vec3& p) const { return {p[0] / stretch_[0], p[1] / stretch_[1], p[2] / stretch_[2]}; }
  double area_across(int axis) const { return stretch_[0] * stretch_[1] * stretch_[2] / stretch_[axis]; }

  void convert(Signal& signal) const {
    if (signal) signal = [fine = signal, ratio = ratio_](double time) { return fine(ratio * time); };
  }

  template <class Value, class... Time>
  void convert(std::function<Value(const Vec3&, Time...)>& field, double factor = 1) const {
    if (!field) return;
    field = [fine = field, factor, *this](const Vec3& p, Time... time) {
      return factor * fine(to_fine(p), (ratio_ * time)...);
    };
  }

  void convert(Shape& shape) const {
    const Shape fine = shape;
    ShapeTraits traits = traits_of(fine);
    traits.bounds = {to_coarse(traits.bounds.lower), to_coarse(traits.bounds.upper)};
    traits.along = [fine, *this](const Vec3& from, const Vec3& to) {
      return along_segment(fine, to_fine(from), to_fine(to));
    };
    traits.to_original = [fine, *this](const Vec3& p) { return to_coarse(on_original(fine, to_fine(p))); };
    shape = with_traits(Shape([fine, *this](const Vec3& p) { return fine.contains(to_fine(p)); }), traits);
  }

  int dimensions_;
  double ratio_;
  Vec3 stretch_{};
};

void scale(Load& load, double factor) {
  for (Vec3* part : {&load.solvent, &load.polymer, &load.contact, &load.pressure_gradient}) *part *= factor;
}

/// On a grid that has `ratio` times the cells along each axis.
Exertions exertions_of(const Engine& engine, double ratio) {
  const double area = std::pow(ratio, engine.partition().domain().dimensions - 1);
  Exertions exertions{engine.boundary_readings(), engine.particles(), (1 / ratio) * engine.body_force()};
  for (Load& force : exertions.boundaries.walls.forces) scale(force, area);
  for (Load& torque : exertions.boundaries.walls.torques) scale(torque, area * ratio);
  for (double& intake : exertions.boundaries.intakes) intake *= area;
  for (ParticleState& particle : exertions.particles) {
    particle.position *= ratio;
    particle.angular_velocity *= 1 / ratio;
    scale(particle.force, area);
    scale(particle.torque, area * ratio);
  }
  return exertions;
}

}  // namespace

double cell_ratio(const Domain& fine, const Domain& coarse) {
  return std::pow(static_cast<double>(fine.box().size()) / static_cast<double>(coarse.box().size()),
                  1.0 / fine.dimensions);
}

double distortion(const Domain& fine, const Domain& coarse) {
  double most = 0;
  for (int axis = 0; axis < fine.dimensions; ++axis)
    most = std::max(most, std::abs(fine.cells[axis] / (cell_ratio(fine, coarse) * coarse.cells[axis]) - 1));
  return most;
}

std::optional<Settings> coarser(const Settings& fine) {
  const int* const cells = fine.domain.cells.values;
  const int shortest = *std::min_element(cells, cells + fine.domain.dimensions);
  const int halved = (shortest + 1) / 2;
  if (halved < fewest_cells) return {};
  Settings coarse = fine;
  for (int axis = 0; axis < fine.domain.dimensions; ++axis)
    coarse.domain.cells[axis] = static_cast<int>(std::lround(static_cast<double>(cells[axis]) * halved / shortest));

  const Coarsening coarsening(fine.domain, coarse.domain);
  coarsening.of_fluid(coarse);
  coarsening.of_forces(coarse);
  for (Wall& wall : coarse.walls) coarsening.convert(wall);
  for (Inlet& inlet : coarse.openings.inlets) coarsening.convert(inlet);
  for (Outlet& outlet : coarse.openings.outlets) coarsening.convert(outlet);
  for (Particle& particle : coarse.particles) {
    coarsening.convert(particle);
    for (const Sphere& sphere : particle.spheres) {
      if (sphere.radius < least_radius) return {};
    }
  }
  return coarse;
}

void resample(Engine& source, Engine& target) {
  const double ratio = cell_ratio(target.partition().domain(), source.partition().domain());
  std::vector<std::vector<double>> fields;
  read_fields(source, [&](const std::string& /*name*/, std::vector<double>& values) { fields.push_back(values); });
  const GridInterpolation interpolate(source.partition(), fields.front(), target.partition());
  auto field = fields.begin();
  change_fields(target, [&](const std::string& name, std::vector<double>& values) {
    const bool is_viscosity = name.rfind("viscosity/", 0) == 0;
    values =
        interpolate(*field++, is_stress(name) || is_viscosity ? GridInterpolation::convex : GridInterpolation::cubic);
    for (double& value : values) value *= is_viscosity ? ratio : 1;
  });
  target.complete_flow(exertions_of(source, ratio));
}

}  // namespace viscolb::detail
