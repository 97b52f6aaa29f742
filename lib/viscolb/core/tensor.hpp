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

  /// A multiple of the identity.
  VISCOLB_INLINE static Symmetric isotropic(const T& value) {
    Symmetric result;
    VISCOLB_UNROLL
    for (int i = 0; i < size; ++i) result.components[i] = i < D ? value : T(0);
    return result;
  }

  VISCOLB_INLINE friend Symmetric operator+(const Symmetric& a, const Symmetric& b) {
    return {a.components + b.components};
  }
  VISCOLB_INLINE friend Symmetric operator-(const Symmetric& a, const Symmetric& b) {
    return {a.components - b.components};
  }
  VISCOLB_INLINE friend Symmetric operator*(T factor, const Symmetric& a) { return {factor * a.components}; }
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

/// The Frobenius norm, in which the components off the diagonal count twice.
inline double norm(const Tensor3& a) {
  return std::sqrt(dot(a.components, a.components) + a(0, 1) * a(0, 1) + a(1, 2) * a(1, 2) + a(0, 2) * a(0, 2));
}

/// a + value × the identity
template <class T, int D>
VISCOLB_INLINE Symmetric<T, D> plus_identity(Symmetric<T, D> a, const typename Vector<T, D>::value_type& value = T(1)) {
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) a(i, i) += value;
  return a;
}

/// a · a
template <class T, int D>
VISCOLB_INLINE Symmetric<T, D> square(const Symmetric<T, D>& a) {
  Symmetric<T, D> result;
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < D; ++j) {
      result(i, j) = a(i, 0) * a(0, j);
      VISCOLB_UNROLL
      for (int k = 1; k < D; ++k) result(i, j) += a(i, k) * a(k, j);
    }
  }
  return result;
}

/// a · b + b · a
template <class T, int D>
VISCOLB_INLINE Symmetric<T, D> anticommutator(const Symmetric<T, D>& a, const Symmetric<T, D>& b) {
  auto result = Symmetric<T, D>::isotropic(T(0));
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < D; ++j) {
      VISCOLB_UNROLL
      for (int k = 0; k < D; ++k) result(i, j) += a(i, k) * b(k, j) + b(i, k) * a(k, j);
    }
  }
  return result;
}

namespace detail {

/// gradient[k][i] is ∂u_i/∂x_k.
template <class T, int D>
using Gradient = Vector<Vector<T, D>, D>;

/// Changes the value type, and drops components or adds zeros.
template <class To, int M, class From, int N>
VISCOLB_INLINE Symmetric<To, M> convert(const Symmetric<From, N>& a) {
  auto result = Symmetric<To, M>::isotropic(To(0));
  constexpr int shared = std::min(M, N);
  VISCOLB_UNROLL
  for (int i = 0; i < shared; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < shared; ++j) result(i, j) = static_cast<To>(a(i, j));
  }
  return result;
}

/// (a b + b a)/2
VISCOLB_INLINE Tensor3 symmetric_product(const Vec3& a, const Vec3& b) {
  return {{a[0] * b[0], a[1] * b[1], a[2] * b[2], 0.5 * (a[0] * b[1] + a[1] * b[0]), 0.5 * (a[1] * b[2] + a[2] * b[1]),
           0.5 * (a[0] * b[2] + a[2] * b[0])}};
}

/// a · v
template <class T, int D>
VISCOLB_INLINE Vector<T, D> apply(const Symmetric<T, D>& a, const Vector<T, D>& v) {
  Vector<T, D> result;
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    result[i] = a(i, 0) * v[0];
    VISCOLB_UNROLL
    for (int j = 1; j < D; ++j) result[i] += a(i, j) * v[j];
  }
  return result;
}

/// `parity` is −1 along the axes that are mirrored.
template <class T>
VISCOLB_INLINE Symmetric<T, 3> mirrored(Symmetric<T, 3> a, const Vector<int, 3>& parity) {
  for (int i = 0; i < 3; ++i) a(i, (i + 1) % 3) *= static_cast<T>(parity[i] * parity[(i + 1) % 3]);
  return a;
}

/// The inverse times the determinant.
template <class T>
VISCOLB_INLINE Symmetric<T, 3> adjugate(const Symmetric<T, 3>& a) {
  return {{a(1, 1) * a(2, 2) - a(1, 2) * a(1, 2), a(0, 0) * a(2, 2) - a(0, 2) * a(0, 2),
           a(0, 0) * a(1, 1) - a(0, 1) * a(0, 1), a(0, 2) * a(1, 2) - a(0, 1) * a(2, 2),
           a(0, 1) * a(0, 2) - a(0, 0) * a(1, 2), a(0, 1) * a(1, 2) - a(0, 2) * a(1, 1)}};
}

template <class T, int D>
VISCOLB_INLINE T determinant(const Symmetric<T, D>& a) {
  if constexpr (D == 1) {
    return a(0, 0);
  } else if constexpr (D == 2) {
    return a(0, 0) * a(1, 1) - a(0, 1) * a(0, 1);
  } else {
    const Symmetric<T, 3> minors = adjugate(a);
    return a(0, 0) * minors(0, 0) + a(0, 1) * minors(0, 1) + a(0, 2) * minors(0, 2);
  }
}

/// The rate of strain D.
template <class T, int D>
VISCOLB_INLINE Symmetric<T, D> symmetric_part(const Gradient<T, D>& gradient) {
  Symmetric<T, D> result;
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < D; ++j) result(i, j) = i == j ? gradient[i][i] : T(0.5) * (gradient[i][j] + gradient[j][i]);
  }
  return result;
}

/// ∇u − ξD, which turns the upper-convected derivative into that of Gordon and Schowalter (1972).
template <class T, int D>
VISCOLB_INLINE Gradient<T, D> with_slip(Gradient<T, D> gradient, const T& slip) {
  const Symmetric<T, D> lost = slip * symmetric_part(gradient);
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    VISCOLB_UNROLL
    for (int j = 0; j < D; ++j) gradient[i][j] -= lost(i, j);
  }
  return gradient;
}

/// a·∇u + ∇uᵀ·a
template <class T, int D>
VISCOLB_INLINE Symmetric<T, D> stretching(const Symmetric<T, D>& a, const Gradient<T, D>& gradient) {
  Symmetric<T, D> result;
  VISCOLB_UNROLL
  for (int i = 0; i < D; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < D; ++j) {
      T sum(0);
      VISCOLB_UNROLL
      for (int k = 0; k < D; ++k) sum += a(i, k) * gradient[k][j] + a(k, j) * gradient[k][i];
      result(i, j) = sum;
    }
  }
  return result;
}

}  // namespace detail
}  // namespace viscolb
