// Carries the markers' stress along a wall that slides in itself.
//
// Its streamlines are closed or long, so any growth adds up, and a fit that is centred on a marker feeds short waves.
// So the derivative leans upstream, and sees markers alone. It is taken in the frame that turns with the surface, since
// even a slight error in the turning would tilt the tension into the shear, which then stretches it.
#pragma once

#include <viscolb/core/detail/dense.hpp>
#include <viscolb/polymer/detail/marker_smoothing.hpp>

namespace viscolb::detail {

/// In the plane that has this unit normal.
VISCOLB_INLINE Tensor3 reflected(const Tensor3& tensor, const Vec3& normal) {
  const Vec3 traction = apply(tensor, normal);
  return tensor - 4 * symmetric_product(normal, traction - dot(normal, traction) * normal);
}

/// By the least rotation that takes one unit vector to the other.
VISCOLB_INLINE Tensor3 turned(const Tensor3& tensor, const Vec3& from, const Vec3& to) {
  return reflected(reflected(tensor, (1 / norm(from + to)) * (from + to)), to);
}

/// A quadratic through a marker's own value, by weighted least squares in s along the flow and t across it.
template <int D>
class UpstreamSlope {
 public:
  VISCOLB_INLINE void add(double s, double t, double area, const Tensor3& difference) {
    const double weight = area * fit_weight((s + lean) * (s + lean) + t * t);
    const Vector<double, 5> monomials{s, s * s, t, t * t, s * t};
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) rows_[i][j] += weight * monomials[i] * monomials[j];
      for (int c = 0; c < Tensor3::size; ++c) rows_[i][size + c] += weight * monomials[i] * difference.components[c];
    }
    if (s < 0) upstream_ += weight * s * s;
  }

  /// By s. It is zero where the wall begins, and nothing lies upstream.
  VISCOLB_INLINE Tensor3 solve() {
    constexpr double least_upstream = 0.1;
    constexpr double regularisation = 1e-2;
    if (upstream_ < least_upstream) return {};
    for (int i = 1; i < size; ++i) rows_[i][i] += regularisation;
    solve_in_place(rows_);
    Tensor3 slope{};
    for (int c = 0; c < Tensor3::size; ++c) slope.components[c] = rows_[0][size + c];
    return slope;
  }

 private:
  static constexpr int size = D == 3 ? 5 : 2;
  /// How far upstream the weights are centred, in cells. With less, a forward step at the Courant limit feeds waves.
  static constexpr double lean = 1.2;

  /// The normal equations, with a right-hand side for each component.
  Vector<Vector<double, size + Tensor3::size>, size> rows_{};
  double upstream_ = 0;
};

template <class Real, int D, class MarkerFinder>
struct AdvectAlongWall {
  MarkerSmoothing<Real, D> mode;
  MarkerFinder for_each_marker;
  /// Both by marker.
  const Patch* patches;
  FieldRef<Real> slip;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const FitNode& node = mode.nodes[item];
    const Vec3 velocity = convert<double, 3>(slip.template get<Real, D>(item));
    if (!node.slides_in_itself(velocity)) return;
    const Vec3& normal = node.patch.normal;
    const Vec3 in_plane = velocity - dot(velocity, normal) * normal;
    const double speed = norm(in_plane);
    if (speed == 0) return;
    const Vec3 along = (1 / speed) * in_plane;
    const Vec3 across = cross(normal, along);
    const Tensor3 here = mode.load(mode.variable, item);
    UpstreamSlope<D> slope;
    for_each_marker(node, [&](Index marker, const Vec3& place, double area) {
      const Vec3 apart = place - node.point();
      slope.add(dot(apart, along), dot(apart, across), area,
                turned(mode.load(mode.variable, marker), patches[marker].normal, normal) - here);
    });
    mode.add_rate(item, -speed * slope.solve());
  }
};

}  // namespace viscolb::detail
