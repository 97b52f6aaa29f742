// The velocity and its gradient at a node.
#pragma once

#include <viscolb/core/tensor.hpp>
#include <viscolb/surface/detail/fitted_layer.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct LocalFlow {
  Vector<Real, D> velocity;
  Gradient<Real, D> gradient;
  /// The gradient is then that in the frame which turns with the wall's surface, and AdvectAlongWall does the
  /// advection.
  bool follows_wall = false;
};

template <class Real, int D>
struct FlowAtNodes {
  using Vec = Vector<Real, D>;
  using Flow = LocalFlow<Real, D>;
  using Term = FitTerm<Real, D>;

  FittedLayerRef<Real, D> layer;
  Vector<Index, 3> stride;
  FieldRef<Real> velocity;
  /// By marker, the surface's velocity beyond the solid's rigid motion.
  FieldRef<Real> slip;
  /// The cell map, if particles may have covered cells since the fits were made. Those are then left out.
  const Owner* covered;

  VISCOLB_INLINE bool is_usable(const FitNode& node, const Term& term) const {
    return covered == nullptr || !term.is_cell() || covered[node.cell + term.shift(stride)] == fluid;
  }

  /// A marker's is relative to the solid, with which it travels and turns.
  VISCOLB_INLINE Flow operator()(Index item) const {
    const FitNode& node = layer.nodes[item];
    if (node.kind == FitNode::Kind::near) return without_trace(by_differences(node.cell));
    if (node.kind == FitNode::Kind::marker) {
      if (!node.slips) return wall_shear(item);
      const Flow flow = without_trace({slip.template get<Real, D>(item), relative_flow(item).gradient});
      return node.slides_in_itself(convert<double, 3>(flow.velocity)) ? in_frame_of_wall(node, flow) : flow;
    }
    Flow flow = relative_flow(item);
    if (!node.slips) impose_no_slip(item, flow);
    flow.velocity += convert<Real, D>(node.velocity);
    for (int axis = 0; axis < D; ++axis) {
      Vec3 unit{};
      unit[axis] = 1;
      flow.gradient[axis] += convert<Real, D>(cross(node.spin, unit));
    }
    return without_trace(flow);
  }

 private:
  VISCOLB_INLINE static Flow without_trace(Flow flow) {
    Real divergence = 0;
    for (int axis = 0; axis < D; ++axis) divergence += flow.gradient[axis][axis];
    for (int axis = 0; axis < D; ++axis) flow.gradient[axis][axis] -= divergence / D;
    return flow;
  }

  VISCOLB_INLINE static void add_outer(Gradient<Real, D>& gradient, const Vec& direction, const Vec& change) {
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) gradient[axis] += direction[axis] * change;
  }

  VISCOLB_INLINE Flow by_differences(Index cell) const {
    Flow flow{velocity.template get<Real, D>(cell), {}};
    for (int axis = 0; axis < D; ++axis) {
      flow.gradient[axis] = Real(0.5) * (velocity.template get<Real, D>(cell + stride[axis]) -
                                         velocity.template get<Real, D>(cell - stride[axis]));
    }
    return flow;
  }

  VISCOLB_INLINE Vec relative_velocity(const FitNode& node, const Term& term) const {
    if (!term.is_cell()) return slip.template get<Real, D>(term.marker);
    return velocity.template get<Real, D>(node.cell + term.shift(stride)) -
           convert<Real, D>(node.rigid_velocity(convert<double, 3>(term.offset)));
  }

  VISCOLB_INLINE Flow relative_flow(Index item) const {
    const FitNode& node = layer.nodes[item];
    const Vec base = node.kind == FitNode::Kind::marker ? slip.template get<Real, D>(item) : Vec{};
    Flow flow{base, {}};
    for (const Term& term : layer.free(item)) {
      if (!is_usable(node, term)) continue;
      const Vec difference = relative_velocity(node, term) - base;
      flow.velocity += term.value * difference;
      add_outer(flow.gradient, term.gradient, difference);
    }
    return flow;
  }

  VISCOLB_INLINE static Flow in_frame_of_wall(const FitNode& node, Flow flow) {
    const Vec normal = convert<Real, D>(node.patch.normal);
    Vec turning;
    for (int axis = 0; axis < D; ++axis) turning[axis] = dot(flow.gradient[axis], normal);
    turning -= dot(turning, normal) * normal;
    flow.follows_wall = true;
    add_outer(flow.gradient, turning, Real(-1) * normal);
    add_outer(flow.gradient, normal, turning);
    return flow;
  }

  /// On a surface without slip the flow is a simple shear.
  VISCOLB_INLINE Flow wall_shear(Index item) const {
    const FitNode& node = layer.nodes[item];
    const Vec normal = convert<Real, D>(node.patch.normal);
    Vec shear{};
    for (const Term& term : layer.no_slip(item)) {
      if (is_usable(node, term)) shear += dot(term.gradient, normal) * relative_velocity(node, term);
    }
    Flow flow{};
    add_outer(flow.gradient, normal, shear - dot(shear, normal) * normal);
    return flow;
  }

  /// Beside a shear rate γ, an error ε in the change of the normal velocity along the surface stretches at the rate
  /// √(εγ), and fluid that hardly moves would be stretched without end. So that velocity is fitted apart, as q².
  VISCOLB_INLINE void impose_no_slip(Index item, Flow& flow) const {
    const FitNode& node = layer.nodes[item];
    const Patch& patch = node.patch;
    Real across = 0;
    Vec slope{};
    for (const Term& term : layer.no_slip(item)) {
      const Real datum =
          dot(relative_velocity(node, term), convert<Real, D>(patch.tilted_normal(convert<double, 3>(term.offset))));
      across += term.value * datum;
      slope += datum * term.gradient;
    }
    const Vec normal = convert<Real, D>(patch.normal);
    const double height = -dot(patch.foot, patch.normal);
    for (int i = 0; i < D - 1; ++i) {
      const Vec tangent = convert<Real, D>(patch.tangents[i]);
      Real change = dot(slope, tangent) - static_cast<Real>(patch.turning(i, height)) * dot(flow.velocity, tangent);
      for (int axis = 0; axis < D; ++axis) change -= tangent[axis] * dot(flow.gradient[axis], normal);
      add_outer(flow.gradient, tangent, change * normal);
    }
    flow.velocity += (across - dot(flow.velocity, normal)) * normal;
  }
};

}  // namespace viscolb::detail
