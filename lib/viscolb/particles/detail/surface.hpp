// The particles' surfaces as the two solvers see them: links for the solvent, and a wall layer for the polymer.
#pragma once

#include <cstdint>
#include <viscolb/geometry/detail/wall_layer.hpp>
#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/lb/detail/link_closure.hpp>
#include <viscolb/particles/detail/migration/sharing.hpp>
#include <viscolb/particles/detail/shell.hpp>

namespace viscolb::detail {

/// A link from a fluid cell into a ball. What it returns is up to its LinkClosure.
struct ParticleLink {
  Index cell;
  /// The fluid cell, from the ball's anchor.
  Vector<std::int16_t, 3> offset;
  std::int8_t direction;
  /// The cell is cut off from the rest of the fluid in a narrow gap. The true film there is open, so its pressure must
  /// not build up: the link returns the ambient density.
  bool is_vented;
  /// c·u of the slip, less that of the cell's own frame in a sheared domain.
  double slip;
  /// 6 w times the closure's gain.
  double coupling;

  /// c with its torque. Any point of the link has the same, so the fluid cell stands in for the surface.
  VISCOLB_INLINE Vec6 line_of_action(const Ball& ball, const Vec3& c) const {
    return acting_at(ball.lever + ball.placement.to_cell(convert<int, 3>(offset)), c);
  }
};

/// A link into a ball from another solid. No fluid presses on the two there, and the level of the pressure would push
/// them together. So it exchanges what it would in a fluid at their ambient density.
struct SealedLink {
  Owner other;
  int direction;
  /// The other solid's cell: from the ball's centre, and in the domain.
  Vec3 from_center;
  Vec3 point;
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
  /// How the polymer meets the particles.
  enum class Layer { none, handed_over, fitted };

  /// `walls` is the layer of the static walls.
  Surface(const Shells& shells, Surfaces kind, WallLayer walls, Layer layer);

  /// These two follow the cell map, and the sizes must be fetched between them. The second also sets the friction of
  /// the owned bodies.
  void count(const Owner* owners, ListSizes& sizes);
  void list(const Owner* owners, Index body_count, const Sharing& sharing);

  /// Fills in the layer's faces, with the present velocities of the bodies.
  void update_face_velocities(const Owner* owners);

  const ParticleLink* links() const { return links_.data(); }
  LinkClosure* closures() const { return closures_.data(); }
  Index link_count() const { return link_count_; }
  const SealedLink* sealed_links() const { return sealed_.data(); }
  Index sealed_count() const { return sealed_count_; }
  Parts sealed_parts() const { return {{sealed_offsets_.data(), shells_.rows_per_ball()}, parts_per_ball_}; }
  const LinkTable& table() const { return table_; }
  /// Each ball's links, in parts.
  Parts link_parts() const { return {{link_offsets_.data(), shells_.rows_per_ball()}, parts_per_ball_}; }
  Index parts_per_ball() const { return parts_per_ball_; }
  Index part_count() const { return shells_.ball_count * parts_per_ball_; }

  /// A cell near two balls is in it twice, with the same content.
  const WallLayer& layer() const { return layer_; }
  /// By row of the shells.
  const Index* cell_offsets() const { return cell_offsets_.data(); }
  /// Likewise, of the cells that are left to the fit of the row's ball.
  const Index* fitted_offsets() const { return fitted_offsets_.data(); }
  Index fitted_count() const { return fitted_count_; }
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
  auto row_scan(const Owner* owners) const;

  Shells shells_;
  LinkTable table_;
  Surfaces kind_;
  WallLayer walls_;
  Layer layer_kind_;
  Index parts_per_ball_;

  Array<Index> link_offsets_;
  Array<Index> sealed_offsets_;
  Array<Index> cell_offsets_;
  Array<Index> face_offsets_;
  Array<Index> fitted_offsets_;
  Array<ParticleLink> links_;
  Array<LinkClosure> closures_;
  Index link_count_ = 0;
  Array<SealedLink> sealed_;
  Index sealed_count_ = 0;
  Index face_count_ = 0;
  Index fitted_count_ = 0;
  Array<LinkSums> link_sums_;
  WallLayer layer_;
};

}  // namespace viscolb::detail
