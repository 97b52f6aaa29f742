// Sets each cell's viscosity from its shear rate, which is in the populations: their second moment departs from
// equilibrium by −2 (η + 1/6) D. No neighbour is read, so cells at walls and particles need nothing else.
#pragma once

#include <viscolb/core/tensor.hpp>
#include <viscolb/lb/detail/collision.hpp>
#include <viscolb/lb/detail/streaming.hpp>
#include <viscolb/lb/detail/viscosity_law.hpp>

namespace viscolb::detail {

/// It is odd, as the stress interval is, so that it does not excite the staggered modes. The lag that it causes is
/// that of the lattice's own stress at a viscosity of one.
constexpr Index steps_between_viscosity_updates = 7;

template <class V, int D>
VISCOLB_INLINE Symmetric<V, D> second_moment(const Populations<V, D>& f) {
  auto sum = Symmetric<V, D>::isotropic(V(0));
  VISCOLB_UNROLL
  for (int k = 1; k < Stencil<D>::size; k += 2) {
    const Cell c = Stencil<D>::velocity(k);
    VISCOLB_UNROLL
    for (int i = 0; i < D; ++i) {
      VISCOLB_UNROLL
      for (int j = i; j < D; ++j) {
        if (c[i] * c[j] > 0) sum(i, j) += f[k] + f[k + 1];
        if (c[i] * c[j] < 0) sum(i, j) -= f[k] + f[k + 1];
      }
    }
  }
  return sum;
}

/// The second moment's departure from equilibrium, without its trace, which goes with the pressure. The momentum that
/// is carried along is that before the half step of the force.
template <class V, int D>
VISCOLB_INLINE Symmetric<V, D> viscous_flux(const Populations<V, D>& f, bool inertia) {
  Symmetric<V, D> flux = second_moment<V, D>(f);
  if (inertia) {
    const Vector<V, D> u = moments<V, D>(f, Vector<V, D>::filled(V(0))).velocity;
    VISCOLB_UNROLL
    for (int i = 0; i < D; ++i) {
      VISCOLB_UNROLL
      for (int j = i; j < D; ++j) flux(i, j) -= u[i] * u[j];
    }
  }
  return plus_identity(flux, V(-1.0 / D) * trace(flux));
}

template <class Real, int D>
struct UpdateViscosity {
  Streams<Real, D> streams;

  bool inertia;
  ViscosityLaw law;
  Real added;
  FieldRef<Real> viscosity;

  VISCOLB_INLINE void operator()(Index cell, Index ahead) const {
    using V = Pack<Real>;
    streams.prefetch_at(ahead);
    viscosity.prefetch_at(0, ahead);
    const Symmetric<V, D> deviator = viscous_flux<V, D>(streams.template arriving<V>(cell), inertia);
    const V rate = sqrt(V(0.5) * trace(square(deviator))) / (viscosity.template get<V>(0, cell) + V(1.0 / 6));
    store_at(&viscosity(0, cell), law(rate) + V(added));
  }
};

}  // namespace viscolb::detail
