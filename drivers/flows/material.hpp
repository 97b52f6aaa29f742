// The fluid as the options describe it: a total viscosity, and the polymer's share of it in one or more modes.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <viscolb/polymer/detail/model_table.hpp>
#include <viscolb/simulation/detail/added_viscosity.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/study/detail/arguments.hpp>
#include <viscolb/study/detail/record.hpp>

#include "cli/names.hpp"

namespace viscolb::drivers {

struct FluidDefaults {
  double viscosity;
  double polymer_fraction;
};

struct Material {
  struct Mode {
    /// Of the total viscosity.
    double fraction;
    /// Its relaxation time over the longest.
    double time_ratio;
    std::vector<double> parameters;
    double slip_parameter;
    double stress_diffusion;
  };

  double viscosity = 0;
  /// The flow's own, for which its speeds were chosen.
  double default_viscosity = 0;
  /// Of all modes together.
  double polymer_fraction = 0;
  /// The longest.
  double relaxation_time = 0;
  bool inertia = false;
  const detail::ModelKind* model = nullptr;
  std::vector<Mode> modes;
  /// The highest that the flow is likely to have. If it is 0, it follows from the flow's scales.
  double peak_shear_rate = 0;
  /// Whether the flow follows elastic waves.
  bool is_transient = false;
  Record model_parameters;

  /// A polymer that relaxes at once is a Newtonian fluid of the total viscosity.
  bool is_elastic() const { return polymer_fraction > 0 && relaxation_time > 0; }
  /// Newtonian, or one Oldroyd-B mode. Most reference values hold for no other.
  bool is_simple() const;
  double polymer_viscosity() const { return is_elastic() ? viscosity * polymer_fraction : 0; }
  double solvent_viscosity() const { return viscosity - polymer_viscosity(); }
  double damping_viscosity() const { return detail::planned_lattice_viscosity(fluid()); }

  Fluid fluid() const;
  Record parameters() const;
};

/// A flow's options for the fluid. The two texts complete the help of --relaxation-time and --wi.
std::vector<Option> fluid_options(const FluidDefaults& defaults, const std::string& relaxation_time_help,
                                  const std::string& wi_help, std::vector<Option> own_options);

/// All but the longest relaxation time, which depends on how the flow is driven.
Material read_material(const Arguments& arguments, const FluidDefaults& defaults);

/// If --relaxation-time was given.
std::optional<double> longest_relaxation_time(const Arguments& arguments);

}  // namespace viscolb::drivers
