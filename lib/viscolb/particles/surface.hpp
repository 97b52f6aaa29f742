// The particles' surfaces as the two solvers see them: links for the solvent, and a wall layer for the polymer.
#pragma once

#include <cstdint>
#include <viscolb/geometry/wall_layer.hpp>
#include <viscolb/grid/lists.hpp>
#include <viscolb/lb/stencil.hpp>
#include <viscolb/particles/sharing.hpp>
#include <viscolb/particles/shell.hpp>

namespace viscolb::detail {

/// A link from a fluid cell into a ball. It interpolates as those into walls do: see lb/wall_links.hpp.
struct ParticleLink {
  Index cell;
  /// The fluid cell, from the ball's anchor.
  Vector<std::int16_t, 3> offset;
  std::int16_t direction;
  /// κ. At 0 this is plain bounce-back.
  double interpolation;
  /// c·u of the slip alone.
  double slip;

  VISCOLB_INLINE double coupling(double weight) const { return 6 * weight * (1 + interpolation); }

  /// c with its torque. Any point of the link has the same, so the fluid cell stands in for the surface.
  VISCOLB_INLINE Vec6 line_of_action(const Ball& ball, const Vec3& c) const {
    return acting_at(ball.lever + ball.placement.to_cell(convert<int, 3>(offset)), c);
  }
};

/// The velocity set for loops that cannot be unrolled.
struct LinkTable {
  int size;
  Vector<Vec3, Stencil<3>::size> velocity;
  Vector<double, Stencil<3>::size> weight;
  Vector<Index, Stencil<3>::size> shift;

  explicit LinkTable(const Layout& layout);
};

class Surface {
 public:
  /// `walls` is the layer of the static walls. Without `with_layer` there are only links.
  Surface(const Shells& shells, Surfaces kind, WallLayer walls, bool with_layer);

  /// Follows the cell map, and sets the friction of the owned bodies.
  void rebuild(const Owner* owners, Index body_count, const Sharing& sharing);

  /// Fills in the layer's faces and curvatures, with the present velocities of the bodies.
  void update_face_velocities(const Owner* owners);

  const ParticleLink* links() const { return links_.data(); }
  Index link_count() const { return link_count_; }
  const LinkTable& table() const { return table_; }
  /// Each ball's links, in parts.
  Parts link_parts() const { return {{link_offsets_.data(), shells_.rows_per_ball()}, parts_per_ball_}; }
  Index part_count() const { return shells_.ball_count * parts_per_ball_; }

  /// A cell near two balls is in it twice, with the same content.
  const WallLayer& layer() const { return layer_; }
  Parts layer_parts() const { return {{cell_offsets_.data(), shells_.rows_per_ball()}, parts_per_ball_}; }

  Index bytes() const;

  struct LinkSums {
    Mat6 friction;
    Vec6 mass_source;
    double weight;

    VISCOLB_INLINE LinkSums& operator+=(const LinkSums& other) {
      friction += other.friction;
      mass_source += other.mass_source;
      weight += other.weight;
      return *this;
    }
  };

 private:
  Shells shells_;
  LinkTable table_;
  Surfaces kind_;
  WallLayer walls_;
  bool with_layer_;
  Index parts_per_ball_;

  Array<Index> link_offsets_;
  Array<Index> cell_offsets_;
  Array<Index> face_offsets_;
  Array<ParticleLink> links_;
  Index link_count_ = 0;
  Array<LinkSums> link_sums_;
  WallLayer layer_;
};

/// From a ball's centre to that of a cell near it.
VISCOLB_INLINE Vec3 from_ball_to(const Ball& ball, const Cell& cell, const Domain& domain) {
  Cell offset = cell - ball.placement.anchor;
  for (int axis = 0; axis < 3; ++axis) {
    if (domain.periodic[axis] && 2 * offset[axis] > domain.cells[axis]) offset[axis] -= domain.cells[axis];
    if (domain.periodic[axis] && 2 * offset[axis] < -domain.cells[axis]) offset[axis] += domain.cells[axis];
  }
  return ball.placement.to_cell(offset);
}

}  // namespace viscolb::detail
