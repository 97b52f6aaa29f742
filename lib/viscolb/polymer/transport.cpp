#include <viscolb/polymer/curved_advection.hpp>
#include <viscolb/polymer/flux.hpp>
#include <viscolb/polymer/transport.hpp>

namespace viscolb::detail {
namespace {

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
  for (int axis = 0; axis < D; ++axis) {
    VISCOLB_UNROLL
    for (int i = 0; i < D; ++i) gradient[axis][i] = around.velocity_derivative(velocity, i, axis);
  }
  return gradient;
}

template <class Neighborhood, class Real>
VISCOLB_INLINE auto line_along(const Neighborhood& around, const FieldRef<Real>& field, int component, int axis) {
  Line<typename Neighborhood::V> line;
  VISCOLB_UNROLL
  for (int i = 0; i < 5; ++i) line[i] = around.value(field, component, axis, i - 2);
  return line;
}

/// Finishes a cell, given its velocity gradient and a function for what the flow brings to a block of components.
template <class V, int D, class Real, class Inflow>
VISCOLB_INLINE void update_cell(const Transport<Real>& step, Index cell, const Gradient<V, D>& gradient,
                                const Inflow& inflow) {
  constexpr int zz = TensorStorage<D>::zz;
  const Symmetric<V, D> here{step.variable.template get<V, zz>(cell)};
  step.result.set(cell, step.conclude(here, gradient, inflow(here, 0)).components);
  if constexpr (D == 2) {
    if (!step.has_zz) return;
    const Symmetric<V, 1> across{{step.variable.template get<V>(zz, cell)}};
    store_at(&step.result(zz, cell), step.conclude(across, Gradient<V, 1>{{{V(0)}}}, inflow(across, zz))(0, 0));
  }
}

template <class Real, int D, Advection Scheme>
struct TransportInBulk {
  using V = Pack<Real>;
  Transport<Real> step;

  VISCOLB_INLINE void operator()(const BulkNeighborhood<Real, D>& around) const {
    // These are the streams that come from memory. The rest were read for an earlier row or plane.
    constexpr int components = TensorStorage<D>::zz;
    step.variable.template prefetch_ahead<components>(around.cell + stencil_depth(Scheme) * around.stride[D - 1]);
    step.velocity.template prefetch_ahead<D>(around.cell + around.stride[D - 1]);
    step.result.template prefetch_ahead<components>(around.cell);

    const FaceSpeeds<V, D> speeds = face_speeds<D>(around, step.velocity);
    // Fluxes alone conserve the stress. A root is no density, and is only carried along.
    const V dilution = step.form.is_root ? net_outflow(speeds) : V(0);
    update_cell(step, around.cell, velocity_gradient<D>(around, step.velocity), [&](const auto& here, int first) {
      auto rate = dilution * here;
      VISCOLB_UNROLL
      for (int c = 0; c < rate.size; ++c) {
        VISCOLB_UNROLL
        for (int axis = 0; axis < D; ++axis) {
          add_inflow<Scheme>(rate.components[c], speeds[axis][0], speeds[axis][1],
                             line_along(around, step.variable, first + c, axis));
        }
      }
      return rate;
    });
  }
};

template <class Real, int D>
struct TransportNearSolids {
  using Around = WallNeighborhood<Real, D>;
  using Kind = Curvature::Kind;
  Transport<Real> step;
  Advection scheme;
  const Owner* owners;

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
    const Kind kind = around.treatment == WallStress::second_order ? around.curvature->kind : Kind::stepped;
    Vector<Real, 6> inflow{};
    const bool is_fitted = (kind == Kind::wall || kind == Kind::sphere) && fit_along_surface(around, inflow);
    // The part of the flow that moves with a sphere is not fitted.
    FaceSpeeds<Real, D> speeds;
    for (int face = 0; face < 2 * D; ++face) {
      const Real drift = around.is_wall(face / 2, face % 2) ? 0 : static_cast<Real>(around.curvature->drift[face / 2]);
      speeds[face / 2][face % 2] = is_fitted ? drift : around.face_speed(step.velocity, face / 2, face % 2);
    }
    if (!is_fitted || kind == Kind::sphere) {
      add_fluxes(around, is_fitted ? Advection::upwind : scheme, kind == Kind::near_wall, speeds, inflow);
    }

