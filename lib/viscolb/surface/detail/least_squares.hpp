// The one fit beside all solids: a cubic in wall coordinates, by weighted least squares.
//
// A surface carries a thin layer of stress that is steep across it and smooth along it. Differences along the axes mix
// the two. The coordinates here are the distance q from the surface, and the places s and t of the closest point along
// its tangents, which keeps them apart. The cubic is complete, since a pattern that crosses the grid with a particle
// would lag without the terms of third order along the surface.
//
// The value type V is a pack of fits. A fit's result does not depend on its lane, nor on the others.
#pragma once

#include <viscolb/core/detail/pack.hpp>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

constexpr int fit_degree = 3;

/// The weight of a datum in the least squares: close to a Gaussian whose standard deviation is a cell.
template <class V>
VISCOLB_INLINE V fit_weight(const V& distance_squared) {
  const V base = max(V(1) - distance_squared * V(1.0 / 12), V(0));
  const V cube = base * base * base;
  return cube * cube;
}

template <class V>
struct WallDatum {
  V weight;
  V s;
  V t;
  V q;
};

/// sum += factor × terms. In place, because compilers copy an array of packs in halves, which stalls the next load.
template <class V, int N>
VISCOLB_INLINE void add_scaled(Vector<V, N>& sum, const V& factor, const Vector<V, N>& terms) {
  VISCOLB_UNROLL
  for (int i = 0; i < N; ++i) sum[i] += factor * terms[i];
}

/// Calls visit(i, j, k) for the monomials s^i t^j q^k up to a degree, with k from `Least` to `Most`.
template <int D, int Degree, int Least, int Most = Degree, class Visitor>
VISCOLB_INLINE void for_each_monomial(const Visitor& visit) {
  VISCOLB_UNROLL
  for (int j = 0; j <= (D == 3 ? Degree - Least : 0); ++j) {
    VISCOLB_UNROLL
    for (int i = 0; i <= Degree - Least; ++i) {
      VISCOLB_UNROLL
      for (int k = Least; k <= Most; ++k) {
        if (i + j + k <= Degree) visit(i, j, k);
      }
    }
  }
}

template <int Degree, class V>
VISCOLB_INLINE Vector<V, Degree + 1> powers_of(const V& base, const V& factor = V(1)) {
  Vector<V, Degree + 1> powers;
  powers[0] = factor;
  VISCOLB_UNROLL
  for (int i = 1; i <= Degree; ++i) powers[i] = powers[i - 1] * base;
  return powers;
}

/// Calls visit(i, j, k, weight × monomial) for the same.
template <int D, int Degree, int Least, int Most, class V, class Visitor>
VISCOLB_INLINE void for_each_weighted_monomial(const WallDatum<V>& datum, const Visitor& visit) {
  const auto s = powers_of<Degree>(datum.s);
  const auto t = powers_of<Degree>(datum.t);
  const auto q = powers_of<Most>(datum.q, datum.weight);
  for_each_monomial<D, Degree, Least, Most>([&](int i, int j, int k) { visit(i, j, k, (s[i] * t[j]) * q[k]); });
}

/// An entry of the normal equations is the moment of a product of two monomials. There are far fewer of those than
/// entries, and all the fits of a node share them.
template <class V, int D>
struct FitMoments {
  static constexpr int degree = 2 * fit_degree;
  /// By the powers of t, s and q.
  Vector<Vector<Vector<V, degree + 1>, degree + 1>, D == 3 ? degree + 1 : 1> values;

  VISCOLB_INLINE void clear() {
    for_each_monomial<D, degree, 0>([&](int i, int j, int k) { values[j][i][k] = V(0); });
  }

  /// To those whose power of q lies in a range.
  template <int Least, int Most>
  VISCOLB_INLINE void add(const WallDatum<V>& datum) {
    for_each_weighted_monomial<D, degree, Least, Most>(
        datum, [&](int i, int j, int k, const V& monomial) { values[j][i][k] += monomial; });
  }
};

/// Keeps only the terms that hold q to `Power` or more, for what vanishes so on the surface.
template <class V, int D, int Power>
class CubicFit {
 public:
  /// The value, and the derivatives by s, t and q.
  using Functionals = Vector<V, 4>;

