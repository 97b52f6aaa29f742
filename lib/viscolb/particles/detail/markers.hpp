// The markers of a ball: where the lines of a lattice, which is fixed to the body, leave its surface most steeply.
// They have the lattice's symmetries, and lie from 1 to √3 apart in area.
#pragma once

#include <viscolb/particles/detail/shell.hpp>
#include <viscolb/surface/detail/node.hpp>

namespace viscolb::detail {

/// Numbers the lines of one ball. Each line has a slot for both of its ends, which not all of them use.
struct MarkerLattice {
  int dimensions;
  /// The lines pass at the half-integers from −half to half.
  int half;

  VISCOLB_INLINE MarkerLattice(const BodyShape& shape, int its_dimensions)
      : dimensions(its_dimensions), half(static_cast<int>(std::round(shape.steep_half_width()))) {}

  VISCOLB_INLINE int rows() const { return dimensions == 3 ? 2 * half : 1; }
  VISCOLB_INLINE Index per_face() const { return Index{2} * half * rows(); }
  VISCOLB_INLINE Index size() const { return per_face() * 2 * dimensions; }
  VISCOLB_INLINE Index slot(int face, int u, int v) const { return face * per_face() + Index{2} * half * v + u; }
  VISCOLB_INLINE int u_axis(int face) const { return (face / 2 + 1) % dimensions; }
  VISCOLB_INLINE int v_axis(int face) const { return dimensions == 3 ? (face / 2 + 2) % 3 : 2; }

  /// In the body's frame, from the ball's centre. It is zero if the slot is not used.
  VISCOLB_INLINE Vec3 point(const BodyShape& shape, Index slot) const {
    const auto face = static_cast<int>(slot / per_face());
    const Index line = slot % per_face();
    const Index row = line / (Index{2} * half);
    Vec3 result{};
    result[u_axis(face)] = static_cast<double>(line - row * 2 * half - half) + 0.5;
    result[v_axis(face)] = dimensions == 3 ? static_cast<double>(row - half) + 0.5 : 0;
    const double exit = shape.steepest_exit(result[u_axis(face)], result[v_axis(face)]);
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
    const Quaternion& orientation = all.body_of(index).mapped.orientation;
    const Vec3 foot = orientation.inverse().rotate(to_cell + node.patch.foot);
    const Vec3 above = node.point() - node.patch.foot;
    // On a convex surface, no marker within reach of the node is further than this from its foot.
    const double reach =
        std::sqrt(max(marker_reach_squared - dot(above, above), 0.0)) + (node.kind == FitNode::Kind::emerging ? 1 : 0);
    const auto first_line = [&](double at) {
      return max(static_cast<int>(std::ceil(at - reach - 0.5)) + lattice.half, 0);
    };
    const auto last_line = [&](double at, int count) {
      return min(static_cast<int>(std::floor(at + reach - 0.5)) + lattice.half, count - 1);
    };
    for (int face = 0; face < 2 * lattice.dimensions; ++face) {
      const double u = foot[lattice.u_axis(face)];
      const double v = foot[lattice.v_axis(face)];
      // A face's markers are further out along its axis than along the others.
      const double out = face % 2 == 0 ? -foot[face / 2] : foot[face / 2];
      if (max(std::abs(u), std::abs(v)) - out > 1.415 * reach) continue;
      const int first_row = lattice.dimensions == 3 ? first_line(v) : 0;
      for (int row = first_row, last_row = last_line(v, lattice.rows()); row <= last_row; ++row) {
        for (int line = first_line(u), last = last_line(u, 2 * lattice.half); line <= last; ++line) {
          const Index marker = first_markers[index] + lattice.slot(face, line, row);
          visit(marker, markers[marker].point - to_cell, markers[marker].area);
        }
      }
    }
  }
};

}  // namespace viscolb::detail