    // A flow along a staircase is dammed by every step, and fluxes alone would pile the stress up there. Only what a
    // moving solid displaces should pile up, since covering and uncovering hand that over.
    const bool fluxes_alone = kind == Kind::stepped && !step.form.is_root;
    const Real dilution = fluxes_alone ? 0 : net_outflow(speeds);
    const Real piling = fluxes_alone ? 0 : around.recession();
    Gradient<Real, D> gradient = velocity_gradient<D>(around, step.velocity);
    if (kind == Kind::wall) approach_simple_shear(around, gradient);
    update_cell(step, around.cell, gradient, [&](const auto& here, int first) {
      auto rate = dilution * here;
      for (int c = 0; c < rate.size; ++c) rate.components[c] += inflow[first + c];
      if (piling == 0) return rate;
      return rate + (1 / step.step) * (step.form.of((1 + step.step * piling) * step.form.strain(here)) - here);
    });
  }

  /// On a resting wall the flow is a simple shear. What departs from that falls with the distance, but the error of a
  /// difference does not, and fluid that hardly moves would be stretched by it without end.
  VISCOLB_INLINE static void approach_simple_shear(const Around& around, Gradient<Real, D>& gradient) {
    const double distance = norm(around.curvature->offset);
    if (distance == 0 || distance >= 0.5) return;
    for (int face = 0; face < around.layer.face_count(); ++face) {
      if (around.faces[around.layer.first_face + face].velocity != Vec3{}) return;
    }
    const auto derivative_along = [&](const Vector<Real, D>& direction) {
      Vector<Real, D> sum{};
      for (int axis = 0; axis < D; ++axis) sum += direction[axis] * gradient[axis];
      return sum;
    };
    // The direction of steepest change is the wall's normal, but is known better from the flow, and in corners too.
    const Vector<Real, D> slope = derivative_along(convert<Real, D>((1 / distance) * around.curvature->offset));
    Vector<Real, D> normal;
    for (int axis = 0; axis < D; ++axis) normal[axis] = dot(gradient[axis], slope);
    if (dot(normal, normal) == 0) return;
    normal *= 1 / sqrt(dot(normal, normal));
    Vector<Real, D> shear = derivative_along(normal);
    shear -= dot(shear, normal) * normal;
    const auto kept = static_cast<Real>(2 * distance);
    for (int axis = 0; axis < D; ++axis) gradient[axis] = kept * gradient[axis] + ((1 - kept) * normal[axis]) * shear;
  }

  VISCOLB_INLINE int components() const { return TensorStorage<D>{step.has_zz}.components(); }

  VISCOLB_INLINE void add_fluxes(const Around& around, Advection flux, bool extrapolates,
                                 const FaceSpeeds<Real, D>& speeds, Vector<Real, 6>& inflow) const {
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      for (int c = 0; c < components(); ++c) {
        Line<Real> line = line_along(around, step.variable, c, axis);
        // A value that repeats would cut one of the two faces to first order, and their difference to none.
        if (extrapolates && around.layer.reach[axis][0] == 1) line[0] = 2 * line[1] - line[2];
        if (extrapolates && around.layer.reach[axis][1] == 1) line[4] = 2 * line[3] - line[2];
        add_inflow(flux, inflow[c], speeds[axis][0], speeds[axis][1], line);
      }
    }
  }

  VISCOLB_INLINE bool fit_along_surface(const Around& around, Vector<Real, 6>& inflow) const {
    const Curvature& surface = *around.curvature;
    CurvedAdvection<Real, D> along(step.velocity.template get<Real, D>(around.cell) - convert<Real, D>(surface.drift),
                                   around.cell, around.stride, owners);
    if (!along.fit(surface.kind == Kind::wall)) return false;
    int c = 0;
    if (surface.kind == Kind::sphere) {
      const Symmetric<Real, D> derivative = along.derivative(step.variable, convert<Real, D>(surface.offset));
      for (; c < derivative.size; ++c) inflow[c] = -derivative.components[c];
    }
    for (; c < components(); ++c) inflow[c] = -along.derivative(step.variable, c);
    return true;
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
    update_cell(step, inlet.cell, gradient, [](const auto& here, int /*first*/) { return here.isotropic(0); });
  }
};

}  // namespace

template <class Real, int D>
void transport(const Mesh& mesh, Advection scheme, const Transport<Real>& step) {
  const auto run = [&](const auto& in_bulk) {
    mesh.for_each_neighborhood<Real, D>("viscolb::polymer::transport", in_bulk,
                                        TransportNearSolids<Real, D>{step, scheme, mesh.owners});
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
