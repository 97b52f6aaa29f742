// Symmetric tensors and velocity gradients over any value type.
#pragma once

#include <functional>
#include <viscolb/core/vector.hpp>

namespace viscolb {

/// Components are stored in VTK's order: xx, yy, zz, xy, yz, xz; in 2D xx, yy, xy.
template <class T, int D>
struct Symmetric {
  static constexpr int size = D * (D + 1) / 2;
  Vector<T, size> components;

  VISCOLB_INLINE static constexpr int index(int i, int j) {
    if (i == j) return i;
    return i + j == 2 ? size - 1 : D + (i < j ? i : j);
  }
  VISCOLB_INLINE constexpr T& operator()(int i, int j) { return components[index(i, j)]; }
  VISCOLB_INLINE constexpr const T& operator()(int i, int j) const { return components[index(i, j)]; }
};

using Tensor3 = Symmetric<double, 3>;

using TensorField = std::function<Tensor3(const Vec3& position)>;

template <class T, int D>
VISCOLB_INLINE T trace(const Symmetric<T, D>& a) {
  T sum = a(0, 0);
  VISCOLB_UNROLL
  for (int i = 1; i < D; ++i) sum += a(i, i);
  return sum;
}

namespace detail {

/// gradient[k][i] is ∂u_i/∂x_k.
template <class T, int D>
using Gradient = Vector<Vector<T, D>, D>;

/// Changes the value type, and drops components or adds zeros.
template <class To, int M, class From, int N>
VISCOLB_INLINE Symmetric<To, M> convert(const Symmetric<From, N>& a) {
  Symmetric<To, M> result{};
  constexpr int shared = std::min(M, N);
  for (int i = 0; i < shared; ++i) {
    for (int j = i; j < shared; ++j) result(i, j) = static_cast<To>(a(i, j));
  }
  return result;
}

}  // namespace detail
}  // namespace viscolb
