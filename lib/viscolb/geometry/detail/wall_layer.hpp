// The fluid cells whose finite-volume stencils reach a solid, with all that they need to know about it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <viscolb/geometry/detail/unsteady_values.hpp>
#include <viscolb/geometry/detail/wall_patches.hpp>
#include <viscolb/grid/detail/lists.hpp>

namespace viscolb::detail {

/// The solid beyond one face of a fluid cell.
struct WallFace {
  /// From the cell's centre to the surface, along the axis.
  double distance;
  Vec3 velocity;
  /// The speed along the axis at which the solid sweeps over cells, if it hands their stress over.
  double drift = 0;
};

/// How the polymer's equations are closed in a cell whose stencil reaches a solid.
enum class Closure : std::int8_t {
  /// By fluxes and differences along the axes, where the surface follows the faces of the cells.
  stepped,
  /// Along the axes too, but not in conservative form: at planes between the rows of cells, at edges, on rough walls
  /// and in
  /// narrow gaps.
  oblique,
  /// By the least-squares fit of least_squares.hpp.
  fitted
};

/// What one link, face or cell exerts on a wall, and a point on its line of action.
struct WallPush {
  Owner wall;
  Vec3 force;
  Vec3 point;
  Vec3 couple{};
};

struct LayerCell {
  Index cell;
  /// The same cell. Recovering this from the index would take longer than most uses of it.
  Cell position;
  /// reach[axis][side] counts the fluid cells that follow in that direction, up to halo_width.
  Vector<Vector<std::int8_t, 2>, 3> reach;
  Closure closure;
  /// Its place among the walls' patches, if it has one. In the particles' layer, the ball whose fit it is left to.
  int patch;
  /// Each reach of 0 has a WallFace. A cell's faces are consecutive, by axis and then by side.
  Index first_face;

  VISCOLB_INLINE Index face_index(int axis, int side) const {
    Index index = first_face;
    VISCOLB_UNROLL
    for (int earlier = 0; earlier < 6; ++earlier) {
      index += earlier < 2 * axis + side && reach[earlier / 2][earlier % 2] == 0 ? 1 : 0;
    }
    return index;
  }

  /// Reads the reach of a fluid cell off the cell map.
  VISCOLB_INLINE static LayerCell at(const Cell& position, const Layout& layout, const Owner* owners) {
    static_assert(halo_width == 2);
    LayerCell result{layout.index(position), position, {}, Closure::stepped, WallPatches::none, 0};
    VISCOLB_UNROLL
    for (int face = 0; face < 6; ++face) {
      const Index step = face < 2 * layout.domain.dimensions ? (face % 2 * 2 - 1) * layout.stride[face / 2] : 0;
      const int first_open = owners[result.cell + step] == fluid ? 1 : 0;
      const int second_open = owners[result.cell + 2 * step] == fluid ? 1 : 0;
      result.reach[face / 2][face % 2] = static_cast<std::int8_t>(first_open * (1 + second_open));
    }
    return result;
  }

  VISCOLB_INLINE int face_count() const { return static_cast<int>(face_index(3, 0) - first_face); }

  VISCOLB_INLINE bool sees_solid() const {
    for (int face = 0; face < 6; ++face) {
      if (reach[face / 2][face % 2] < halo_width) return true;
    }
    return false;
  }
};

/// What a kernel holds of a layer.
struct WallLayerRef {
  const LayerCell* cells;
  const WallFace* faces;
  const Patch* patches;
  Index count;
  Vector<Vector<bool, 2>, 3> has_face;

  /// The first of the layer's cells whose index is not below this one, in a layer that is sorted by cell.
  VISCOLB_INLINE Index first_from(Index cell) const {
    return first_not(count, [&](Index item) { return cells[item].cell < cell; });
  }

  /// These two look up a cell and a face that exist.
  VISCOLB_INLINE const LayerCell& at(Index cell) const { return cells[first_from(cell)]; }
  VISCOLB_INLINE const WallFace& face(Index cell, int axis, int side) const {
    return faces[at(cell).face_index(axis, side)];
  }
};

/// The patch of the nearest wall that a cell sees along the axes, from the cell's centre, and the place of its sample.
/// There is none if any of those walls is not smooth.
std::optional<std::pair<Patch, int>> nearest_patch(const LayerCell& cell, const Layout& layout,
                                                   const WallPatches& patches);

struct ModulatedFace {
  Index face;
  Owner wall;
  Vec3 velocity;
};

struct WallLayer {
  /// There may be room for more than `count`.
  Array<LayerCell> cells;
  Array<WallFace> faces;
  Array<Patch> patches;
  /// After those of the cells, `faces` has the velocity of the foot of each patch.
  Index first_foot = 0;
  Index count = 0;
  /// Whether any cell has a wall on this side of this axis. Known for the static walls only.
  Vector<Vector<bool, 2>, 3> has_face{};

  /// The faces of walls whose speed changes with time.
  Array<ModulatedFace> modulated_faces = {};

  /// Shared, as the faces are, among the copies of a layer.
  using UnsteadyFaces = UnsteadyValues<WallFace, Vec3, &WallFace::velocity>;
  std::shared_ptr<UnsteadyFaces> unsteady_faces = std::make_shared<UnsteadyFaces>();

  /// Sets the velocities of those faces. `amplitudes` is on the device, by owner.
  void modulate(const double* amplitudes) const;

  WallLayerRef ref() const { return {cells.data(), faces.data(), patches.data(), count, has_face}; }

  /// In order of rising cell index. Without `fits`, no cell is left to the fit.
  static WallLayer of(const CellMap& map, const WallPatches& patches = {}, bool fits = false);

  Index bytes() const { return bytes_of(cells) + bytes_of(faces) + bytes_of(patches) + bytes_of(modulated_faces); }
};

}  // namespace viscolb::detail
