// The options for the speed, which every flow shares.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <viscolb/study/detail/scheme_options.hpp>

#include "flows/flows.hpp"
#include "flows/material.hpp"

namespace viscolb::drivers {

/// The lattice speed of a steady creeping flow, which does not depend on it. It sets the time to steady state.
constexpr double fast_speed = 0.05;

Option size_option(const std::string& help, int smallest);
/// How a flow ties its speed, the relaxation time and Wi together: Wi = λ × speed / length.
struct Drive {
  /// The option that sets the speed, and the speed if it was given.
  std::string option;
  std::optional<double> speed;
  double length;
  /// The speed of the paper, or the one with the paper's Reynolds number.
  double paper_speed;
  /// One of these two is the flow's default.
  std::optional<double> default_wi;
  std::optional<double> default_relaxation_time;
  double fastest = fast_speed;
  /// Roughly the largest stress of Oldroyd-B at a Weissenberg number, in η_p × speed / length.
  std::function<double(double wi)> peak_stress = {};
  /// For a flow without that: its highest shear rate, in speed / length.
  double peak_rate = 3;
  /// How many times the shortest relaxation time it can afford for a stiff polymer, since it is slow to fill anyway.
  double max_softening = 1;
};

/// Any two of speed, λ and Wi give the third, and defaults fill in for fewer. Sets λ, and returns the speed.
double resolve_drive(const Arguments& arguments, const Drive& drive, Material& material);

/// Fills in the fluid, the scheme and their parameters. `always_used` names options that matter even without polymer.
Plan start_plan(const Arguments& arguments, const Material& material, const Scales& scales,
                const std::vector<std::string>& always_used = {});

/// Whether a parameter is the one for which a reference value holds.
bool matches(double value, double tabulated);

/// From a table of parameters and values.
std::optional<Reference> look_up(double parameter, const std::vector<std::pair<double, double>>& table,
                                 const std::string& source);

}  // namespace viscolb::drivers
