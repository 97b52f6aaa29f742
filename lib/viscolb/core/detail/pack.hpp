// The value type of the cell kernels: a SIMD pack of neighbouring cells on a CPU, one cell on a GPU.
// Each operation here exists for both, so that physics written over a value type V is written once.
#pragma once

#include <cmath>
#include <type_traits>
#include <viscolb/core/detail/backend.hpp>
#include <viscolb/core/detail/scalars.hpp>

#ifndef VISCOLB_ON_GPU
#include <xsimd/xsimd.hpp>
#endif

namespace viscolb::detail {

#ifdef VISCOLB_ON_GPU
template <class Real>
using Pack = Real;
#else
// The later parts of AVX-512 add nothing for reals, and xsimd 8's logarithm for them does not compile unoptimised.
using PackArch =
    std::conditional_t<std::is_base_of_v<xsimd::avx512dq, xsimd::default_arch>, xsimd::avx512dq, xsimd::default_arch>;
template <class Real>
using Pack = xsimd::batch<Real, PackArch>;
using xsimd::abs;

using xsimd::exp;
using xsimd::log;
using xsimd::max;
using xsimd::min;
using xsimd::select;
using xsimd::sqrt;
#endif

template <class Real>
constexpr int pack_width = sizeof(Pack<Real>) / sizeof(Real);

// Not named load and store: argument-dependent lookup would prefer those of xsimd, which assume alignment.
template <class V, class Real>
VISCOLB_INLINE V load_at(const Real* address) {
  if constexpr (std::is_arithmetic_v<V>) {
    return *address;
  } else {
    return V::load_unaligned(address);
  }
}

template <class V, class Real>
VISCOLB_INLINE void store_at(Real* address, const V& value) {
  if constexpr (std::is_arithmetic_v<V>) {
    *address = static_cast<Real>(value);
  } else {
    value.store_unaligned(address);
  }
}

/// Asks a CPU for the cache line that holds an address.
VISCOLB_INLINE void prefetch([[maybe_unused]] const void* address) {
#ifndef VISCOLB_ON_GPU
  __builtin_prefetch(address);
#endif
}

/// Whether a comparison holds in any lane. Not named any: from version 11, xsimd has that for a bool too.
template <class Mask>
VISCOLB_INLINE bool holds_in_any(const Mask& condition) {
  if constexpr (std::is_same_v<Mask, bool>) {
    return condition;
  } else {
    return any(condition);
  }
}

}  // namespace viscolb::detail
