// What the flow carries through the faces of a cell.
#pragma once

#include <viscolb/core/detail/pack.hpp>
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

/// Adds what flows in along one axis to the rate of change of the line's middle cell, less the cell's own value times
/// the net inflow. Written in differences, the two faces share most of their work.
template <Advection Scheme, class V>
VISCOLB_INLINE void add_advection(V& rate, const V& lower_speed, const V& upper_speed, const Line<V>& line) {
  constexpr bool central = Scheme == Advection::central;
  const V below = line[2] - line[1];
  const V above = line[3] - line[2];
  rate -= (central ? V(0.5) * lower_speed : max(lower_speed, V(0))) * below;
  rate -= (central ? V(0.5) * upper_speed : min(upper_speed, V(0))) * above;
  if constexpr (Scheme == Advection::limited) {
    // Against the axis, both differences change their sign, and so does the step.
    rate += abs(lower_speed) * limited_step(select(lower_speed > V(0), line[1] - line[0], above), below);
    rate -= abs(upper_speed) * limited_step(select(upper_speed > V(0), below, line[4] - line[3]), above);
  }
}

}  // namespace viscolb::detail
