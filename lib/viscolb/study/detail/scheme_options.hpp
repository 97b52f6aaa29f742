// The options for the scheme, which the built-in flows and case files share.
#pragma once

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

}  // namespace viscolb::detail::study
