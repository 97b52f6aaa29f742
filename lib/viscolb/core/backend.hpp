// The Kokkos execution space that the build chose, and every test of the Kokkos version.
#pragma once

#include <Kokkos_Core.hpp>
#include <viscolb/core/vector.hpp>

#if defined(VISCOLB_BACKEND_CUDA) || defined(VISCOLB_BACKEND_HIP)
#define VISCOLB_ON_GPU
#endif

namespace viscolb::detail {

#if defined(VISCOLB_BACKEND_CUDA)
using Space = Kokkos::Cuda;
#elif defined(VISCOLB_BACKEND_HIP) && KOKKOS_VERSION >= 40000
using Space = Kokkos::HIP;
#elif defined(VISCOLB_BACKEND_HIP)
using Space = Kokkos::Experimental::HIP;
#elif defined(VISCOLB_BACKEND_OPENMP)
using Space = Kokkos::OpenMP;
#else
using Space = Kokkos::Serial;
#endif

#ifdef VISCOLB_ON_GPU
constexpr bool on_gpu = true;
#else
constexpr bool on_gpu = false;
#endif

/// threads = 0 leaves the choice to OpenMP.
inline void initialize_kokkos(int threads) {
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true);
  if (threads > 0) settings.set_num_threads(threads);
#else
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
  if (threads > 0) settings.num_threads = threads;
#endif
  Kokkos::initialize(settings);
}

}  // namespace viscolb::detail
