// An inlet's profile, in the form in which the solvers use it.
#pragma once

#include <functional>
#include <viscolb/geometry/detail/cell_map.hpp>

namespace viscolb::detail {

/// Row j is the derivative of the velocity along axis j.
using Shear = Vector<Vec3, 3>;

/// Whether a component of the velocity runs along a direction in which a developed flow does not change. Only its shear
/// builds up a stress that stays where it is.
inline bool is_streamwise(int component, Face face, const Domain& domain) {
  return component == axis_of(face) || domain.periodic[component];
}

struct Inflow {
  /// At the centres of the inlet's cell faces, and half-way between two of them.
  UnsteadyField velocity;
  /// That of the streamwise components, in a cell that touches the inlet.
  std::function<Shear(const Cell&, double time)> shear;
  /// The factor that kernels put on both.
  Signal modulation;
  bool is_unsteady = false;

  /// A developed profile is a sum of these. The links of each are made to carry its flow rate exactly.
  struct Part {
    VectorField velocity;
    double flow_rate;
    Signal factor;
    /// The one that drags it along, if any.
    Owner wall;
  };

  std::vector<Part> parts = {};
};

/// The viscosity of the fluid in steady shear, as a function of the rate.
using FlowCurve = std::function<double(double shear_rate)>;

/// The inlet's given profile, or else the fully developed one. All ranks must call it together.
Inflow make_inflow(const CellMap& map, int inlet, const FlowCurve& viscosity);

}  // namespace viscolb::detail
