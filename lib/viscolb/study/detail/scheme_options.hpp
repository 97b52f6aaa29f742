// The options for the scheme, which the built-in flows and case files share.
#pragma once

#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

/// 1/√3 cells a step.
constexpr double sound_speed = 0.5773502691896258;

std::vector<Option> scheme_options();
Scheme read_scheme(const Arguments& arguments, Record& parameters);

inline const char* inertia_text(const Fluid& material) {
  return material.inertia ? "with inertia" : "creeping: the convective term is dropped";
}

/// For the flows with curved walls or particles.
Option surface_option();
void read_surfaces(const Arguments& arguments, Plan& plan);

/// In the user's units. The paper's scheme adds none.
std::optional<double> given_added_viscosity(const Arguments& arguments, const Fluid& material);
/// Chooses the scheme's added viscosity, and records it.
void add_viscosity(const ExpectedFlow& flow, Plan& plan);

}  // namespace viscolb::detail::study
