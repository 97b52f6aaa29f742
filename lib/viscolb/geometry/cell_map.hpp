// The walls, laid onto the grid. This is the host's copy, from which the solvers build their lists.
#pragma once

#include <vector>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/layout.hpp>
#include <viscolb/grid/loops.hpp>

namespace viscolb::detail {

class CellMap {
 public:
  CellMap(const Layout& layout, std::vector<Wall> walls);

  const Layout& layout() const { return layout_; }
  /// By flat index, halo included. A closed face that no wall claims has the owner after the last wall.
  const std::vector<Owner>& owners() const { return owners_; }
  bool is_fluid(const Cell& cell) const { return owners_[layout_.index(cell)] == fluid; }
  Index fluid_cells() const { return fluid_cells_; }

  /// The owned fluid cells that have a solid cell within halo_width along an axis, or a solid diagonal neighbour.
  const std::vector<Cell>& cells_near_walls() const { return cells_near_walls_; }

  /// The wall's velocity half-way between a fluid cell and its solid neighbour, cell + direction.
  Vec3 wall_velocity(const Cell& cell, const Cell& direction) const;

  /// The owned cells, less the packs that are all wall. They come in slabs of `slab_rows` along y, each swept along z,
  /// which keeps the planes that a stencil reads in cache.
  CellSet open_cells(int slab_rows) const;

 private:
  Owner owner_at(const Cell& cell) const;
  void find_cells_near_walls();

  Layout layout_;
  std::vector<Wall> walls_;
  std::vector<Owner> owners_;
  std::vector<Cell> cells_near_walls_;
  Index fluid_cells_ = 0;
};

}  // namespace viscolb::detail
