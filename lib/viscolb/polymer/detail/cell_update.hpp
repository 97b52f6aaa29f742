// The parts of one cell's transport that the bulk, the cells near solids and the inlets share.
#pragma once

#include <viscolb/polymer/detail/flux.hpp>
#include <viscolb/polymer/detail/transport.hpp>

namespace viscolb::detail {

template <class V, int D>
using FaceSpeeds = Vector<Vector<V, 2>, D>;

template <int D, class Neighborhood, class Real>
VISCOLB_INLINE auto face_speeds(const Neighborhood& around, const FieldRef<Real>& velocity) {
  FaceSpeeds<typename Neighborhood::V, D> speeds;
  VISCOLB_UNROLL
  for (int axis = 0; axis < D; ++axis)
    speeds[axis] = {around.face_speed(velocity, axis, 0), around.face_speed(velocity, axis, 1)};
  return speeds;
}

template <class V, int D>
VISCOLB_INLINE V net_outflow(const FaceSpeeds<V, D>& speeds) {
  V sum = speeds[0][1] - speeds[0][0];
  VISCOLB_UNROLL
  for (int axis = 1; axis < D; ++axis) sum += speeds[axis][1] - speeds[axis][0];
  return sum;
}

template <int D, class Neighborhood, class Real>
VISCOLB_INLINE auto velocity_gradient(const Neighborhood& around, const FieldRef<Real>& velocity) {
  Gradient<typename Neighborhood::V, D> gradient;
  VISCOLB_UNROLL
  for (int axis = 0; axis < D; ++axis) gradient[axis] = around.velocity_derivative(velocity, axis);
  return gradient;
}

template <class Neighborhood, class Real>
VISCOLB_INLINE auto line_along(const Neighborhood& around, const FieldRef<Real>& field, int component, int axis) {
  Line<typename Neighborhood::V> line;
  VISCOLB_UNROLL
  for (int i = 0; i < 5; ++i) line[i] = around.value(field, component, axis, i - 2);
  return line;
}

/// What the flow brings to each component that a field may store.
template <class V, int D>
using Carried = Vector<V, D == 2 ? 4 : 6>;

/// Finishes a cell. `amend` may add to the inflow of a block of components, given their values.
template <class V, int D, class Real, class Amendment>
VISCOLB_INLINE void update_cell(const Transport<Real>& step, Index cell, Gradient<V, D> gradient,
                                const Carried<V, D>& inflow, const Amendment& amend) {
  constexpr int zz = TensorStorage<D>::zz;
  if (step.strain_rate) step.strain_rate.set(cell, symmetric_part(gradient).components);
  if (step.slip != 0) gradient = with_slip(gradient, V(step.slip));
  const Symmetric<V, D> here{step.variable.template get<V, zz>(cell)};
  Symmetric<V, D> in_plane;
  VISCOLB_UNROLL
  for (int c = 0; c < zz; ++c) in_plane.components[c] = inflow[c];
  step.result.set(cell, step.conclude(cell, here, gradient, amend(here, in_plane)).components);
  if constexpr (D == 2) {
    if (!step.has_zz) return;
    const Symmetric<V, 1> across{{step.variable.template get<V>(zz, cell)}};
    const Symmetric<V, 1> rate = amend(across, Symmetric<V, 1>{{inflow[zz]}});
    store_at(&step.result(zz, cell), step.conclude(cell, across, Gradient<V, 1>{{{V(0)}}}, rate)(0, 0));
  }
}

struct Unamended {
  template <class Block>
  VISCOLB_INLINE Block operator()(const Block& /*here*/, const Block& inflow) const {
    return inflow;
  }
};

}  // namespace viscolb::detail
