// One finite-volume step of the stress: ∂τ/∂t = −∇·(u τ) + source.
#pragma once

#include <cmath>
#include <viscolb/polymer/curved_advection.hpp>
#include <viscolb/polymer/flux.hpp>
#include <viscolb/polymer/neighborhood.hpp>

namespace viscolb::detail {

/// The factor on the rate of change that integrates relaxation exactly over a time step. However short λ is, the
/// stress cannot overshoot, and a steady state does not depend on the time step.
inline double exponential_step(double time_step, double relaxation_time) {
  return -relaxation_time * std::expm1(-time_step / relaxation_time);
}

template <class Real, int D, Advection Scheme, class Model>
struct AdvanceStress {
  static constexpr int components = Symmetric<Real, D>::size;
  FieldRef<Real> velocity;
  FieldRef<Real> stress;
  FieldRef<Real> next_stress;
  Model model;
  Real step;

  /// A cell two away from a solid reads it only through the limiter, and only if the flow comes from there.
  VISCOLB_INLINE bool reads_solid(const WallNeighborhood<Real, D>& around) const {
    if (around.layer.face_count() > 0) return true;
    for (int axis = 0; axis < D && Scheme == Advection::limited; ++axis) {
      if (around.layer.reach[axis][0] == 1 && around.face_speed(velocity, axis, 0) > 0) return true;
      if (around.layer.reach[axis][1] == 1 && around.face_speed(velocity, axis, 1) <= 0) return true;
    }
    return false;
  }

  template <class Neighborhood>
  VISCOLB_INLINE void operator()(const Neighborhood& around) const {
    using V = typename Neighborhood::V;

    Gradient<V, D> gradient;
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      VISCOLB_UNROLL
      for (int i = 0; i < D; ++i) gradient[axis][i] = around.velocity_derivative(velocity, i, axis);
    }
    const Symmetric<V, D> here{stress.template get<V, components>(around.cell)};
    auto rate = model.source(here, gradient).components;
    if constexpr (Neighborhood::sees_walls) {
      if (!advect_along_sphere(around, rate)) {
        advect<Scheme>(
            around, [&](int axis, int side) { return around.face_speed(velocity, axis, side); }, rate);
        // The source's term τ ∇·u, which the paper drops as zero.
        rate += around.staircase_outflow(velocity) * here.components;
      }
    } else {
      advect<Scheme>(
          around, [&](int axis, int side) { return around.face_speed(velocity, axis, side); }, rate);
    }
    next_stress.set(around.cell, here.components + V(step) * rate);
  }

  template <Advection Flux, class Neighborhood, class Speed, class Rate>
  VISCOLB_INLINE void advect(const Neighborhood& around, const Speed& face_speed, Rate& rate) const {
    using V = typename Neighborhood::V;
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      const V lower_speed = face_speed(axis, 0);
      const V upper_speed = face_speed(axis, 1);
      VISCOLB_UNROLL
      for (int c = 0; c < components; ++c) {
        Line<V> line;
        VISCOLB_UNROLL
        for (int i = 0; i < 5; ++i) line[i] = around.value(stress, c, axis, i - 2);
        add_inflow<Flux>(rate[c], lower_speed, upper_speed, line);
      }
    }
  }

  /// The part of the flow that moves with the sphere stays a flux that ends at its faces: what piles up behind the
  /// sphere and goes missing before it is what covering and uncovering hand over.
  VISCOLB_INLINE bool advect_along_sphere(const WallNeighborhood<Real, D>& around,
                                          Vector<Real, components>& rate) const {
    if (around.curvature == nullptr || around.curvature->open_links == 0 ||
        around.treatment != WallStress::second_order)
      return false;
    const auto drift = convert<Real, D>(around.curvature->drift);
    Symmetric<Real, D> derivative;
    if (!CurvedAdvection<Real, D>::derivative_along(velocity.template get<Real, D>(around.cell) - drift,
                                                    *around.curvature, stress, around.cell, around.stride,
                                                    derivative)) {
      return false;
    }
    rate -= derivative.components;
    advect<Advection::upwind>(
        around, [&](int axis, int side) { return around.is_wall(axis, side) ? 0 : drift[axis]; }, rate);
    return true;
  }
};

/// Writes next_stress = stress + step × its rate of change. The halos of velocity and stress must be current.
template <class Real, int D, class Model>
void advance_stress(const Mesh& mesh, Advection scheme, const Model& model, const FieldRef<Real>& velocity,
                    const FieldRef<Real>& stress, const FieldRef<Real>& next_stress, double step) {
  const auto run = [&](auto chosen) {
    const AdvanceStress<Real, D, decltype(chosen)::value, Model> update{velocity, stress, next_stress, model,
                                                                        static_cast<Real>(step)};
    mesh.for_each_neighborhood<Real, D>("viscolb::polymer::advance", update);
  };
  switch (scheme) {
    case Advection::limited: return run(std::integral_constant<Advection, Advection::limited>{});
    case Advection::upwind: return run(std::integral_constant<Advection, Advection::upwind>{});
    case Advection::central: return run(std::integral_constant<Advection, Advection::central>{});
  }
}

}  // namespace viscolb::detail
