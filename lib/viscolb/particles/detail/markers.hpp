// The markers of a ball: where the lines of a lattice, which is fixed to the body, leave its surface most steeply.
// They have the lattice's symmetries, and lie from 1 to √3 apart in area.
#pragma once

#include <viscolb/particles/detail/shell.hpp>
#include <viscolb/surface/detail/node.hpp>

namespace viscolb::detail {

/// Numbers the lines of one ball. Each line has a slot for both of its ends, which not all of them use.
struct MarkerLattice {
  int dimensions;
  /// By the lines' axis, for u and v: they pass at the half-integers from −half to half.
  Vector<Vector<int, 2>, 3> halves{};

  VISCOLB_INLINE MarkerLattice(const BodyShape& shape, int its_dimensions) : dimensions(its_dimensions) {
    for (int axis = 0; axis < dimensions; ++axis) {
      halves[axis] = {static_cast<int>(std::round(shape.steep_half_width(axis, u_axis(2 * axis)))),
                      static_cast<int>(std::round(shape.steep_half_width(axis, v_axis(2 * axis))))};
    }
  }

  VISCOLB_INLINE int columns(int face) const { return 2 * halves[face / 2][0]; }
  VISCOLB_INLINE int rows(int face) const { return dimensions == 3 ? 2 * halves[face / 2][1] : 1; }
  VISCOLB_INLINE Index first_slot(int face) const {
    Index first = 0;
    for (int before = 0; before < face; ++before) first += Index{columns(before)} * rows(before);
    return first;
  }
  VISCOLB_INLINE Index size() const { return first_slot(2 * dimensions); }
  VISCOLB_INLINE int u_axis(int face) const { return (face / 2 + 1) % dimensions; }
  VISCOLB_INLINE int v_axis(int face) const { return dimensions == 3 ? (face / 2 + 2) % 3 : 2; }

  /// In the body's frame, from the ball's centre. It is zero if the slot is not used.
  VISCOLB_INLINE Vec3 point(const BodyShape& shape, Index slot) const {
    int face = 0;
    for (; slot >= Index{columns(face)} * rows(face); ++face) slot -= Index{columns(face)} * rows(face);
    const Index row = slot / columns(face);
    Vec3 result{};
    result[u_axis(face)] = static_cast<double>(slot - row * columns(face) - halves[face / 2][0]) + 0.5;
    result[v_axis(face)] = dimensions == 3 ? static_cast<double>(row - halves[face / 2][1]) + 0.5 : 0;
    const double exit = shape.steepest_exit(face / 2, result);
    result[face / 2] = face % 2 == 0 ? -exit : exit;
    return exit > 0 ? result : Vec3{};
  }
};

/// Where the cell map shows it.
struct PlacedMarker {
  /// From the ball's centre.
  Vec3 point;
  /// That of the surface for which it stands, or 0 if there is no marker.
  double area;
};

struct FindBallMarkers {
  BodiesRef all;
  /// By ball.
  const Index* first_markers;
  const PlacedMarker* markers;

  template <class Visitor>
  VISCOLB_INLINE void operator()(const FitNode& node, const Visitor& visit) const {
    const Index index = ball_of(node.solid);
    const Ball& ball = all.balls[index];
    const MarkerLattice lattice(ball.solid(), all.domain.dimensions);
    const Vec3 to_cell = from_ball_to(ball, node.position, all.domain);
    const Vec3 foot = ball.orientation.inverse().rotate(to_cell + node.patch.foot);
    const Vec3 above = node.point() - node.patch.foot;
    // On a convex surface, no marker within reach of the node is further than this from its foot.
    const double reach =
        std::sqrt(max(marker_reach_squared - dot(above, above), 0.0)) + (node.kind == FitNode::Kind::emerging ? 1 : 0);
    const auto first_line = [&](double at, int half) {
      return max(static_cast<int>(std::ceil(at - reach - 0.5)) + half, 0);
    };
    const auto last_line = [&](double at, int half, int count) {
      return min(static_cast<int>(std::floor(at + reach - 0.5)) + half, count - 1);
    };
    Index next_face = first_markers[index];
    for (int face = 0; face < 2 * lattice.dimensions; ++face) {
      const Index first = next_face;
      const int columns = lattice.columns(face);
      next_face += Index{columns} * lattice.rows(face);
      const double u = foot[lattice.u_axis(face)];
      const double v = foot[lattice.v_axis(face)];
      // A face's markers lie on its side of the centre, and on a sphere further out along its axis than along the
      // others.
      const double out = face % 2 == 0 ? -foot[face / 2] : foot[face / 2];
      if ((ball.is_round ? max(std::abs(u), std::abs(v)) : 0) - out > 1.415 * reach) continue;
      const Vector<int, 2>& halves = lattice.halves[face / 2];
      const int first_row = lattice.dimensions == 3 ? first_line(v, halves[1]) : 0;
      for (int row = first_row, last_row = last_line(v, halves[1], lattice.rows(face)); row <= last_row; ++row) {
        for (int line = first_line(u, halves[0]), last = last_line(u, halves[0], columns); line <= last; ++line) {
          const Index marker = first + Index{columns} * row + line;
          visit(marker, markers[marker].point - to_cell, markers[marker].area);
        }
      }
    }
  }
};

}  // namespace viscolb::detail
