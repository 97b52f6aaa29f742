// What a link returns from a solid, be that a wall or a particle.
//
// Let J₀ be the net flux along the link into the solid, J₁ that from the cell behind, and J₂ that from the one before.
// The surface cuts the link at the fraction q, and there the flux must be the solid's own, 6 w c·u:
//   (½ + q + p) J₀ + (½ − q − 2p) J₁ + p J₂ + 2 Λ⁻ g = 6 w c·u
// With p = q²/2, and g the change of the pair's odd part in the last collision, less the force, this is the
// multireflection MR1 of Ginzburg and d'Humières (2003), which is exact for parabolic flows in any direction. With
// p = g = 0 it is Ginzburg's central linear interpolation, and at q = ½ that is plain bounce-back. With any of them a
// steady flow does not depend on the viscosity.
#pragma once

#include <cstdint>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/lb/detail/collision.hpp>
#include <viscolb/lb/detail/forcing.hpp>
#include <viscolb/lb/detail/streaming.hpp>

namespace viscolb::detail {

/// The lattice has undamped staggered modes, which flip sign every step, and interpolation can amplify them. So a link
/// mixes this share of its last return into the next, which a steady flow cannot notice.
constexpr double staggered_damping = 0.25;

/// Its number is that of the fluid cells which it needs behind the link's own.
enum class LinkOrder : std::int8_t { plain, linear, parabolic };

struct LinkClosure {
  /// The cell behind, and the direction in which J₂ enters it: those of its image beyond a periodic face or a mirror.
  Index behind;
  double fraction;
  /// As they were before the last collision: f(c) − f(−c), f(−c), and c·F of the force field.
  double odd_before;
  double last_return;
  double force;
  std::int8_t behind_direction;
  /// What the walls leave room for, and what the particles do at present.
  LinkOrder highest_order;
  LinkOrder order;

  VISCOLB_INLINE static LinkClosure of(double fraction, Index behind, int behind_direction, LinkOrder order) {
    return {behind, fraction, 0, 0, 0, static_cast<std::int8_t>(behind_direction), order, order};
  }

  /// `owners` is the cell map at the link's cell, and `shift` leads into the solid.
  VISCOLB_INLINE void fit_into_room(const Owner* owners, Index shift) {
    const int room = owners[-shift] != fluid ? 0 : (owners[-2 * shift] != fluid ? 1 : 2);
    order = static_cast<LinkOrder>(min(room, static_cast<int>(highest_order)));
  }

  /// p. At q = 0 a cell's links would all ask the same of it and leave its pressure open, which a little more settles.
  VISCOLB_INLINE double parabolic_part() const {
    constexpr double on_surface = 0.02;
    return order == LinkOrder::parabolic ? 0.5 * (fraction * fraction + max(on_surface - fraction, 0.0)) : 0;
  }

  /// The factor on −6 w c·u in what returns.
  VISCOLB_INLINE double gain() const {
    return order == LinkOrder::plain ? 1 : (1 - staggered_damping) / (0.5 + fraction + parabolic_part());
  }
};

/// What all links share in one step.
template <class Real, int D>
struct LinkRules {
  using S = Stencil<D>;

  Real* populations;
  Vector<LinkSlots, S::size> slots;
  Vector<Index, S::size> shifts;
  Vector<double, S::size> weights;
  /// c·F of the uniform force.
  Vector<Real, S::size> uniform_force;
  Real field_factor;
  /// Λ⁻ = 1/odd − ½
  double odd_time;
  /// If present, it gives each cell a Λ⁻ of its own.
  FieldRef<Real> viscosity;

  static LinkRules of(const Streams<Real, D>& streams, const Layout& layout, const RelaxationRates<Real>& rates,
                      const Forcing<Real, D>& forcing, const FieldRef<Real>& viscosity) {
    LinkRules rules{streams.data, link_slots(streams, layout), link_shifts<D>(layout), S::weights(),
                    {},           forcing.field_factor,        1.0 / rates.odd - 0.5,  viscosity};
    for (int i = 0; i < S::size; ++i) rules.uniform_force[i] = S::project(i, forcing.uniform);
    return rules;
  }

  VISCOLB_INLINE Real& at(Index cell, int direction, Index LinkSlots::*slot) const {
    return populations[cell + slots[direction].*slot];
  }

  /// The net flux that has entered a cell along a direction.
  VISCOLB_INLINE double flux_into(Index cell, int direction) const {
    return double{at(cell, direction, &LinkSlots::following)} - double{at(cell, direction, &LinkSlots::leaving)};
  }

  /// From a solid at rest. `outgoing` is what the cell sent into it.
  VISCOLB_INLINE double return_at_rest(Index cell, int direction, double outgoing, const LinkClosure& closure) const {
    if (closure.order == LinkOrder::plain) return outgoing;
    const double parabolic = closure.parabolic_part();
    double known = (0.5 - closure.fraction - 2 * parabolic) * flux_into(cell, direction);
    if (closure.order == LinkOrder::parabolic) {
      const double force = 3 * weights[direction] * (uniform_force[direction] + field_factor * closure.force);
      const double odd_change = 0.5 * (outgoing - at(cell, direction, &LinkSlots::leaving) - closure.odd_before);
      const double own_odd_time = viscosity ? 1 / (16.0 * viscosity(0, cell)) : odd_time;
      known +=
          parabolic * flux_into(closure.behind, closure.behind_direction) + 2 * own_odd_time * (odd_change - force);
    }
    return outgoing + staggered_damping * (closure.last_return - outgoing) + closure.gain() * known;
  }

  VISCOLB_INLINE void remember(Index cell, int direction, Real returned, LinkClosure& closure) const {
    if (closure.order == LinkOrder::plain) return;
    closure.last_return = returned;
    closure.odd_before = double{at(cell, direction, &LinkSlots::following)} - double{returned};
  }

  /// Reads all that the closure remembers off the fields, between two steps. So links need no place in a checkpoint.
  VISCOLB_INLINE void prime(Index cell, int direction, const FieldRef<Real>& force, LinkClosure& closure) const {
    remember(cell, direction, at(cell, direction, &LinkSlots::returning), closure);
    if (force && closure.order == LinkOrder::parabolic) {
      closure.force = S::project(direction, force.template get<Real, D>(cell));
    }
  }

  VISCOLB_INLINE void prefetch_behind(Index cell, int direction, const LinkClosure& closure) const {
    prefetch(&at(cell, direction, &LinkSlots::following));
    prefetch(&at(cell, direction, &LinkSlots::leaving));
    prefetch(&at(closure.behind, closure.behind_direction, &LinkSlots::following));
    prefetch(&at(closure.behind, closure.behind_direction, &LinkSlots::leaving));
  }
};

}  // namespace viscolb::detail
