// The fitted surface of the walls. Each patch has a marker at its foot, and the fits are made once.
#pragma once

#include <viscolb/geometry/detail/wall_layer.hpp>
#include <viscolb/grid/detail/field_shift.hpp>
#include <viscolb/polymer/detail/fitted_surface.hpp>

namespace viscolb::detail {

/// A marker beyond an inlet, an outlet or a symmetry plane.
struct GhostMarker {
  Index marker;
  Index source;
  Cell parity;
};

template <class Real, int D>
class FittedWalls final : public FittedSurface<Real, D> {
 public:
  using Grid = typename FittedSurface<Real, D>::Grid;

  FittedWalls(const CellMap& map, const WallPatches& patches, const WallLayer& walls, const Grid& grid,
              bool among_particles);

  /// Takes the walls' present velocities.
  void follow_walls() const;
  /// What the fluid loses in the cells that touch the surface.
  std::vector<WallPush> pushes() const;

  /// Moves the markers' stress with the cells, by way of two components of a free field.
  void shift(const FieldShift& shift, int by, const FieldRef<Real>& scratch) const;
  Index bytes() const override;

 private:
  void share(const FieldRef<Real>& tensors) const override;
  void smooth(const MarkerSmoothing<Real, D>& mode) const override;
  StoredMarkers stored_markers() const override { return stored_; }
  void connect_copies(const CellMap& map, const WallPatches& patches);
  void make_fits(const CellMap& map, const WallPatches& patches);

  Domain domain_;
  WallLayer walls_;
  bool slides_ = false;
  Array<int> marker_of_cell_;
  Halo images_;
  Array<GhostMarker> ghosts_;
  StoredMarkers stored_{"wall_markers", {}, {}};
};

}  // namespace viscolb::detail
