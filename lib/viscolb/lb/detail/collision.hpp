// The two-relaxation-time (TRT) collision with Guo's force, for one cell or one pack of cells.
//
// The equilibrium is the incompressible one of He and Luo, with the standard coefficients where the paper has a
// misprint: w (δρ + 3 c·u + 9/2 (c·u)² − 3/2 u²), and u = Σ f c + F/2. Creeping flow drops the quadratic terms.
#pragma once

#include <viscolb/lb/detail/stencil.hpp>

namespace viscolb::detail {

template <class Real>
struct RelaxationRates {
  Real even;
  Real odd;

  /// TRT's magic parameter Λ = (1/even − ½)(1/odd − ½) = 3/16 puts a straight wall half-way along its links, whatever
  /// the viscosity.
  static RelaxationRates for_viscosity(double viscosity) {
    const double even_time = 3 * viscosity;
    return {static_cast<Real>(1 / (even_time + 0.5)), static_cast<Real>(1 / (3 / (16 * even_time) + 0.5))};
  }

  /// The same for the viscosities of a pack, with one division.
  VISCOLB_INLINE static RelaxationRates for_local_viscosity(const Real& viscosity) {
    const Real even_time = Real(3) * viscosity + Real(0.5);
    const Real scaled_odd_time = Real(1) + Real(8) * viscosity;
    const Real inverse = Real(1) / (even_time * scaled_odd_time);
    return {scaled_odd_time * inverse, Real(16) * viscosity * even_time * inverse};
  }
};

template <class V, int D>
struct Moments {
  /// The density less one, which is three times the pressure.
  V excess_density;
  Vector<V, D> velocity;
};

template <class V, int D>
VISCOLB_INLINE Moments<V, D> moments(const Populations<V, D>& f, const Vector<V, D>& force) {
  Moments<V, D> m{f[0], V(0.5) * force};
  VISCOLB_UNROLL
  for (int i = 1; i < Stencil<D>::size; i += 2) {
    const Cell c = Stencil<D>::velocity(i);
    m.excess_density += f[i] + f[i + 1];
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      if (c[axis] > 0) m.velocity[axis] += f[i] - f[i + 1];
      if (c[axis] < 0) m.velocity[axis] -= f[i] - f[i + 1];
    }
  }
  return m;
}

/// Relaxes the even and the odd part of each pair of opposite populations. The force term's even part scales with
/// 1 − even/2 and its odd part with 1 − odd/2. It has the form of the equilibrium, so the two are merged up front.
template <bool Inertia, class V, int D, class Rate>
VISCOLB_INLINE void collide(Populations<V, D>& f, const Moments<V, D>& m, const Vector<V, D>& force,
                            const RelaxationRates<Rate>& rates) {
  using S = Stencil<D>;
  const Vector<V, D> linear = V(Rate(3) * rates.odd) * m.velocity + V(Rate(3) - Rate(1.5) * rates.odd) * force;
  const Vector<V, D> quadratic = V(Rate(4.5) * rates.even) * m.velocity + V(Rate(9) - Rate(4.5) * rates.even) * force;
  V isotropic = V(rates.even) * m.excess_density;
  if constexpr (Inertia) isotropic -= V(1.0 / 3) * dot(m.velocity, quadratic);

  const V even_kept(Rate(0.5) * (Rate(1) - rates.even));
  const V odd_kept(Rate(0.5) * (Rate(1) - rates.odd));
  f[0] = V(Rate(1) - rates.even) * f[0] + V(S::weight(0)) * isotropic;
  VISCOLB_UNROLL
  for (int i = 1; i < S::size; i += 2) {
    const V weight(S::weight(i));
    V even_target = isotropic;
    if constexpr (Inertia) even_target += S::project(i, m.velocity) * S::project(i, quadratic);
    const V even = even_kept * (f[i] + f[i + 1]) + weight * even_target;
    const V odd = odd_kept * (f[i] - f[i + 1]) + weight * S::project(i, linear);
    f[i] = even + odd;
    f[i + 1] = even - odd;
  }
}

/// The equilibrium is what a collision with both rates at one leaves behind.
template <class Real, int D>
VISCOLB_INLINE Populations<Real, D> equilibrium(const Moments<Real, D>& m, bool inertia) {
  Populations<Real, D> f{};
  const RelaxationRates<Real> full{1, 1};
  if (inertia) {
    collide<true>(f, m, Vector<Real, D>{}, full);
  } else {
    collide<false>(f, m, Vector<Real, D>{}, full);
  }
  return f;
}

}  // namespace viscolb::detail
