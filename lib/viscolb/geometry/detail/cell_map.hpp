// The walls, laid onto the grid. This is the host's copy, from which the solvers build their lists.
#pragma once

#include <functional>
#include <memory>
#include <vector>
#include <viscolb/geometry/detail/outside.hpp>
#include <viscolb/geometry/detail/shape_set.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/partition.hpp>

namespace viscolb::detail {

struct WallMotion {
  /// Before any modulation.
  Vec3 velocity{};
  /// Only if the wall's velocity is unsteady.
  std::function<Vec3(double time)> velocity_at = {};
};

/// Where a link from a fluid cell meets a wall.
struct WallHit : WallMotion {
  Owner wall;
  /// Of the link's length. It is exactly ½ where the wall follows the faces of the cells.
  double fraction;
};

/// The point between a fluid cell and its solid neighbour. It is found from the solid one, so that it lies on the
/// wall's own side of a periodic face.
VISCOLB_INLINE Vec3 point_on_link(const Domain& domain, const Cell& cell, const Cell& direction, double fraction) {
  return domain.center(domain.wrap(cell + direction)) - (1 - fraction) * convert<double, 3>(direction);
}

/// Visits the directions of D2Q9 or D3Q19 but for rest, on the host.
template <class Visitor>
void for_each_link_direction(int dimensions, const Visitor& visit) {
  const Cell corner{1, 1, dimensions - 2};
  for_each_cell({-corner, corner + Cell{1, 1, 1}}, [&](const Cell& direction) {
    if (direction != Cell{} && dot(direction, direction) <= 2) visit(direction);
  });
}

class Regions;

/// It covers one subdomain and its halo. All ranks must build theirs together.
class CellMap {
 public:
  CellMap(const Partition& partition, int row_alignment, std::vector<Wall> walls, Openings openings = {},
          Surfaces surfaces = Surfaces::interpolated);

  const Partition& partition() const { return partition_; }
  const Communicator& communicator() const { return partition_.communicator(); }
  const Layout& layout() const { return layout_; }
  const std::vector<Wall>& walls() const { return *walls_; }
  const Outside& outside() const { return outside_; }
  /// By flat index, halo included. A closed face that no wall claims has the owner after the last wall. Beyond the
  /// other faces, a cell has the owner of the one that it continues.
  const std::vector<Owner>& owners() const { return owners_; }
  bool is_fluid(const Cell& cell) const { return owners_[layout_.index(cell)] == fluid; }
  /// In the whole domain.
  Index fluid_cells() const { return fluid_cells_; }

  /// The owned fluid cells that have a solid cell within halo_width along an axis, or a solid diagonal neighbour.
  const std::vector<Cell>& cells_near_walls() const { return cells_near_walls_; }

  /// Whether the link from a fluid cell leads to another, and does not jump a thin wall on its way.
  bool is_open(const Cell& cell, const Cell& direction) const {
    return is_fluid(cell + direction) && wall_in_between(cell, direction) == fluid;
  }
  /// These two are for a link from a fluid cell that is not open.
  WallHit hit(const Cell& cell, const Cell& direction) const;
  double fraction_in_fluid(const Cell& cell, const Cell& direction) const;
  /// Whether the true surface is half-way along it, whatever the scheme makes of it.
  bool follows_cell_face(const Cell& cell, const Cell& direction) const {
    return find_fraction(cell, direction) == 0.5;
  }
  bool interpolates() const { return surfaces_ == Surfaces::interpolated; }
  /// Whether a link, on any rank, meets a wall anywhere but half-way.
  bool has_oblique_links() const { return has_oblique_links_; }
  /// Whether several threads may ask about links at once.
  bool is_thread_safe() const { return shapes_.is_thread_safe(); }
  /// Whether a wall has been given a velocity.
  bool slides(Owner wall) const;
  /// The velocity of a wall at a point of its surface.
  WallMotion motion(Owner wall, const Continuation& at) const;

  /// The fluid cells of the halo that lie beyond an inlet, an outlet or a symmetry plane.
  const std::vector<Cell>& ghosts() const { return ghosts_; }
  Continuation continuation(const Cell& ghost) const { return outside_.continuation(layout_.domain.center(ghost)); }

  /// The fluid cells of a box that touch an inlet.
  std::vector<Cell> cells_at_inlet(int inlet, const Box& within) const;

  /// Found when first asked for, which all ranks must do together.
  const Regions& regions() const;

 private:
  /// A link that does not meet its wall half-way.
  struct Crossing {
    Index link;
    double fraction;
  };

  bool is_inside(const Vec3& point) const;
  Owner owner_at(const Vec3& point) const;
  SegmentTest solid_along(const Vec3& from, const Vec3& to) const;
  double find_fraction(const Cell& cell, const Cell& direction) const;
  Owner wall_in_between(const Cell& cell, const Cell& direction) const;
  Index link_number(const Cell& cell, const Cell& direction) const;
  void find_owners();
  void find_cells_near_walls();
  void find_crossings();
  void require_openings_in_fluid() const;

  Partition partition_;
  Layout layout_;
  std::shared_ptr<const std::vector<Wall>> walls_;
  ShapeSet shapes_;
  Outside outside_;
  Surfaces surfaces_;
  std::vector<Owner> owners_;
  std::vector<Cell> cells_near_walls_;
  std::vector<Cell> ghosts_;
  /// Of the owned cells, in rising order.
  std::vector<Crossing> crossings_;
  Index fluid_cells_ = 0;
  bool has_oblique_links_ = false;
  mutable std::shared_ptr<const Regions> regions_;
};

}  // namespace viscolb::detail
