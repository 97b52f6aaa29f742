// Transport at the nodes of a fitted surface.
#pragma once

#include <viscolb/polymer/detail/cell_update.hpp>
#include <viscolb/surface/detail/local_flow.hpp>

namespace viscolb::detail {

/// A fit has no upwind side, so a node relaxes towards it at this rate per cell of travel. That damps what the cubic
/// cannot see, as an upwind difference of third order does.
constexpr double fit_damping = 2;

template <class Real, int D>
struct FittedTransport {
  using Values = Carried<Real, D>;
  using Kind = FitNode::Kind;

  FlowAtNodes<Real, D> flow_at;
  /// Of the grid and of the markers. One of them is what `step` updates.
  FieldRef<Real> in_cells;
  FieldRef<Real> on_markers;
  Transport<Real> step;
  /// For emerging cells.
  FieldRef<Real> last_rate;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const FitNode& node = flow_at.layer.nodes[item];
    if (node.kind == Kind::idle) {
      if (step.strain_rate) store(step.strain_rate, item, Values{});
      return store(step.result, item, Values{});
    }
    const Index place = node.kind == Kind::marker ? item : node.cell;
    if (node.kind != Kind::marker && flow_at.covered != nullptr &&
        has_particle_within_fit<D>(flow_at.covered, node.cell, flow_at.stride)) {
      return;
    }
    if (node.kind == Kind::emerging) start(item);

    const LocalFlow<Real, D> flow = flow_at(item);
    const Values here = load(step.variable, place);
    const Real damping = Real(fit_damping) * sqrt(dot(flow.velocity, flow.velocity));
    const Vector<Real, D> carrying = flow.follows_wall ? Vector<Real, D>{} : flow.velocity;
    Values inflow{};
    for (const FitTerm<Real, D>& term : flow_at.layer.free(item)) {
      if (!flow_at.is_usable(node, term)) continue;
      inflow += (damping * term.value - dot(carrying, term.gradient)) * (datum(node, term) - here);
    }
    step.form.forget_repair(place);
    update_cell(step, place, flow.gradient, inflow, Unamended{});
  }

 private:
  VISCOLB_INLINE int components() const { return TensorStorage<D>{step.has_zz}.components(); }

  VISCOLB_INLINE Values load(const FieldRef<Real>& field, Index place) const {
    constexpr int zz = TensorStorage<D>::zz;
    Values values = convert < Real, D == 2 ? zz + 1 : zz > (field.template get<Real, zz>(place));
    if constexpr (D == 2) values[zz] = step.has_zz ? field(zz, place) : 0;
    return values;
  }

  VISCOLB_INLINE void store(const FieldRef<Real>& field, Index place, const Values& values) const {
    for (int c = 0; c < components(); ++c) field(c, place) = values[c];
  }

  VISCOLB_INLINE Values datum(const FitNode& node, const FitTerm<Real, D>& term) const {
    return term.is_cell() ? load(in_cells, node.cell + term.shift(flow_at.stride)) : load(on_markers, term.marker);
  }

  /// A cell takes the fit's value while it is still just inside the particle, and then steps like any other.
  VISCOLB_INLINE void start(Index item) const {
    const FitNode& node = flow_at.layer.nodes[item];
    Values value{};
    for (const FitTerm<Real, D>& term : flow_at.layer.free(item)) value += term.value * datum(node, term);
    store(in_cells, node.cell, value);
    store(last_rate, node.cell, Values{Multistep<Real>::unknown});
  }
};

}  // namespace viscolb::detail
