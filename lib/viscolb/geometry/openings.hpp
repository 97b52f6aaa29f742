// The parts of the domain's faces that are not walls.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <viscolb/core/signal.hpp>
#include <viscolb/core/tensor.hpp>
#include <viscolb/geometry/shape.hpp>
#include <viscolb/grid/domain.hpp>

namespace viscolb {

/// Sets the velocity on a face. Give one of `flow_rate`, `velocity` and `unsteady_velocity`.
struct Inlet {
  std::string name;
  Face face = Face::x_min;
  /// The volume that enters in a step, with the fully developed profile of this fluid in this cross-section.
  std::optional<double> flow_rate = {};
  VectorField velocity = {};
  /// The stress that enters, for each mode. If empty, it is what the inlet's own shear builds up.
  std::vector<TensorField> stress = {};
  /// Multiplies the velocity.
  Signal modulation = {};
  /// The part of the face that is open; all that no wall covers if empty.
  std::optional<Shape> region = {};
  UnsteadyField unsteady_velocity = {};
};

/// Sets the pressure on a face, across which velocity and stress do not change. Fluid may enter as well as leave.
struct Outlet {
  std::string name;
  Face face = Face::x_max;
  double pressure = 0;
  /// Multiplies the pressure.
  Signal modulation = {};
  std::optional<Shape> region = {};
};

struct Openings {
  std::vector<Inlet> inlets = {};
  std::vector<Outlet> outlets = {};
  /// Faces beyond which the flow is the mirror image of itself.
  std::vector<Face> symmetry_planes = {};

  bool empty() const { return inlets.empty() && outlets.empty() && symmetry_planes.empty(); }
};

}  // namespace viscolb
