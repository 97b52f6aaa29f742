// The options that describe the fluid and the scheme, which every flow shares.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flow.hpp"

namespace viscolb::drivers {

/// 1/√3 cells a step.
constexpr double sound_speed = 0.5773502691896258;

/// The lattice speed of a steady creeping flow, which does not depend on it. It sets the time to steady state.
constexpr double fast_speed = 0.05;

struct FluidDefaults {
  double viscosity;
  double polymer_fraction;
};

struct Material {
  double viscosity = 0;
  double polymer_fraction = 0;
  double relaxation_time = 0;
  bool inertia = false;

  /// A polymer that relaxes at once is a Newtonian fluid of the total viscosity.
  bool is_elastic() const { return polymer_fraction > 0 && relaxation_time > 0; }
  double polymer_viscosity() const { return is_elastic() ? viscosity * polymer_fraction : 0; }
  double solvent_viscosity() const { return viscosity - polymer_viscosity(); }
};

/// A flow's options for the fluid. The two texts complete the help of --relaxation-time and --wi.
std::vector<Option> fluid_options(const FluidDefaults& defaults, const std::string& relaxation_time_help,
                                  const std::string& wi_help, std::vector<Option> own_options);
Option size_option(const std::string& help, int smallest);
std::vector<Option> scheme_options();

/// All but the relaxation time, which depends on how the flow is driven.
Material read_material(const Arguments& arguments, const FluidDefaults& defaults);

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
};

/// Any two of speed, λ and Wi give the third, and defaults fill in for fewer. Sets λ, and returns the speed.
double resolve_drive(const Arguments& arguments, const Drive& drive, Material& material);

/// Fills in the fluid, the scheme and their parameters. `always_used` names options that matter even without polymer.
Plan start_plan(const Arguments& arguments, const Material& material, const Scales& scales,
                const std::vector<std::string>& always_used = {});

/// Whether a parameter is the one for which a reference value holds.
bool matches(double value, double tabulated);

}  // namespace viscolb::drivers
