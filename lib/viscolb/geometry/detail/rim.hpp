// The part of an opening's true area that its links leave out.
//
// A cell's links carry the flux of its whole face, but a sixth of that passes along each diagonal, and a wall takes
// those of the cells that touch it. A wall that cuts through the cells also adds or takes a sliver.
#pragma once

#include <vector>
#include <viscolb/geometry/detail/cell_map.hpp>

namespace viscolb::detail {

struct RimPiece {
  /// Negative where the wall takes more than the links leave out.
  double area;
  /// On the open part of the face, beside the piece.
  Vec3 point;
  WallHit wall;
};

/// Of a fluid cell that touches an open face.
std::vector<RimPiece> rim_of(const CellMap& map, const Cell& cell, Face face);

struct RimArea {
  Cell cell;
  /// Counts the inlets and then the outlets.
  int opening;
  /// Times the area.
  Vec3 inwards;
  Cell normal;
  Vec3 point;
  WallHit hit;
};

/// All the pieces of the owned cells: those at inlets first, and each cell's together.
std::vector<RimArea> rim_areas(const CellMap& map);

/// What moves along an axis between sliding walls and the faces of their cells, and so in no cell: for each owned face,
/// a volume times a speed.
std::vector<Signal> sliding_slivers(const CellMap& map, int axis);

}  // namespace viscolb::detail
