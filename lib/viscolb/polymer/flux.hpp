// The value that the flow carries through a cell face.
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

/// The face lies between `below` and `above`.
template <Advection Scheme, class V>
VISCOLB_INLINE V face_value(const V& speed, [[maybe_unused]] const V& far_below, const V& below, const V& above,
                            [[maybe_unused]] const V& far_above) {
  if constexpr (Scheme == Advection::central) {
    return V(0.5) * (below + above);
  } else {
    const auto upwards = speed > V(0);
    V value = select(upwards, below, above);
    if constexpr (Scheme == Advection::limited) {
      value += limited_step(value - select(upwards, far_below, far_above), select(upwards, above, below) - value);
    }
    return value;
  }
}

}  // namespace viscolb::detail
