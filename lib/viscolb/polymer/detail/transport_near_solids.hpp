// Transport along the axes in a cell whose stencil reaches a solid, where that has no fit.
#pragma once

#include <viscolb/polymer/detail/cell_update.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct TransportNearSolids {
  using Around = WallNeighborhood<Real, D>;

  Transport<Real> step;
  Advection scheme;

  /// A cell two away from a solid reads it only through the limiter, and only if the flow comes from there.
  VISCOLB_INLINE bool reads_solid(const Around& around) const {
    if (around.layer.face_count() > 0) return true;
    for (int axis = 0; axis < D && scheme == Advection::limited; ++axis) {
      if (around.layer.reach[axis][0] == 1 && around.face_speed(step.velocity, axis, 0) > 0) return true;
      if (around.layer.reach[axis][1] == 1 && around.face_speed(step.velocity, axis, 1) <= 0) return true;
    }
    return false;
  }

  VISCOLB_INLINE void operator()(const Around& around) const {
    const bool is_oblique = around.layer.closure == Closure::oblique;
    const FaceSpeeds<Real, D> speeds = face_speeds<D>(around, step.velocity);
    Carried<Real, D> inflow{};
    switch (scheme) {
      case Advection::limited: add_fluxes<Advection::limited>(around, is_oblique, speeds, inflow); break;
      case Advection::upwind: add_fluxes<Advection::upwind>(around, false, speeds, inflow); break;
      case Advection::central: add_fluxes<Advection::central>(around, false, speeds, inflow); break;
    }

    // The staircase of an oblique surface blocks the flow along it, and the conservative form would pile the stress up
    // there. Only what a moving solid displaces should pile up, and only if covering and uncovering hand that over.
    const bool is_conservative = !is_oblique && !step.form.is_root;
    const Real compression = is_conservative ? -net_outflow(speeds) : 0;
    const Real piling = is_conservative ? 0 : around.recession();
    step.form.forget_repair(around.cell);
    update_cell(step, around.cell, velocity_gradient<D>(around, step.velocity), inflow,
                [&](const auto& here, const auto& carried) {
                  const auto rate = carried + compression * here;
                  if (piling == 0) return rate;
                  return rate +
                         (1 / step.step) *
                             (step.form.at(around.cell).of((1 + step.step * piling) * step.form.strain(here)) - here);
                });
  }

  VISCOLB_INLINE int components() const { return TensorStorage<D>{step.has_zz}.components(); }

  /// The components share a pack, which leaves the limiter no branches to mispredict.
  template <Advection Scheme>
  VISCOLB_INLINE void add_fluxes(const Around& around, bool extrapolates, const FaceSpeeds<Real, D>& speeds,
                                 Carried<Real, D>& inflow) const {
    using V = Pack<Real>;
    using Lanes = Vector<Real, pack_width<Real>>;
    for (int first = 0; first < components(); first += pack_width<Real>) {
      const int count = min(pack_width<Real>, components() - first);
      Vector<Line<Lanes>, D> lines{};
      for (int lane = 0; lane < count; ++lane) {
        VISCOLB_UNROLL
        for (int i = 0; i < 5 * D; ++i)
          lines[i / 5][i % 5][lane] = around.value(step.variable, first + lane, i / 5, i % 5 - 2);
      }
      V rate(0);
      VISCOLB_UNROLL
      for (int axis = 0; axis < D; ++axis) {
        Line<V> line;
        VISCOLB_UNROLL
        for (int i = 0; i < 5; ++i) line[i] = load_at<V>(lines[axis][i].values);
        // A value that is repeated beyond the wall would reduce one of the two faces to first order, and their
        // difference to none.
        if (extrapolates && around.layer.reach[axis][0] == 1) line[0] = V(2) * line[1] - line[2];
        if (extrapolates && around.layer.reach[axis][1] == 1) line[4] = V(2) * line[3] - line[2];
        add_advection<Scheme>(rate, V(speeds[axis][0]), V(speeds[axis][1]), line);
      }
      Lanes rates;
      store_at(rates.values, rate);
      for (int lane = 0; lane < count; ++lane) inflow[first + lane] += rates[lane];
    }
  }
};

}  // namespace viscolb::detail
