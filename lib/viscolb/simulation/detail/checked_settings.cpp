#include <string>
#include <viscolb/core/detail/eigenvalues.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/simulation/detail/checked_settings.hpp>

namespace viscolb::detail {
namespace {

void add_checks(Signal& signal, const std::string& name) {
  if (!signal) return;
  signal = [name, unchecked = signal](double time) {
    const double value = unchecked(time);
    require(std::isfinite(value), "{} is not finite at step {}", name, time);
    return value;
  };
}

/// A steady field, or one that takes the time too.
template <class... Time>
void add_checks(std::function<Vec3(const Vec3&, Time...)>& field, const std::string& name, int dimensions) {
  if (!field) return;
  field = [name, dimensions, unchecked = field](const Vec3& p, Time... time) {
    const Vec3 value = unchecked(p, time...);
    require(is_finite(value), "{} is not finite at ({}, {}, {})", name, p[0], p[1], p[2]);
    require(dimensions == 3 || value[2] == 0, "{} points along z in a planar flow", name);
    return value;
  };
}

void add_checks(TensorField& field, const std::string& name, const PolymerMode& mode, const Settings& settings) {
  if (!field) return;
  const bool planar = settings.domain.dimensions == 2;
  const bool needs_root = settings.scheme.formulation == Formulation::square_root;
  field = [name, planar, needs_root, unchecked = field, mode](const Vec3& p) {
    const Model& model = mode.model;
    const Tensor3 value = unchecked(p);
    require(is_finite(value.components), "{} is not finite at ({}, {}, {})", name, p[0], p[1], p[2]);
    require(!planar || (value(0, 2) == 0 && value(1, 2) == 0 && (value(2, 2) == 0 || model.law().needs_out_of_plane())),
            "{} has a z component that a planar flow of {} does not have", name, model.name());
    require(!needs_root || definiteness(conformation_of(mode, (mode.relaxation_time / mode.viscosity) * value)) > 0,
            "{} at ({}, {}, {}) belongs to no positive definite conformation: an eigenvalue is below about −η_p/λ",
            name, p[0], p[1], p[2]);
    return value;
  };
}

}  // namespace

Settings with_checked_functions(Settings settings) {
  const int dimensions = settings.domain.dimensions;
  std::vector<PolymerMode>& modes = settings.fluid.modes;
  add_checks(settings.force_field, "force_field", dimensions);
  add_checks(settings.unsteady_force, "unsteady_force", dimensions);
  add_checks(settings.force_modulation, "force_modulation");
  add_checks(settings.initial_velocity, "initial_velocity", dimensions);
  if (settings.held_flow_rate) add_checks(settings.held_flow_rate->modulation, "the modulation of the flow rate");
  for (PolymerMode& mode : modes) add_checks(mode.initial_stress, "initial_stress", mode, settings);
  const auto modulation_of = [](const auto& part) { return fmt::format("the modulation of '{}'", part.name); };
  for (Wall& wall : settings.walls) add_checks(wall.modulation, modulation_of(wall));
  for (Outlet& outlet : settings.openings.outlets) add_checks(outlet.modulation, modulation_of(outlet));
  for (Inlet& inlet : settings.openings.inlets) {
    add_checks(inlet.modulation, modulation_of(inlet));
    add_checks(inlet.velocity, fmt::format("the velocity of inlet '{}'", inlet.name), dimensions);
    add_checks(inlet.unsteady_velocity, fmt::format("the velocity of inlet '{}'", inlet.name), dimensions);
    for (std::size_t m = 0; m < inlet.stress.size(); ++m) {
      add_checks(inlet.stress[m], fmt::format("the stress of inlet '{}'", inlet.name), modes[m], settings);
    }
  }
  return settings;
}

}  // namespace viscolb::detail
