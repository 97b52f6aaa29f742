// Both-sides diffusion (Guénette & Fortin 1995): the lattice is given more viscosity than the solvent has, and an
// explicit stress takes it off again. That stress comes from the rate of strain that the modes see, wherever and
// however they get it, and is stored, exchanged and carried on markers as one more mode.
#pragma once

#include <viscolb/polymer/detail/variable.hpp>

namespace viscolb::detail {

/// Relaxes the compensating stress towards −2 η_a D.
template <class Real, int D>
struct Compensate {
  FieldRef<Real> strain_rate;
  FieldRef<Real> stress;
  Real decay;
  /// −2 η_a (1 − decay)
  Real gain;

  VISCOLB_INLINE void operator()(Index cell, Index ahead) const {
    using V = Pack<Real>;
    constexpr int size = Symmetric<Real, D>::size;
    strain_rate.template prefetch_at<size>(ahead);
    stress.template prefetch_at<size>(ahead);
    stress.set(cell, V(decay) * stress.template get<V, size>(cell) + V(gain) * strain_rate.template get<V, size>(cell));
  }
};

}  // namespace viscolb::detail
