// The Oldroyd-B model.
#pragma once

#include <viscolb/core/tensor.hpp>

namespace viscolb::detail {

/// τ·∇u + ∇uᵀ·τ
template <class V, int D>
VISCOLB_INLINE Symmetric<V, D> stretching(const Symmetric<V, D>& tensor, const Gradient<V, D>& gradient) {
  Symmetric<V, D> result;
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < D; ++j) {
      V sum(0);
      VISCOLB_UNROLL
      for (int k = 0; k < D; ++k) sum += tensor(i, k) * gradient[k][j] + tensor(k, j) * gradient[k][i];
      result(i, j) = sum;
    }
  }
  return result;
}

template <class Real>
struct OldroydB {
  /// η_p / λ
  Real modulus;
  /// 1 / λ
  Real relaxation_rate;

  /// The rate of change of the stress, following the fluid.
  template <class V, int D>
  VISCOLB_INLINE Symmetric<V, D> source(const Symmetric<V, D>& stress, const Gradient<V, D>& gradient) const {
    Symmetric<V, D> elastic = stress;
    VISCOLB_UNROLL
    for (int i = 0; i < D; ++i) elastic(i, i) += V(modulus);
    return {stretching(elastic, gradient).components - V(relaxation_rate) * stress.components};
  }
};

}  // namespace viscolb::detail
