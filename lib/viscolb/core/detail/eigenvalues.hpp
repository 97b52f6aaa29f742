// The smallest eigenvalue of a symmetric tensor, without branches that depend on a lane.
#pragma once

#include <viscolb/core/detail/pack.hpp>
#include <viscolb/core/tensor.hpp>

namespace viscolb::detail {

/// The determinant times a(0, 0), by one step of elimination. Unlike the expansion in cofactors, it keeps its digits
/// when one eigenvalue dwarfs the others.
template <class V>
VISCOLB_INLINE V scaled_determinant(const Symmetric<V, 3>& a) {
  const V coupling = a(0, 0) * a(1, 2) - a(0, 1) * a(0, 2);
  return (a(0, 0) * a(1, 1) - a(0, 1) * a(0, 1)) * (a(0, 0) * a(2, 2) - a(0, 2) * a(0, 2)) - coupling * coupling;
}

/// Positive where the tensor is positive definite, by Sylvester's criterion.
template <class V, int N>
VISCOLB_INLINE V definiteness(const Symmetric<V, N>& a) {
  V least = a(0, 0);
  if constexpr (N >= 2) least = min(least, a(0, 0) * a(1, 1) - a(0, 1) * a(0, 1));
  if constexpr (N == 3) least = min(least, scaled_determinant(a));
  return least;
}

template <class V>
VISCOLB_INLINE V smallest_eigenvalue(const Symmetric<V, 1>& a) {
  return a(0, 0);
}

template <class V>
VISCOLB_INLINE V smallest_eigenvalue(const Symmetric<V, 2>& a) {
  const V half_difference = V(0.5) * (a(0, 0) - a(1, 1));
  return V(0.5) * trace(a) - sqrt(half_difference * half_difference + a(0, 1) * a(0, 1));
}

/// A lower bound that is as close as round-off allows. Bisection does not mind equal eigenvalues, as formulas do.
template <class V>
VISCOLB_INLINE V smallest_eigenvalue(const Symmetric<V, 3>& a) {
  constexpr int halvings = 52;
  V lower = -sqrt(V(2) * dot(a.components, a.components));
  V upper = a(0, 0);
  for (int i = 0; i < halvings; ++i) {
    const V middle = V(0.5) * (lower + upper);
    const auto is_below = definiteness(plus_identity(a, -middle)) > V(0);
    lower = select(is_below, middle, lower);
    upper = select(is_below, upper, middle);
  }
  return lower;
}

}  // namespace viscolb::detail
