// What the flow carries through the faces of a cell.
#pragma once

#include <viscolb/core/pack.hpp>
#include <viscolb/polymer/options.hpp>

namespace viscolb::detail {

/// How many cells the scheme reads on each side of a face.
constexpr int stencil_depth(Advection scheme) { return scheme == Advection::limited ? 2 : 1; }

/// Koren's (1993) limiter: the third-order step from the upwind cell to the face, cut back so that it adds no extremum.
/// `behind` and `ahead` are the differences into and out of the upwind cell, along the flow.
template <class V>
VISCOLB_INLINE V limited_step(const V& behind, const V& ahead) {
  const V third_order = V(1.0 / 6) * behind + V(1.0 / 3) * ahead;
  // Both bounds are zero where the two differences disagree in sign.
  const V lowest = min(max(behind, ahead), V(0));
  const V highest = max(min(behind, ahead), V(0));
  return max(min(third_order, highest), lowest);
}

/// A component at a cell and at its two neighbours on either side, along one axis.
template <class V>
using Line = Vector<V, 5>;

/// The limited flux through the face between line[below] and the next cell.
template <class V>
VISCOLB_INLINE V limited_flux(const V& speed, const Line<V>& line, int below) {
  const auto upwards = speed > V(0);
  const V upwind = select(upwards, line[below], line[below + 1]);
  const V behind = upwind - select(upwards, line[below - 1], line[below + 2]);
  const V ahead = select(upwards, line[below + 1], line[below]) - upwind;
  return speed * (upwind + limited_step(behind, ahead));
}

/// Adds what flows in along one axis to the rate of change of the line's middle cell. The linear schemes are sorted by
/// cell and not by face, which leaves three products whose factors serve every component.
template <Advection Scheme, class V>
VISCOLB_INLINE void add_inflow(V& rate, const V& lower_speed, const V& upper_speed, const Line<V>& line) {
  if constexpr (Scheme == Advection::limited) {
    rate += limited_flux(lower_speed, line, 1);
    rate -= limited_flux(upper_speed, line, 2);
  } else {
    constexpr bool central = Scheme == Advection::central;
    const V from_below = central ? V(0.5) * lower_speed : max(lower_speed, V(0));
    const V from_above = central ? V(0.5) * upper_speed : min(upper_speed, V(0));
    rate += from_below * line[1];
    rate += ((lower_speed - from_below) - (upper_speed - from_above)) * line[2];
    rate -= from_above * line[3];
  }
}

/// The same with the scheme chosen at run time, which the few cells near solids can afford.
template <class V>
VISCOLB_INLINE void add_inflow(Advection scheme, V& rate, const V& lower_speed, const V& upper_speed,
                               const Line<V>& line) {
  if (scheme == Advection::limited) return add_inflow<Advection::limited>(rate, lower_speed, upper_speed, line);
  if (scheme == Advection::upwind) return add_inflow<Advection::upwind>(rate, lower_speed, upper_speed, line);
  add_inflow<Advection::central>(rate, lower_speed, upper_speed, line);
}

}  // namespace viscolb::detail
