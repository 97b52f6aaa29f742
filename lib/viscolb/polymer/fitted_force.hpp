// The polymer's force in the cells that touch an oblique wall.
//
// At high Wi a wall carries a thin layer of tension along it. Its true force is small, but tractions on a staircase
// of faces leave a remainder as large as the shear stress, which stirs the layer and can make it unstable. So these
// cells take the divergence from a fitted gradient. What that changes of the fluid's momentum is booked to the wall.
#pragma once

#include <vector>
#include <viscolb/geometry/surface_fit.hpp>
#include <viscolb/polymer/neighborhood.hpp>

namespace viscolb::detail {

struct FittedCell {
  LayerCell layer;
  Owner wall;
  Index first_term;
  Index end_term;
};

template <class Real, int D>
class FittedForce {
 public:
  /// Has no cells unless the walls are oblique, and the treatment is of second order.
  FittedForce(const CellMap& map, const Mesh& mesh, bool with_particles);

  /// Corrects a force that was found from the faces.
  void correct(const FieldRef<Real>& stress, const FieldRef<Real>& force) const;

  /// The opposite of those corrections.
  std::vector<WallPush> wall_pushes(const FieldRef<Real>& stress) const;

  Index bytes() const { return bytes_of(cells_) + bytes_of(terms_); }

 private:
  Layout layout_;
  /// Null if no particle can cover a neighbour.
  const Owner* owners_;
  Array<FittedCell> cells_;
  Array<GradientTerm> terms_;
};

}  // namespace viscolb::detail
