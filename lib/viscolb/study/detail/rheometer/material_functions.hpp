// What a rheometer would measure of a fluid.
#pragma once

#include <viscolb/simulation/settings.hpp>
#include <viscolb/study.hpp>
#include <viscolb/study/detail/units.hpp>

namespace viscolb::detail::study {

/// The fluid of a case, and the units in which its numbers are.
struct CaseFluid {
  Fluid fluid;
  Units units;
  std::string title;
  std::string description;
  /// The case's speed over its length. It is 0 if it has no domain, or nothing drives its flow.
  double shear_rate = 0;
};

/// All but the report.
MaterialFunctions measure_material(const CaseFluid& sample);

/// For the screen.
std::string material_report(const CaseFluid& sample, const MaterialFunctions& functions);

}  // namespace viscolb::detail::study
