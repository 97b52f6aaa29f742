// The forces between particles and fluid: momentum exchange along the links, and the polymer's traction on the faces.
//
// What a link sends back depends on the body's new velocity, which depends on all its links. So the links are visited
// twice in a step: once for the part that is known, and once more when the velocity has been solved for.
#pragma once

#include <viscolb/particles/detail/surface.hpp>
#include <viscolb/polymer/detail/fitted_force.hpp>
#include <viscolb/polymer/detail/neighborhood.hpp>

namespace viscolb::detail {

/// What some links would exchange with a body at rest.
struct RestingExchange {
  Vec6 load;
  double mass_made;
  /// The sum of what went in and came back, which is the density times twice the links' weight.
  double mass_moved;

  VISCOLB_INLINE RestingExchange& operator+=(const RestingExchange& other) {
    load += other.load;
    mass_made += other.mass_made;
    mass_moved += other.mass_moved;
    return *this;
  }
};

template <class Real, int D>
struct LinkAccess {
  BodiesRef all;
  const ParticleLink* links;
  LinkClosure* closures;
  Index link_count;
  Vector<Vec3, Stencil<D>::size> velocities;
  Parts parts;
  LinkRules<Real, D> rules;

  LinkAccess(const BodiesRef& bodies, const Surface& surface, const LinkRules<Real, D>& shared)
      : all(bodies),

        links(surface.links()),
        closures(surface.closures()),
        link_count(surface.link_count()),
        velocities{},
        parts(surface.link_parts()),
        rules(shared) {
    for (int i = 0; i < Stencil<D>::size; ++i) velocities[i] = surface.table().velocity[i];
  }

  VISCOLB_INLINE Real& at(const ParticleLink& link, Index LinkSlots::*slot) const {
    return rules.at(link.cell, link.direction, slot);
  }

  /// The lists are prefetched too, further ahead than what they point to.
  VISCOLB_INLINE Index ahead_of(Index link) const {
    prefetch(links + link + 3 * links_to_prefetch);
    prefetch(closures + link + 3 * links_to_prefetch);
    return link + links_to_prefetch < link_count ? link + links_to_prefetch : link;
  }
};

template <class Real, int D>
struct PrimeParticleLinks {
  LinkAccess<Real, D> access;
  FieldRef<Real> force;

  KOKKOS_FUNCTION void operator()(Index l) const {
    access.rules.prime(access.links[l].cell, access.links[l].direction, force, access.closures[l]);
  }
};

template <class Real, int D>
struct GatherLinks {
  LinkAccess<Real, D> access;
  const SealedLink* sealed;
  Parts sealed_parts;
  /// What each sealed link gives to the other solid.
  WallPush* reactions;
  RestingExchange* sums;

  KOKKOS_FUNCTION void operator()(Index part) const {
    const Ball ball = access.all.balls[access.parts.group(part)];
    const Body& body = access.all.bodies[ball.body];
    const double correction =
        correction_rate * (body.excess_mass + body.ambient_density * body.covered_cells) / body.link_weight;
    RestingExchange sum{};
    for (Index l = access.parts.begin(part), end = access.parts.end(part); l < end; ++l) {
      const Index later = access.ahead_of(l);
      prefetch(&access.at(access.links[later], &LinkSlots::outgoing));
      access.rules.prefetch_behind(access.links[later].cell, access.links[later].direction, access.closures[later]);

      const ParticleLink& link = access.links[l];
      const double weight = access.rules.weights[link.direction];
      const Vec6 line = link.line_of_action(ball, access.velocities[link.direction]);
      LinkClosure& closure = access.closures[l];
      const double out = access.at(link, &LinkSlots::outgoing);
      const double back = (link.is_vented ? weight * body.ambient_density
                                          : access.rules.return_at_rest(link.cell, link.direction, out, closure)) -
                          link.coupling * link.slip - weight * correction;
      // Until the body's velocity is known, the closure holds what a body at rest would return.
      closure.last_return = back;
      closure.odd_before = access.at(link, &LinkSlots::following);
      sum += {(out + back) * line, back - out, back + out};
    }
    for (Index l = sealed_parts.begin(part), end = sealed_parts.end(part); l < end; ++l) {
      const SealedLink& link = sealed[l];
      // Two particles take the mean of their densities, and so get opposite loads.
      const Body& other = link.other < fluid ? access.all.body_of(ball_of(link.other)) : body;
      const Vec3 push = (access.rules.weights[link.direction] * (body.ambient_density + other.ambient_density)) *
                        access.velocities[link.direction];
      sum.load += acting_at(ball.lever + link.from_center, push);
      reactions[l] = {link.other, -push, link.point};
    }
    sums[part] = sum;
  }
};

template <class Real, int D>
struct ScatterLinks {
  LinkAccess<Real, D> access;

