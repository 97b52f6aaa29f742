// The narrowest place between two ellipsoids, or between one and a wall.
//
// A convex shape reaches h(n) along a unit vector n. So the gap between two whose centres are d apart is the largest of
// n·d − h₁(n) − h₂(n), and that n is their common normal. Where they overlap, it is minus the depth.
#pragma once

#include <viscolb/geometry/detail/body_shape.hpp>

namespace viscolb::detail {

/// The point of an ellipsoid at which the normal is given.
struct Support {
  double reach;
  Vec3 point;
  /// How the point moves as the normal turns. Its eigenvalues along the surface are the radii of curvature.
  Tensor3 radii;

  /// See BodyShape::spread().
  VISCOLB_INLINE static Support of(const Tensor3& spread, const Vec3& normal) {
    const Vec3 stretched = apply(spread, normal);
    const double reach = std::sqrt(dot(normal, stretched));
    const Vec3 point = (1 / reach) * stretched;
    return {reach, point, (1 / reach) * (spread - symmetric_product(point, point))};
  }

  /// The inverse of the radii, along the surface.
  VISCOLB_INLINE Tensor3 curvature(const Vec3& normal) const {
    const Tensor3 across = symmetric_product(normal, normal);
    const Tensor3 whole = radii + across;
    return (1 / determinant(whole)) * adjugate(whole) - across;
  }
};

VISCOLB_INLINE Vec3 unit_vector(const Vec3& v) { return (1 / norm(v)) * v; }

struct Separation {
  double gap;
  /// From the first to the second.
  Vec3 normal;
};

VISCOLB_HOST_DEVICE inline Separation widest_gap(const Tensor3& first, const Tensor3& second, const Vec3& apart) {
  constexpr int max_rounds = 60;
  const auto along = [&](const Vec3& n) {
    return Separation{dot(n, apart) - (std::sqrt(dot(n, apply(first, n))) + std::sqrt(dot(n, apply(second, n)))), n};
  };
  Separation best = along(unit_vector(apart));
  for (int round = 0; round < max_rounds; ++round) {
    const Vec3 n = best.normal;
    const Support a = Support::of(first, n);
    const Support b = Support::of(second, n);
    const Vec3 aside = apart - (a.point + b.point) - best.gap * n;
    if (dot(aside, aside) < 1e-16) break;

    const Tensor3 stiffness = plus_identity(a.radii + b.radii, max(best.gap, 0.0)) + symmetric_product(n, n);
    const Vec3 turn = (1 / determinant(stiffness)) * apply(adjugate(stiffness), aside);
    // Newton's step is safe once it is short. Until then, the iteration for the contact function of Perram and
    // Wertheim (1985) leads towards the one true maximum.
    Separation next = along(unit_vector(n + turn));
    if (dot(turn, turn) > 0.01 || next.gap < best.gap - 1e-12) {
      const Tensor3 mean = plus_identity((1 / a.reach) * first + (1 / b.reach) * second, max(best.gap, 0.0));
      next = along(unit_vector(apply(adjugate(mean), apart)));
    }
    best = next;
  }
  return best;
}

/// `apart` leads from the first centre to the second, and must not be zero. Swapping the two changes only the sign of
/// the normal, to the bit, so that they get opposite forces.
VISCOLB_INLINE Separation separation_of(const Tensor3& first, const Tensor3& second, const Vec3& apart) {
  const bool swaps = (apart[0] != 0 ? apart[0] : (apart[1] != 0 ? apart[1] : apart[2])) < 0;
  const double sign = swaps ? -1 : 1;
  const Separation found = widest_gap(swaps ? second : first, swaps ? first : second, sign * apart);
  return {found.gap, sign * found.normal};
}

/// The patch with its foot at its narrowest place to an ellipsoid about the origin. In a hollow that is flatter than
/// the ellipsoid, and on any convex wall, this converges to the place nearest to the foot that it has.
VISCOLB_HOST_DEVICE inline Patch patch_facing(const Tensor3& spread, const Patch& wall) {
  constexpr int rounds = 8;
  Patch facing = wall;
  Vec3 n = -wall.normal;
  for (int round = 0; round < rounds; ++round) {
    const Support support = Support::of(spread, n);
    facing = wall.closest_to(support.point);
    // Newton's step solves (1 + K W) turn = mismatch, with the wall's curvature K and the ellipsoid's radii W.
    const Vec3 mismatch = -facing.normal - n;
    Vector<Vector<double, 2>, 2> matrix;
    for (int i = 0; i < 2; ++i) {
      const Vec3 moved = max(facing.curvatures[i], 0.0) * apply(support.radii, facing.tangents[i]);
      for (int j = 0; j < 2; ++j) matrix[i][j] = (i == j ? 1 : 0) + dot(moved, facing.tangents[j]);
    }
    const double s = dot(mismatch, facing.tangents[0]);
    const double t = dot(mismatch, facing.tangents[1]);
    const double scale = 1 / (matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0]);
    n = unit_vector(n + (scale * (matrix[1][1] * s - matrix[0][1] * t)) * facing.tangents[0] +
                    (scale * (matrix[0][0] * t - matrix[1][0] * s)) * facing.tangents[1]);
  }
  return facing;
}

}  // namespace viscolb::detail
