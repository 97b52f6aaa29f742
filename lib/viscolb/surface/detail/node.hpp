// The points at which a fit is evaluated, and the weights that it comes to.
#pragma once

#include <cstdint>
#include <viscolb/geometry/detail/patch.hpp>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/detail/field.hpp>

namespace viscolb::detail {

/// The data of a fit are the fluid cells within the root of this from the node's cell, which the halo just holds.
constexpr int fit_reach_squared = 5;
/// And the markers within the root of this. A marker is a point of the surface that carries a stress of its own.
constexpr double marker_reach_squared = 6;
template <int D>
constexpr int max_cell_terms = D == 3 ? 57 : 21;
template <int D>
constexpr int max_marker_terms = D == 3 ? 26 : 8;
/// A marker's fit is centred this far into the fluid.
constexpr double marker_lift = 0.7;
/// A particle's markers do not lie beneath the cells. A cell just above them makes a level of its own, and the cubic
/// takes their slight difference for a steep slope. Where the polymer far outweighs the solvent, that feeds itself. So
/// there, cells fade out of the fits below this height.
constexpr double fading_height = 0.4;

struct FitNode {
  enum class Kind : std::int8_t {
    /// A fluid cell with a solid cell two away along an axis.
    near,
    /// A fluid cell that has a face on the solid.
    touching,
    /// A cell that a particle is about to uncover.
    emerging,
    marker,
    /// A marker that does not exist, or that another rank updates.
    idle
  };

  Index cell;
  Cell position;
  Owner solid;
  Kind kind;
  /// Whether the surface moves along itself: a wall with a velocity, or a squirmer.
  bool slips;
  /// From the cell's centre, with its foot beneath the node.
  Patch patch;
  /// For an emerging cell, how far the solid moves in this update.
  Vec3 sweep{};
  /// The solid's rigid motion: its velocity at the cell's centre, and its angular velocity.
  Vec3 velocity{};
  Vec3 spin{};
  /// The numbers of its data.
  int cell_terms = 0;
  int marker_terms = 0;

  /// From the cell's centre.
  VISCOLB_INLINE Vec3 point() const { return kind == Kind::marker ? patch.foot : Vec3{}; }
  VISCOLB_INLINE Vec3 center_of_fit() const {
    return kind == Kind::marker ? patch.foot + marker_lift * patch.normal : Vec3{};
  }
  VISCOLB_INLINE Vec3 rigid_velocity(const Vec3& from_cell) const { return velocity + cross(spin, from_cell); }

  /// Whether it is on a wall that has this velocity, and lets no fluid through.
  VISCOLB_INLINE bool slides_in_itself(const Vec3& wall_velocity) const {
    // A patch's normal is only good to some degrees.
    constexpr double steepest = 0.1;
    return slips && solid > fluid && std::abs(dot(wall_velocity, patch.normal)) <= steepest * norm(wall_velocity);
  }

  /// Whether it has the fit of any field, and that of a velocity which vanishes on the surface.
  VISCOLB_INLINE bool has_free_fit() const { return kind != Kind::idle && (kind != Kind::marker || slips); }
  VISCOLB_INLINE bool has_no_slip_fit() const { return kind != Kind::idle && kind != Kind::near && !slips; }
};

/// The weight of one datum in a fit's value, and then in its gradient.
template <class Real, int D>
struct FitTerm {
  static constexpr std::int32_t no_marker = -1;

  /// Of a cell, from the node's.
  Vector<std::int8_t, 3> offset;
  std::int32_t marker;
  /// Until the fit is solved, these are a marker's area, and its place from the node's cell.
  Real value;
  Vector<Real, D> gradient;

  VISCOLB_INLINE bool is_cell() const { return marker == no_marker; }
  VISCOLB_INLINE Index shift(const Vector<Index, 3>& stride) const {
    return offset[0] + offset[1] * stride[1] + (D == 3 ? offset[2] * stride[2] : 0);
  }
};

/// The terms of one node.
template <class Real, int D>
struct FitTerms {
  FitTerm<Real, D>* first;
  FitTerm<Real, D>* last;

  VISCOLB_INLINE FitTerm<Real, D>* begin() const { return first; }
  VISCOLB_INLINE FitTerm<Real, D>* end() const { return last; }
};

/// Visits the offsets of the cells that a fit may use.
template <int D, class Visitor>
VISCOLB_INLINE void for_each_fit_offset(const Visitor& visit) {
  constexpr int z_reach = D == 3 ? 2 : 0;
  for (int z = -z_reach; z <= z_reach; ++z) {
    for (int y = -2; y <= 2; ++y) {
      const int left = fit_reach_squared - y * y - z * z;
      const int x_reach = left >= 4 ? 2 : min(left, 1);
      for (int x = -x_reach; x <= x_reach; ++x) visit(Cell{x, y, z});
    }
  }
}

/// Whether a particle covers any of them. A wall's fit is made once, and is then of no use.
template <int D>
VISCOLB_INLINE bool has_particle_within_fit(const Owner* owners, Index cell, const Vector<Index, 3>& stride) {
  Owner least = fluid;
  for_each_fit_offset<D>([&](const Cell& by) { least = min(least, owners[cell + flat_shift(by, stride)]); });
  return least < fluid;
}

}  // namespace viscolb::detail
