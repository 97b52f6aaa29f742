// What a checkpoint records of the settings: enough to refuse a run that it does not fit, and to seed another fluid.
#pragma once

#include <viscolb/simulation/detail/checkpoint/checkpoint.hpp>
#include <viscolb/simulation/settings.hpp>

namespace viscolb::detail {

struct StoredSettings {
  explicit StoredSettings(const Settings& settings);

  /// Those of a checkpoint.
  static StoredSettings read(Archive& archive);
  void transfer(Archive& archive);

  /// Throw InputError unless the state of the stored run can be that of this one, or can seed it.
  void require_same_state(const StoredSettings& stored) const;
  void require_same_particles(const StoredSettings& stored) const;

  double viscosity = 0;
  /// The stress per unit of the conformation, by mode.
  std::vector<double> moduli;
  /// Of all spheres. An ellipsoid's is followed by its proportions.
  std::vector<double> radii;
  /// A feed counts as one.
  Index particles = 0;
  /// 0 if it is automatic.
  int stress_interval = 0;
  bool averages_velocity = false;
  bool holds_flow_rate = false;
  bool interpolates = false;
  bool has_zz = false;
  double shear_rate = 0;
  bool frozen = false;
};

/// Throws InputError unless two cell maps have the same walls in the owned cells.
void require_same_walls(const Layout& layout, const std::vector<Owner>& own, const std::vector<Owner>& stored);

}  // namespace viscolb::detail
