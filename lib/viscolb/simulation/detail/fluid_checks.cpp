#include <viscolb/core/detail/require.hpp>
#include <viscolb/polymer/detail/constitutive.hpp>
#include <viscolb/polymer/detail/coupling_limits.hpp>
#include <viscolb/simulation/detail/fluid_checks.hpp>

namespace viscolb::detail {
namespace {

void require_within(double value, const Interval& range, const char* name) {
  require(range.contains(value), "{} must be {}, not {}", name, range.describe(false), value);
}

}  // namespace

void validate_mode(const PolymerMode& mode) {
  require_positive(mode.viscosity, "the viscosity of a polymer mode");
  require_positive(mode.relaxation_time, "the relaxation time of a polymer mode");
  require_within(mode.slip_parameter, slip_range(), "the slip_parameter of a polymer mode");
  require_within(mode.stress_diffusion, Interval::from(0), "the stress_diffusion of a polymer mode");
  if (mode.slip_parameter == 0) return;
  const Tensor3 collapsed{{-1 / (1 - mode.slip_parameter), 0, 0, 0, 0, 0}};
  require(!(mode.model.law().relaxation(collapsed, {})(0, 0) > 0),
          "at a slip_parameter of {} model '{}' does not keep its conformation positive, and is ill-posed. For "
          "giesekus it must be at most 1 − mobility",
          mode.slip_parameter, mode.model.name());
}

void validate_solvent(const Fluid& material) {
  if (material.modes.empty() && !material.thinning)
    return require_positive(material.solvent_viscosity, "fluid.solvent_viscosity");
  require_within(material.solvent_viscosity, Interval::from(0), "fluid.solvent_viscosity");
  if (!material.thinning) return;
  const Thinning& law = *material.thinning;
  require(law.zero_shear_viscosity > material.solvent_viscosity,
          "the zero_shear_viscosity of fluid.thinning must be above fluid.solvent_viscosity, which is the viscosity at "
          "infinite shear");
  require_within(law.index, index_range(law.law), "the index of fluid.thinning");
  if (law.law == Thinning::Law::carreau_yasuda) {
    require_positive(law.time_constant, "the time_constant of fluid.thinning");
    require_within(law.transition, transition_range(), "the transition of fluid.thinning");
    return;
  }
  require_within(law.yield_stress, Interval::from(0), "the yield_stress of fluid.thinning");
  require_within(law.consistency, Interval::from(0), "the consistency of fluid.thinning");
  require(material.solvent_viscosity > 0 || (law.consistency > 0 && (law.index <= 1 || law.yield_stress > 0)),
          "this law of fluid.thinning needs a fluid.solvent_viscosity above 0, or its viscosity would vanish");
}

void validate_fluid(const Fluid& material, const Scheme& scheme) {
  validate_solvent(material);
  if (material.thinning)
    require_positive(material.thinning->zero_shear_viscosity, "the zero_shear_viscosity of fluid.thinning");
  for (const PolymerMode& mode : material.modes) {
    validate_mode(mode);
    const double most = max_diffusion_number / scheme.stress_interval.value_or(2);
    require(mode.stress_diffusion <= most,
            "a stress_diffusion of {:.3g} cells² a step is unstable at this stress interval, which bears {:.3g}",
            mode.stress_diffusion, most);
  }
  if (const auto& added = scheme.added_viscosity) {
    require_within(added->viscosity, Interval::from(0), "scheme.added_viscosity");
    require_within(added->fading_time, Interval::from(0), "the fading_time of scheme.added_viscosity");
    require(added->viscosity == 0 || !material.modes.empty(), "scheme.added_viscosity needs a polymer");
    require(added->viscosity > 0 || material.solvent_viscosity > 0 || material.thinning,
            "a fluid without solvent needs an added viscosity above 0");
  }
}

}  // namespace viscolb::detail
