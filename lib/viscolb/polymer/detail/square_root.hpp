// The symmetric square root B of a conformation C, after Balci, Thomases, Renardy and Doering (2011).
// Both are held as differences from the identity, strain = C − 1 and root = B − 1, which keeps the digits of weak
// flows.
#pragma once

#include <viscolb/core/detail/eigenvalues.hpp>

namespace viscolb::detail {

template <class V>
VISCOLB_INLINE Symmetric<V, 1> root_of(const Symmetric<V, 1>& strain) {
  return {{strain(0, 0) / (V(1) + sqrt(V(1) + strain(0, 0)))}};
}

/// By Cayley and Hamilton, B = (C + det B)/tr B.
template <class V>
VISCOLB_INLINE Symmetric<V, 2> root_of(const Symmetric<V, 2>& strain) {
  const Symmetric<V, 2> c = plus_identity(strain);
  const V det_b = sqrt(determinant(c));
  const V tr_b = sqrt(trace(c) + V(2) * det_b);
  const V det_b_plus_one = V(1) + tr_b + det_b;
  return (V(1) / (tr_b * det_b_plus_one)) * plus_identity(det_b_plus_one * strain, determinant(strain));
}

/// Hoger and Carlson's (1984) polynomial in C, whose coefficients are the invariants of B. It needs no eigenvectors.
/// They solve first² = first_c + 2 second, and second² = second_c + 2 first × third. Call the stages in their order.
template <class V>
class RootInStages {
 public:
  static constexpr int newton_steps = 4;

  VISCOLB_INLINE void start(const Symmetric<V, 3>& strain) {
    const Symmetric<V, 3> c = plus_identity(strain);
    first_c_ = trace(c);
    second_c_ = trace(adjugate(c));
    third_ = sqrt(scaled_determinant(c) / c(0, 0));
  }

  /// Within a few percent.
  VISCOLB_INLINE void guess() { first_ = sqrt(first_c_ + V(2) * second_for(sqrt(V(3) * first_c_))); }

  VISCOLB_INLINE void newton_step() {
    const V second = V(0.5) * (first_ * first_ - first_c_);
    first_ -= (second * second - second_c_ - V(2) * first_ * third_) / (V(2) * (first_ * second - third_));
  }

  VISCOLB_INLINE void find_second() { second_ = second_for(first_); }

  VISCOLB_INLINE Symmetric<V, 3> root(const Symmetric<V, 3>& strain) const {
    // det(B − 1) has two forms, of which each cancels where the other does not.
    const V det_root = select(first_ < V(4), determinant(strain) / (V(1) + first_ + second_ + third_),
                              (third_ - second_) + (first_ - V(1)));
    const Symmetric<V, 3> polynomial = (first_ * first_ - second_ - V(2)) * strain - square(strain);
    return (V(1) / (first_ * second_ - third_)) * plus_identity(polynomial, (V(1) + first_) * det_root);
  }

 private:
  VISCOLB_INLINE V second_for(const V& first) const { return sqrt(second_c_ + V(2) * first * third_); }

  V first_c_;
  V second_c_;
  V first_;
  V second_;
  V third_;
};

template <class V>
VISCOLB_INLINE Symmetric<V, 3> root_of(const Symmetric<V, 3>& strain) {
  RootInStages<V> stages;
  stages.start(strain);
  stages.guess();
  for (int step = 0; step < RootInStages<V>::newton_steps; ++step) stages.newton_step();
  stages.find_second();
  return stages.root(strain);
}

template <class V, int N>
VISCOLB_INLINE Symmetric<V, N> strain_of(const Symmetric<V, N>& root) {
  return V(2) * root + square(root);
}

/// Solves Ḃ B + B Ḃ = Ċ for Ḃ.
template <class V>
VISCOLB_INLINE Symmetric<V, 1> root_rate(const Symmetric<V, 1>& root, const Symmetric<V, 1>& change) {
  return {{change(0, 0) / (V(2) + V(2) * root(0, 0))}};
}

template <class V>
VISCOLB_INLINE Symmetric<V, 2> root_rate(const Symmetric<V, 2>& root, const Symmetric<V, 2>& change) {
  const Symmetric<V, 2> b = plus_identity(root);
  const Symmetric<V, 2> adjugate_b{{b(1, 1), b(0, 0), -b(0, 1)}};
  const Vector<V, 2> x{adjugate_b(0, 0), adjugate_b(0, 1)};
  const Vector<V, 2> y{adjugate_b(0, 1), adjugate_b(1, 1)};
  const Vector<V, 2> change_x = apply(change, x);
  const Symmetric<V, 2> sandwich{{dot(x, change_x), dot(y, apply(change, y)), dot(y, change_x)}};
  const V det_b = determinant(b);
  return (V(0.5) / (trace(b) * det_b)) * (det_b * change + sandwich);
}

/// Ċ B⁻¹/2 solves it but is not symmetric. Adding B W for the right rotation W makes it so.
template <class V>
VISCOLB_INLINE Symmetric<V, 3> root_rate(const Symmetric<V, 3>& root, const Symmetric<V, 3>& change) {
  const Symmetric<V, 3> b = plus_identity(root);
  const Symmetric<V, 3> half_inverse = (V(0.5) / determinant(b)) * adjugate(b);
  Vector<Vector<V, 3>, 3> rows;
  VISCOLB_UNROLL
  for (int i = 0; i < 3; ++i) rows[i] = apply(half_inverse, Vector<V, 3>{change(i, 0), change(i, 1), change(i, 2)});

  const Symmetric<V, 3> inertia = Symmetric<V, 3>::isotropic(trace(b)) - b;
  const Vector<V, 3> asymmetry{rows[1][2] - rows[2][1], rows[2][0] - rows[0][2], rows[0][1] - rows[1][0]};
  const Vector<V, 3> spin = (V(1) / determinant(inertia)) * apply(adjugate(inertia), asymmetry);
  Symmetric<V, 3> result;
  VISCOLB_UNROLL
  for (int i = 0; i < 3; ++i) {
    VISCOLB_UNROLL
    for (int j = i; j < 3; ++j) {
      result(i, j) = rows[i][j] + b(i, (j + 1) % 3) * spin[(j + 2) % 3] - b(i, (j + 2) % 3) * spin[(j + 1) % 3];
    }
  }
  return result;
}

}  // namespace viscolb::detail
