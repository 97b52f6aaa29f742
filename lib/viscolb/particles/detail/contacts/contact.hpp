// One ball and one neighbour: the force across their gap, as a linear function of the two bodies' velocities.
#pragma once

#include <viscolb/geometry/detail/separation.hpp>
#include <viscolb/particles/detail/contacts/lubrication.hpp>
#include <viscolb/particles/detail/contacts/neighbors.hpp>

namespace viscolb::detail {

/// How one body's velocity enters a relative motion in the gap: weight × U + ω × lever.
struct Involvement {
  double weight;
  Vec3 lever;

  VISCOLB_INLINE Vec3 of(const Vec6& velocity) const {
    return weight * linear(velocity) + cross(angular(velocity), lever);
  }
  /// The load on the body from a force that resists the motion.
  VISCOLB_INLINE Vec6 load(const Vec3& force) const { return join(weight * force, cross(lever, force)); }
};

/// A relative motion in the gap, and the resistance to it.
struct ContactMode {
  Involvement own;
  Involvement other;
  /// What a wall's motion and the surfaces' slip add.
  Vec3 given;
  double normal_resistance;
  double tangential_resistance;
};

struct Contact {
  /// The other body, or minus the owner of a wall.
  int partner;
  double gap;
  /// Towards the neighbour.
  Vec3 normal;
  /// False if the gap is too wide to matter. Then nothing below is set.
  bool acts;
  double repulsion;
  /// The surfaces' relative velocity, which squeezes and slides, and the sum of their velocities through the gap.
  Vector<ContactMode, 2> modes;

  VISCOLB_INLINE Vec3 resist(const ContactMode& mode, const Vec3& motion) const {
    const Vec3 across = dot(motion, normal) * normal;
    return mode.normal_resistance * across + mode.tangential_resistance * (motion - across);
  }

  /// On the ball's own body.
  VISCOLB_INLINE Vec6 load(const Vec6& own_velocity, const Vec6& other_velocity) const {
    Vec6 total = modes[0].own.load(-repulsion * normal);
    for (const ContactMode& mode : modes.values) {
      total -= mode.own.load(resist(mode, mode.own.of(own_velocity) + mode.other.of(other_velocity) + mode.given));
    }
    return total;
  }

  /// The symmetric first moment of that load about the body's position.
  VISCOLB_INLINE Tensor3 moment(const Vec6& own_velocity, const Vec6& other_velocity) const {
    Tensor3 total = symmetric_product(modes[0].own.lever, -repulsion * normal);
    for (const ContactMode& mode : modes.values) {
      total = total - symmetric_product(mode.own.lever, resist(mode, mode.own.of(own_velocity) +
                                                                         mode.other.of(other_velocity) + mode.given));
    }
    return total;
  }

  /// Adds the derivatives of −load() by the two velocities.
  VISCOLB_INLINE void add_resistance(Mat6& by_own, Mat6& by_other) const {
    for (const ContactMode& mode : modes.values) {
      for (int axis = 0; axis < 3; ++axis) {
        Vec3 unit{};
        unit[axis] = 1;
        const Vec6 response = mode.own.load(resist(mode, unit));
        by_own.add_outer(1, response, mode.own.load(unit));
        by_other.add_outer(1, response, mode.other.load(unit));
      }
    }
  }
};

/// Builds contacts from the bodies' present poses.
struct ContactFinder {
  BodiesRef all;
  NeighborsRef neighbors;
  ContactLaw law;
  double shear_offset = 0;

  VISCOLB_INLINE Contact operator()(Index ball, Index entry) const {
    const Index neighbor = neighbors.entries[entry];
    return neighbor >= 0 ? with_ball(ball, neighbor) : with_wall(ball, neighbors.planes[-1 - neighbor]);
  }

 private:
  /// One side of a gap, as the sphere that osculates it.
  struct Side {
    /// From the body's position to that sphere's centre.
    Vec3 lever;
    double radius;
    Vec3 slip;
    /// The surface's own curvature, less that sphere's.
    Tensor3 astigmatism{};
  };

  VISCOLB_INLINE Tensor3 spread_now(Index ball) const {
    return all.balls[ball].solid_at(all.body_of(ball).pose.orientation).spread();
  }

  /// `normal` points out of the ball.
  VISCOLB_INLINE Side side_of(Index index, const Vec3& lever, const Vec3& normal) const {
    const Ball& ball = all.balls[index];
    if (ball.is_round) return {lever, ball.shape.radius, ball.slip_towards(normal)};
    const Support support = Support::of(spread_now(index), normal);
    const Tensor3 curvature = support.curvature(normal);
    const double mean = law.dimensions == 3 ? trace(curvature) / 2 : curvature(0, 0) + curvature(1, 1);
    return {lever + support.point - (1 / mean) * normal, 1 / mean, ball.slip_towards(support.point),
            plus_identity(curvature + mean * symmetric_product(normal, normal), -mean)};
  }

