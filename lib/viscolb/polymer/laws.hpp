// What a constitutive law is. With the conformation C, the strain E = C − 1 and the modulus G = η_p/λ, each is
//   upper-convected derivative of C = −relaxation(E)/λ,    τ = G stress(E).
#pragma once

#include <viscolb/core/detail/pack.hpp>
#include <viscolb/core/tensor.hpp>

namespace viscolb {

/// V is a scalar or a SIMD pack of cells.
template <class V>
using Tensor = Symmetric<V, 3>;

/// What a law need not say for itself.
struct LawDefaults {
  /// False saves time, if a planar flow leaves the zz components at zero.
  static constexpr bool needs_out_of_plane = true;

  /// Hookean springs. A law that replaces one of these two must replace the other, its inverse.
  template <class V>
  VISCOLB_INLINE Tensor<V> stress(const Tensor<V>& strain) const {
    return strain;
  }
  template <class V>
  VISCOLB_INLINE Tensor<V> strain(const Tensor<V>& stress) const {
    return stress;
  }

  /// Corrects the result of an explicit step of `step` × λ, for a law that is stiff or bounded.
  template <class V>
  VISCOLB_INLINE Tensor<V> confine(const Tensor<V>& next, const Tensor<V>& /*previous*/, const V& /*step*/) const {
    return next;
  }
};

namespace detail {

struct OldroydB : LawDefaults {
  static constexpr bool needs_out_of_plane = false;

  template <class V>
  VISCOLB_INLINE Tensor<V> relaxation(const Tensor<V>& strain) const {
    return strain;
  }
};

}  // namespace detail
}  // namespace viscolb
