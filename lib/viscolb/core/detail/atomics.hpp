// The atomic operations of the kernels.
#pragma once

#include <Kokkos_Atomic.hpp>
#include <cstdint>
#include <viscolb/core/detail/backend.hpp>

namespace viscolb::detail {

using Kokkos::atomic_compare_exchange;
using Kokkos::atomic_exchange;

/// On a GPU this type is one instruction. Kokkos 3 would add the `unsigned long` that std::uint64_t stands for by a
/// loop of compare-and-swap.
VISCOLB_INLINE void add_atomically(std::uint64_t* total, std::uint64_t value) {
  Kokkos::atomic_add(reinterpret_cast<unsigned long long*>(total), static_cast<unsigned long long>(value));
}

}  // namespace viscolb::detail