  VISCOLB_INLINE Contact with_ball(Index ball, Index other) const {
    const Ball& first = all.balls[ball];
    const Ball& second = all.balls[other];
    const Vec3 own_lever = all.lever_now(ball);
    const Vec3 other_lever = all.lever_now(other);
    const Images images = all.domain.images(shear_offset);
    const Vec3 unwrapped =
        (all.body_of(other).pose.position + other_lever) - (all.body_of(ball).pose.position + own_lever);
    const Vec3 periods = images.periods_between(unwrapped);
    const Vec3 apart = unwrapped - images.shift(periods);
    const Separation between =
        first.is_round && second.is_round
            ? Separation{norm(apart) - (first.shape.radius + second.shape.radius), unit_vector(apart)}
            : separation_of(spread_now(ball), spread_now(other), apart);
    Contact contact{second.body, between.gap, between.normal, between.gap < law.range(), 0, {}};
    if (!contact.acts) return contact;

    const Side here = side_of(ball, own_lever, contact.normal);
    const Side there = side_of(other, other_lever, -contact.normal);
    // Both bodies reach to the middle of the gap, so that a pair that turns as one feels nothing.
    const double own_reach = here.radius + contact.gap / 2;
    const double other_reach = there.radius + contact.gap / 2;
    const Vec3 own_point = here.lever + own_reach * contact.normal;
    const Vec3 other_point = there.lever - other_reach * contact.normal;
    // The narrowest place moves with the two centres, weighted by curvature.
    const double own_share = other_reach / (own_reach + other_reach);
    const double other_share = own_reach / (own_reach + other_reach);
    contact.modes[0] = {{1, own_point}, {-1, -other_point}, here.slip - there.slip + images.velocity(periods), 0, 0};
    contact.modes[1] = {{1 - 2 * own_share, own_point - 2 * own_share * here.lever},
                        {1 - 2 * other_share, other_point - 2 * other_share * there.lever},
                        here.slip + there.slip - (1 - 2 * other_share) * images.velocity(periods),
                        0,
                        0};
    const bool can_part = all.body_of(ball).can_yield() || all.body_of(other).can_yield();
    set_film(contact, ball, {1 / here.radius, 1 / there.radius}, here.astigmatism + there.astigmatism, can_part);
    return contact;
  }

  VISCOLB_INLINE Contact with_wall(Index index, const WallPlane& wall) const {
    const Ball& ball = all.balls[index];
    const Vec3 lever = all.lever_now(index);
    const double reach = ball.is_round ? ball.shape.radius : Support::of(spread_now(index), wall.normal).reach;
    const Vec3 carried{wall.periods * (shear_offset - ball.placement.shear_offset), 0, 0};
    const double gap = dot(wall.point + carried - all.body_of(index).pose.position - lever, wall.normal) - reach;
    Contact contact{-wall.owner, gap, wall.normal, gap < law.range(), 0, {}};
    if (!contact.acts) return contact;

    const Side here = side_of(index, lever, wall.normal);
    const Vec3 point = here.lever + here.radius * wall.normal;
    const Vec3 sliding = wall.velocity - dot(wall.velocity, wall.normal) * wall.normal +
                         Vec3{wall.periods * all.domain.velocity_jump(), 0, 0};
    contact.modes[0] = {{1, point}, {}, here.slip - sliding, 0, 0};
    contact.modes[1] = {{-1, point - 2.0 * here.lever}, {}, here.slip + sliding, 0, 0};
    // A hollow that fits the ball as closely as this is no thin gap at one point any more.
    const double curvature = max(wall.curvature, -0.9 / here.radius);
    set_film(contact, index, {1 / here.radius, curvature}, here.astigmatism, all.body_of(index).can_yield());
    return contact;
  }

  /// A gap with the principal curvatures κ₁ and κ₂ resists squeezing with 12πη/(h √(κ₁κ₂) (κ₁ + κ₂)) (Cox 1974). It
  /// counts as the round one that resists as much.
  VISCOLB_INLINE void set_film(Contact& contact, Index ball, Vector<double, 2> means, const Tensor3& astigmatism,
                               bool can_part) const {
    if (law.dimensions == 3) {
      const double mean = means[0] + means[1];
      const double unevenness = trace(square(astigmatism)) / (2 * mean * mean);
      means *= std::sqrt(std::sqrt(max(1 - unevenness, 0.01)));
    }
    const double curvature = means[0];
    const double other_curvature = means[1];
    const ContactMode& relative = contact.modes[0];
    Vec3 motion = relative.own.of(all.body_of(ball).velocity) + relative.given;
    if (contact.partner >= 0) motion += relative.other.of(all.bodies[contact.partner].velocity);
    const double approach = dot(motion, contact.normal);
    const Film film = law.in_motion(contact.gap, 1 / (curvature + other_curvature), approach,
                                    norm(motion - approach * contact.normal))
                          .film(contact.gap, curvature, other_curvature, can_part);
    // The repulsion is that at the end of the step, which makes its stiffness one more resistance.
    contact.repulsion = film.repulsion;
    contact.modes[0].normal_resistance = film.squeeze + film.stiffness;
    contact.modes[0].tangential_resistance = film.slide;
    contact.modes[1].tangential_resistance = film.pump;
  }
};

}  // namespace viscolb::detail
