// The first moments of the forces on the particles, from which the bulk stress follows (Batchelor 1970).
//
// Together with the sum of the stress over the fluid cells, they are exactly the mean flux of momentum on the grid.
#pragma once

#include <viscolb/particles/detail/exchange.hpp>

namespace viscolb::detail {

/// Symmetric parts, summed over the surfaces.
struct SurfaceMoments {
  /// Of the solvent's and the polymer's forces.
  Tensor3 forces;
  /// The polymer's stress, integrated over what lies between the fluid cells and the true surface.
  Tensor3 slivers;

  VISCOLB_INLINE SurfaceMoments& operator+=(const SurfaceMoments& other) {
    forces = forces + other.forces;
    slivers = slivers + other.slivers;
    return *this;
  }
};

/// After a step, and before the links are listed anew.
template <class Real, int D>
struct SumLinkMoments {
  LinkAccess<Real, D> access;
  const SealedLink* sealed;
  Parts sealed_parts;
  bool inertia;
  /// Absent in a Newtonian fluid.
  FieldRef<Real> stress;

  VISCOLB_INLINE SurfaceMoments operator()(Index part) const {
    const Ball& ball = access.all.balls[access.parts.group(part)];
    const Body& body = access.all.bodies[ball.body];
    SurfaceMoments sum{};
    for (Index l = access.parts.begin(part), end = access.parts.end(part); l < end; ++l) {
      const ParticleLink& link = access.links[l];
      const Vec3& c = access.velocities[link.direction];
      const double weight = access.rules.weights[link.direction];
      const Cell offset = convert<int, 3>(link.offset);
      const Vec3 middle = ball.lever + ball.placement.to_cell(offset) + 0.5 * c;
      // The pressure's level and the momentum that the flow carries along are no part of the stress.
      double equilibrium = body.ambient_density;
      const Vec3 u = velocity_at(middle, body.velocity) - ball.placement.velocity_of(ball.placement.image_at(offset));
      if (inertia) equilibrium += 4.5 * dot(c, u) * dot(c, u) - 1.5 * dot(u, u);
      const double exchanged = double{access.at(link, &LinkSlots::outgoing)} + access.at(link, &LinkSlots::returning);
      sum.forces = sum.forces + (exchanged - 2 * weight * equilibrium) * symmetric_product(middle, c);
      if (!stress) continue;
      // The links of any one pair of directions measure the volume of the slivers.
      const double volume = (access.closures[l].fraction - 0.5) * 2 * weight / (1 - Stencil<D>::weight(0));
      sum.slivers =
          sum.slivers + volume * convert<double, 3>(TensorStorage<D>{}.template load<Real>(stress, link.cell));
    }
    for (Index l = sealed_parts.begin(part), end = sealed_parts.end(part); l < end; ++l) {
      const SealedLink& link = sealed[l];
      const Vec3& c = access.velocities[link.direction];
      const Body& other = link.other < fluid ? access.all.body_of(ball_of(link.other)) : body;
      const double exchanged = access.rules.weights[link.direction] * (other.ambient_density - body.ambient_density);
      sum.forces = sum.forces + exchanged * symmetric_product(ball.lever + link.from_center + 0.5 * c, c);
    }
    return sum;
  }
};

/// A cell's load acts at its centre. The half cell from there to the solid counts with the fluid, and is taken off.
template <class Real, int D>
struct SumTractionMoments {
  SumTraction<Real, D> tractions;

  VISCOLB_INLINE SurfaceMoments operator()(Index part) const {
    const Index index = tractions.parts.group(part);
    const Ball& ball = tractions.balls[index];
    const Layout& layout = tractions.layout;
    Tensor3 sum{};
    const auto add_half_cell = [&](Index cell, int axis) {
      const Tensor3 stress = convert<double, 3>(TensorStorage<D>{}.template load<Real>(tractions.stress, cell));
      const Vec3 normal = convert<double, 3>(face_normal(axis, 1));
      sum = sum - 0.5 * symmetric_product(normal, apply(stress, normal));
    };
    tractions.for_each_face(part, [&](const LayerCell& layer, int axis, int /*side*/, const Vec3& traction) {
      sum = sum + symmetric_product(ball.lever + from_ball_to(ball, layer.position, layout.domain), traction);
      add_half_cell(layer.cell, axis);
    });
    tractions.for_each_node(part, [&](const FitNode& node, const NodeLoad& load) {
      sum = sum + symmetric_product(ball.lever + from_ball_to(ball, node.position, layout.domain), load.force);
      for (int face = 0; face < 2 * D; ++face) {
        if (tractions.owners[node.cell + layout.shift(face_normal(face / 2, face % 2))] != fluid)
          add_half_cell(node.cell, face / 2);
      }
    });
    return {sum, {}};
  }
};

}  // namespace viscolb::detail
