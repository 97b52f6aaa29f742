// Visits the cells near the balls' surfaces, row by row, so that no work grows with a particle's volume.
#pragma once

#include <cmath>
#include <string>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/loops.hpp>
#include <viscolb/particles/detail/bodies.hpp>

namespace viscolb::detail {

/// How the cell map names a ball. The other states exist only while the map is being updated.
enum class Claim { settled, covered, uncovered, taken_over };

VISCOLB_INLINE constexpr Owner owner_of(Index ball, Claim claim = Claim::settled) {
  return static_cast<Owner>(-1 - 4 * ball - static_cast<int>(claim));
}
VISCOLB_INLINE constexpr Index ball_of(Owner owner) { return (-1 - owner) / 4; }
VISCOLB_INLINE constexpr bool is_claim(Owner owner, Claim claim) {
  return owner < 0 && (-1 - owner) % 4 == static_cast<int>(claim);
}

/// One cell of a shell.
struct ShellCell {
  /// From the ball's anchor, and as Layout::wrap() has it.
  Cell offset;
  Cell position;
  Index index;
  Vec3 from_center;
  /// See Placement.
  int image;
};

/// Every ball has the same number of rows, enough for the largest.
struct Shells {
  BodiesRef all;
  Layout layout;
  /// Cells outside this are not visited.
  Box within;
  Index ball_count;
  int half_width;

  Shells(const Bodies& bodies, double largest_radius, const Layout& grid)
      : all(bodies.ref()),
        layout(grid),
        within(grid.owned),
        ball_count(bodies.ball_count()),
        half_width(static_cast<int>(std::ceil(largest_radius + halo_width + 0.5))) {}

  /// The same, but reaching into other ranks' cells.
  Shells across_cuts(int depth) const {
    Shells wider = *this;
    wider.within = layout.owned_and_across_cuts(depth);
    return wider;
  }

  /// The same, but reaching a cell beyond the domain's closed faces.
  Shells beyond_faces() const {
    Shells wider = *this;
    for (int axis = 0; axis < layout.domain.dimensions; ++axis) {
      if (layout.domain.periodic[axis]) continue;
      if (within.lower[axis] == 0) --wider.within.lower[axis];
      if (within.upper[axis] == layout.domain.cells[axis]) ++wider.within.upper[axis];
    }
    return wider;
  }

  VISCOLB_INLINE int rows_per_ball() const {
    const int width = 2 * half_width + 1;
    return layout.domain.dimensions == 3 ? width * width : width;
  }
  Index row_count() const { return ball_count * rows_per_ball(); }
  /// A 64-bit division would cost more than the rest of an empty row.
  VISCOLB_INLINE Index ball_of_row(Index row) const {
    return static_cast<Index>((static_cast<double>(row) + 0.5) / rows_per_ball());
  }

  /// Visits the row's cells that lie from `depth` below the surface to `height` above it, and perhaps a few more.
  template <class Visitor>
  VISCOLB_INLINE void for_each_in_row(Index row, double depth, double height, const Visitor& visit) const {
    const Index index = ball_of_row(row);
    const Ball& ball = all.balls[index];
    const int width = 2 * half_width + 1;
    const auto place = static_cast<int>(row - index * rows_per_ball());
    const Cell offset{0, place % width - half_width, layout.domain.dimensions == 3 ? place / width - half_width : 0};
    // Beside a shear plane, a row is the halo of one side and the cells of the other.
    const int last_image = layout.domain.is_sheared() ? 1 : 0;
    for (int image = -last_image; image <= last_image; ++image) {
      const int y = layout.wrap(ball.placement.cell_at(offset, image))[1];
      if (y >= within.lower[1] && y < within.upper[1]) visit_row(ball, offset, image, depth, height, visit);
    }
  }

  template <class Visitor>
  VISCOLB_INLINE void visit_row(const Ball& ball, Cell offset, int image, double depth, double height,
                                const Visitor& visit) const {
    constexpr double margin = 1e-6;
    const Vec3 on_row = ball.placement.to_cell(offset, image);
    const BodyShape solid = ball.solid();
    const Chord chord = solid.chord(on_row[1], on_row[2], height + margin);
    if (chord.to < chord.from) return;

    const Chord hole = solid.chord(on_row[1], on_row[2], -depth - margin);
    const auto last = static_cast<int>(std::floor(chord.to - on_row[0]));
    for (offset[0] = static_cast<int>(std::ceil(chord.from - on_row[0])); offset[0] <= last; ++offset[0]) {
      const Vec3 from_center = ball.placement.to_cell(offset, image);
      if (from_center[0] > hole.from && from_center[0] < hole.to) {
        offset[0] = max(offset[0], static_cast<int>(std::ceil(hole.to - on_row[0])) - 1);
        continue;
      }
      const Cell position = layout.wrap(ball.placement.cell_at(offset, image));
      if (within.contains(position)) visit(ShellCell{offset, position, layout.index(position), from_center, image});
    }
  }

  /// The cells that may have changed sides in the ball's last jump.
  template <class Visitor>
  VISCOLB_INLINE void for_each_swept(Index row, const Visitor& visit) const {
    const double jump = all.balls[ball_of_row(row)].jump;
    for_each_in_row(row, jump, jump, visit);
  }

  /// Calls kernel(row) for every row of every ball.
  template <class Kernel>
  void for_each_row(const char* label, const Kernel& kernel) const {
    constexpr Index items_per_row = 4;
    for_each_item(label, row_count(), items_per_row * row_count(), kernel);
  }
};

}  // namespace viscolb::detail
