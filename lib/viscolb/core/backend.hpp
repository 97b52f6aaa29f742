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

/// Those that this process can see, or 0.
inline int gpu_count() {
  int count = 0;
#if defined(VISCOLB_BACKEND_CUDA)
  if (cudaGetDeviceCount(&count) != cudaSuccess) count = 0;
#elif defined(VISCOLB_BACKEND_HIP)
  if (hipGetDeviceCount(&count) != hipSuccess) count = 0;
#endif
  return count;
}

/// threads = 0 leaves the choice to OpenMP. The ranks of a machine take its GPUs in turn.
inline void initialize_kokkos(int threads, int rank_on_node) {
  const int gpus = gpu_count();
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true);
  if (threads > 0) settings.set_num_threads(threads);
  if (gpus > 1) settings.set_device_id(rank_on_node % gpus);
#else
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
  if (threads > 0) settings.num_threads = threads;
  if (gpus > 1) settings.device_id = rank_on_node % gpus;
#endif
  Kokkos::initialize(settings);
}

}  // namespace viscolb::detail
