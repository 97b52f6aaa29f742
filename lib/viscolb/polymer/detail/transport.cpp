#include <viscolb/polymer/detail/transport.hpp>
#include <viscolb/polymer/detail/transport_near_solids.hpp>

namespace viscolb::detail {
namespace {

template <class Real, int D, Advection Scheme>
struct TransportInBulk {
  using V = Pack<Real>;

  Transport<Real> step;

  // The prefetches are for the streams that come from memory: the rest were read for an earlier row or plane. They are
  // spread out, because all at once they would hold up the loads that hit the cache.
  VISCOLB_INLINE void operator()(const BulkNeighborhood<Real, D>& around) const {
    constexpr int zz = TensorStorage<D>::zz;
    // The stress is advected in conservative form. Its square root is not conserved, and takes the non-conservative
    // form.
    const V compression = step.form.is_root ? V(0) : -net_outflow(face_speeds<D>(around, step.velocity));
    Carried<V, D> inflow{};
    // One axis at a time halves the registers that a GPU needs.
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      const V lower = around.face_speed(step.velocity, axis, 0);
      const V upper = around.face_speed(step.velocity, axis, 1);
      VISCOLB_UNROLL
      for (int c = 0; c < zz + (D == 2 ? 1 : 0); ++c) {
        if (c == zz && !step.has_zz) break;
        if (axis == 0) step.result.prefetch_at(c, around.ahead);
        if (axis == 0) inflow[c] = compression * around.value(step.variable, c, 0, 0);
        if (axis == D - 1) step.variable.prefetch_at(c, around.ahead + stencil_depth(Scheme) * around.stride[axis]);
        add_advection<Scheme>(inflow[c], lower, upper, line_along(around, step.variable, c, axis));
      }
    }
    const Gradient<V, D> gradient = velocity_gradient<D>(around, step.velocity);
    step.velocity.template prefetch_at<D>(around.ahead + around.stride[D - 1]);
    update_cell(step, around.cell, gradient, inflow, Unamended{});
  }
};

template <class Real, int D>
struct DevelopInlet {
  Transport<Real> step;
  const InletCell<D>* cells;
  const double* amplitudes;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const InletCell<D>& inlet = cells[item];
    Gradient<Real, D> gradient;
    for (int axis = 0; axis < D; ++axis)
      gradient[axis] = convert<Real, D>(amplitudes[inlet.inlet] * inlet.gradient[axis]);
    update_cell(step, inlet.cell, gradient, Carried<Real, D>{}, Unamended{});
  }
};

}  // namespace

template <class Real, int D>
void transport(const Mesh& mesh, Advection scheme, const Transport<Real>& step) {
  const auto run = [&](const auto& in_bulk) {
    mesh.for_each_neighborhood<Real, D>("viscolb::polymer::transport", "viscolb::polymer::transport_near_solids",
                                        in_bulk, TransportNearSolids<Real, D>{step, scheme});
  };
  switch (scheme) {
    case Advection::limited: return run(TransportInBulk<Real, D, Advection::limited>{step});
    case Advection::upwind: return run(TransportInBulk<Real, D, Advection::upwind>{step});
    case Advection::central: return run(TransportInBulk<Real, D, Advection::central>{step});
  }
}

template <class Real, int D>
void develop_inlets(const Array<InletCell<D>>& cells, const double* amplitudes, const Transport<Real>& step) {
  for_each_item("viscolb::polymer::develop_inlets", size_of(cells),
                DevelopInlet<Real, D>{step, cells.data(), amplitudes});
}

template void transport<double, 2>(const Mesh&, Advection, const Transport<double>&);
template void transport<double, 3>(const Mesh&, Advection, const Transport<double>&);
template void transport<float, 2>(const Mesh&, Advection, const Transport<float>&);
template void transport<float, 3>(const Mesh&, Advection, const Transport<float>&);
template void develop_inlets(const Array<InletCell<2>>&, const double*, const Transport<double>&);
template void develop_inlets(const Array<InletCell<3>>&, const double*, const Transport<double>&);
template void develop_inlets(const Array<InletCell<2>>&, const double*, const Transport<float>&);
template void develop_inlets(const Array<InletCell<3>>&, const double*, const Transport<float>&);

}  // namespace viscolb::detail