  /// For the derivatives at s = t = 0 and this height, and the mean of the values at two points. `crowding` is the
  /// weight of the data that are missing.
  VISCOLB_INLINE void solve(const FitMoments<V, D>& moments, const V& crowding, const V& height,
                            const Vector<WallDatum<V>, 2>& points) {
    const auto q = powers_of<fit_degree>(height);
    for_each_monomial<D, fit_degree, Power>([&](int i, int j, int k) {
      Functionals& functionals = solution_[place(i, j, k)];
      for (V& each : functionals.values) each = V(0);
      if (i + j == 1) functionals[1 + j % 2] = q[k];
      if (i + j == 0 && k > 0) functionals[3] = V(k) * q[max(k - 1, 0)];
    });
    for (const WallDatum<V>& point : points.values) {
      for_each_weighted_monomial<D, fit_degree, Power, fit_degree>(
          point, [&](int i, int j, int k, const V& monomial) { solution_[place(i, j, k)][0] += monomial; });
    }
    solve_normal_equations(moments, crowding);
  }

  /// Those of one datum. `Most` is 0 for one that lies on the surface.
  template <int Most>
  VISCOLB_INLINE void add_weights(const WallDatum<V>& datum, Functionals& sum) const {
    for_each_weighted_monomial<D, fit_degree, Power, Most>(
        datum, [&](int i, int j, int k, const V& monomial) { add_scaled(sum, monomial, solution_[place(i, j, k)]); });
  }

 private:
  /// How many monomials have a degree below this.
  VISCOLB_INLINE static constexpr int count_below(int degree) {
    return degree * (degree + 1) * (D == 3 ? degree + 2 : 3) / 6;
  }
  static constexpr int size =
      (fit_degree - Power + 1) * (fit_degree - Power + 2) * (D == 3 ? fit_degree - Power + 3 : 3) / 6;

  /// By degree, and then by the degree along the surface.
  VISCOLB_INLINE static constexpr int place(int i, int j, int k) {
    return count_below(i + j + k - Power) + (D == 3 ? (i + j) * (i + j + 1) / 2 + j : i);
  }

  /// Tikhonov regularisation. It holds at zero what the data leave open, so that the fit loses its higher degrees as a
  /// gap narrows.
  VISCOLB_INLINE static V regularisation(const Vector<int, 3>& exponents, const V& crowding) {
    constexpr Vector<double, fit_degree + 1> in_the_open{1e-14, 1e-8, 1e-5, 1e-3};
    constexpr Vector<double, fit_degree + 1> per_crowding{0, 0.01, 0.1, 1};
    const int degree = exponents[0] + exponents[1] + exponents[2];
    // The penalty is divided by the binomial coefficient, so that no direction along the surface is preferred.
    const int ways = exponents[0] * exponents[1] == 0 ? 1 : exponents[0] + exponents[1];
    return (V(in_the_open[degree]) + V(per_crowding[degree]) * crowding) * V(1.0 / ways);
  }

  /// By Gaussian elimination on the lower triangle. The matrix is positive definite, and needs no pivoting.
  VISCOLB_INLINE void solve_normal_equations(const FitMoments<V, D>& moments, const V& crowding) {
    constexpr double min_pivot = 1e-14;
    Vector<Vector<int, 3>, size> exponents;
    for_each_monomial<D, fit_degree, Power>([&](int i, int j, int k) { exponents[place(i, j, k)] = {i, j, k}; });
    Vector<Vector<V, size>, size> columns;
    for (int column = 0; column < size; ++column) {
      for (int row = column; row < size; ++row) {
        const Vector<int, 3> sum = exponents[row] + exponents[column];
        columns[column][row] = moments.values[sum[1]][sum[0]][sum[2]];
      }
      columns[column][column] += regularisation(exponents[column], crowding);
    }
    for (int pivot = 0; pivot < size; ++pivot) {
      const V inverse = columns[pivot][pivot] = V(1) / max(columns[pivot][pivot], V(min_pivot));

      for (int column = pivot + 1; column < size; ++column) {
        const V factor = inverse * columns[pivot][column];
        for (int row = column; row < size; ++row) columns[column][row] -= factor * columns[pivot][row];
        add_scaled(solution_[column], -factor, solution_[pivot]);
      }
    }
    for (int pivot = size - 1; pivot >= 0; --pivot) {
      solution_[pivot] *= columns[pivot][pivot];
      for (int row = 0; row < pivot; ++row) add_scaled(solution_[row], -columns[row][pivot], solution_[pivot]);
    }
  }

  Vector<Functionals, size> solution_;
};

}  // namespace viscolb::detail
