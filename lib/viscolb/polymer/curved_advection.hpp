// Advection in the cells that touch a sphere.
//
// There the flow runs along a surface that the grid's faces cut obliquely, and the stress is steep across it. Fluxes
// along the axes then err by as much as the stress itself, and at a radius of 8 cells they cancel the whole speed-up
// of a spinning sphere. Seen from the sphere's own directions, however, and with its leading decay r^−D taken out, the
// stress varies slowly. So that is differentiated, by least squares over the open lattice neighbours, and the turning
// of the directions and the decay are added back exactly.
#pragma once

#include <cmath>
#include <viscolb/core/tensor.hpp>
#include <viscolb/geometry/wall_layer.hpp>
#include <viscolb/grid/field.hpp>
#include <viscolb/lb/stencil.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct CurvedAdvection {
  using Vec = Vector<Real, D>;
  using Tensor = Symmetric<Real, D>;
  using S = Stencil<D>;

  /// Sets `result` to flow·∇τ. Returns false if the neighbours are too few or too one-sided to do that stably.
  VISCOLB_INLINE static bool derivative_along(const Vec& flow, const Curvature& curvature, const FieldRef<Real>& stress,
                                              Index cell, const Vector<Index, 3>& stride, Tensor& result) {
    Vector<Real, S::size> weights;
    if (!find_weights(flow, curvature.open_links, weights)) return false;

    const Vec from_center = convert<Real, D>(curvature.from_center);
    const Real inverse_radius = 1 / std::sqrt(dot(from_center, from_center));
    const Vec normal = inverse_radius * from_center;
    const Tensor here{stress.template get<Real, Tensor::size>(cell)};
    result = symmetric_product(inverse_radius * flow, apply(here, normal));
    result.components -= symmetric_product(inverse_radius * normal, apply(here, flow)).components;
    result.components -= (D * inverse_radius * dot(flow, normal)) * here.components;

    for (int i = 1; i < S::size; ++i) {
      if ((curvature.open_links >> i & 1U) == 0) continue;
      const Cell c = S::velocity(i);
      const Vec to_neighbor = from_center + convert<Real, D>(c);
      const Real radius = std::sqrt(dot(to_neighbor, to_neighbor));
      const Real ratio = radius * inverse_radius;
      const Tensor there{stress.template get<Real, Tensor::size>(cell + c[0] + c[1] * stride[1] + c[2] * stride[2])};
      const Tensor carried = turned(there, (1 / radius) * to_neighbor, normal);
      result.components +=
          weights[i] * ((D == 3 ? ratio * ratio * ratio : ratio * ratio) * carried.components - here.components);
    }
    return true;
  }

 private:
  VISCOLB_INLINE static Vec apply(const Tensor& tensor, const Vec& v) {
    Vec result{};
    for (int i = 0; i < D; ++i) {
      for (int j = 0; j < D; ++j) result[i] += tensor(i, j) * v[j];
    }
    return result;
  }

  /// a bᵀ + b aᵀ
  VISCOLB_INLINE static Tensor symmetric_product(const Vec& a, const Vec& b) {
    Tensor result;
    for (int i = 0; i < D; ++i) {
      for (int j = i; j < D; ++j) result(i, j) = a[i] * b[j] + b[i] * a[j];
    }
    return result;
  }

  VISCOLB_INLINE static Tensor mirrored(const Tensor& tensor, const Vec& normal) {
    const Real scale = 2 / dot(normal, normal);
    const Vec image = scale * apply(tensor, normal);
    return {tensor.components -
            symmetric_product(normal, image - (scale / 2 * dot(normal, image)) * normal).components};
  }

  /// By the shortest rotation from one unit vector to the other, which is two reflections.
  VISCOLB_INLINE static Tensor turned(const Tensor& tensor, const Vec& from, const Vec& to) {
    return mirrored(mirrored(tensor, from + to), to);
  }

  /// Such that Σ weight × (neighbour − cell) is the derivative along the flow. Upstream neighbours count more.
  VISCOLB_INLINE static bool find_weights(const Vec& flow, std::uint32_t open_links, Vector<Real, S::size>& weights) {
    constexpr Real tiny = 1e-30F;
    const Vec heading = (1 / std::sqrt(dot(flow, flow) + tiny)) * flow;
    Vector<Vec3, 3> moments{};
    if (D == 2) moments[2][2] = 1;
    VISCOLB_UNROLL
    for (int i = 1; i < S::size; ++i) {
      const Cell c = S::velocity(i);
      const Real lag = 2 - S::project(i, heading);
      weights[i] = static_cast<Real>(open_links >> i & 1U) * lag * lag / static_cast<Real>(dot(c, c));
      VISCOLB_UNROLL
      for (int entry = 0; entry < D * D; ++entry) {
        if (const int sign = c[entry / D] * c[entry % D]; sign != 0)
          moments[entry / D][entry % D] += sign * double{weights[i]};
      }
    }

    const Vector<Vec3, 3> cofactors{cross(moments[1], moments[2]), cross(moments[2], moments[0]),
                                    cross(moments[0], moments[1])};
    const double determinant = dot(moments[0], cofactors[0]);
    constexpr double flattest = 0.1;
    if (determinant <= flattest * moments[0][0] * moments[1][1] * moments[2][2]) return false;
    Vec slope;
    for (int i = 0; i < D; ++i) slope[i] = static_cast<Real>(dot(cofactors[i], convert<double, 3>(flow)) / determinant);

    Real sum = 0;
    VISCOLB_UNROLL
    for (int i = 1; i < S::size; ++i) {
      weights[i] *= S::project(i, slope);
      sum += weights[i];
    }
    // Otherwise the cell would amplify its own value, as a downwind difference does.
    return sum <= 0;
  }
};

}  // namespace viscolb::detail