  KOKKOS_FUNCTION void operator()(Index part) const {
    const Ball ball = access.all.balls[access.parts.group(part)];
    const Vec6 velocity = access.all.bodies[ball.body].velocity;
    for (Index l = access.parts.begin(part), end = access.parts.end(part); l < end; ++l) {
      prefetch(&access.at(access.links[access.ahead_of(l)], &LinkSlots::returning));
      const ParticleLink& link = access.links[l];

      LinkClosure& closure = access.closures[l];
      const double speed = dot(link.line_of_action(ball, access.velocities[link.direction]), velocity);
      const auto returned = static_cast<Real>(closure.last_return - link.coupling * speed);
      access.at(link, &LinkSlots::returning) = returned;
      closure.last_return = returned;
      closure.odd_before -= returned;
    }
  }
};

/// The paper leaves this force out, and so does not conserve momentum.
template <class Real, int D>
struct SumTraction {
  const Ball* balls;
  Layout layout;
  const Owner* owners;
  const LayerCell* cells;
  Parts parts;
  WallStress treatment;
  FieldRef<Real> stress;
  /// The cells that are left to a fit, if there is one, with their loads.
  const FitNode* nodes;
  const NodeLoad* loads;
  Parts node_parts;
  Vec6* sums;

  /// Calls visit(cell, axis, side, traction) for the faces of the part's ball that no fit answers for.
  template <class Visitor>
  VISCOLB_INLINE void for_each_face(Index part, const Visitor& visit) const {
    for (Index c = parts.begin(part), end = parts.end(part); c < end; ++c) {
      const LayerCell layer = cells[c];
      if (layer.closure == Closure::fitted) continue;
      const WallNeighborhood<Real, D> around{layer.cell, layout.stride, layer, nullptr, treatment};
      for (int axis = 0; axis < D; ++axis) {
        for (int side = 0; side < 2; ++side) {
          if (around.is_wall(axis, side) &&
              owners[layer.cell + (2 * side - 1) * layout.stride[axis]] == owner_of(parts.group(part)))
            visit(layer, axis, side, around.traction_on_solid(stress, axis, side));
        }
      }
    }
  }

  template <class Visitor>
  VISCOLB_INLINE void for_each_node(Index part, const Visitor& visit) const {
    if (nodes == nullptr) return;
    for (Index n = node_parts.begin(part), end = node_parts.end(part); n < end; ++n) visit(nodes[n], loads[n]);
  }

  KOKKOS_FUNCTION void operator()(Index part) const {
    const Ball& ball = balls[parts.group(part)];
    Vec6 sum{};
    for_each_face(part, [&](const LayerCell& layer, int axis, int side, const Vec3& traction) {
      const Vec3 face =
          from_ball_to(ball, layer.position, layout.domain) + 0.5 * convert<double, 3>(face_normal(axis, side));
      sum += acting_at(ball.lever + face, traction);
    });
    for_each_node(part, [&](const FitNode& node, const NodeLoad& load) {
      sum +=
          acting_at(ball.lever + from_ball_to(ball, node.position, layout.domain), load.force) + join({}, load.couple);
    });
    sums[part] = sum;
  }
};

}  // namespace viscolb::detail
