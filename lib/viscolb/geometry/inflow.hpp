// An inlet's profile, in the form in which the solvers use it.
#pragma once

#include <functional>
#include <optional>
#include <viscolb/geometry/cell_map.hpp>

namespace viscolb::detail {

struct Inflow {
  /// At the centres of the inlet's cell faces, and half-way between two of them.
  UnsteadyField velocity;
  /// The gradient along the face of the velocity across it, in a cell that touches the inlet.
  std::function<Vec3(const Cell&, double time)> shear;
  /// If given, the links are scaled to carry exactly this.
  std::optional<double> flow_rate;
  bool is_unsteady = false;
};

/// The viscosity of the fluid in steady shear, as a function of the rate.
using FlowCurve = std::function<double(double shear_rate)>;

/// The inlet's given profile, or else the fully developed one. That solves ∇·(η ∇u) = constant over the cross-section,
/// which each rank does for all of it.
Inflow make_inflow(const CellMap& map, int inlet, const FlowCurve& viscosity);

}  // namespace viscolb::detail
