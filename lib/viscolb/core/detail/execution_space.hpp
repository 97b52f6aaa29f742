// The Kokkos execution space that the build chose, and every test of the Kokkos version.
#pragma once

#include <Kokkos_Core.hpp>
#include <optional>
#include <viscolb/core/detail/backend.hpp>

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

/// Without a bound on a GPU's blocks, HIP leaves a thread 64 registers, and the flux spills. Without the hint, a kernel
/// of 512 bytes or more goes through constant memory, and its launch waits for the last such kernel to end.
template <unsigned ResidentBlocks = 1>
using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>, Kokkos::LaunchBounds<256, ResidentBlocks>,
                                  Kokkos::Experimental::WorkItemProperty::HintLightWeight_t>;

/// What is not given is left to Kokkos and its environment variables.
inline void initialize_kokkos(std::optional<int> threads, std::optional<int> gpu) {
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true);
  if (threads) settings.set_num_threads(*threads);
  if (gpu) settings.set_device_id(*gpu);
#else
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
  if (threads) settings.num_threads = *threads;
  if (gpu) settings.device_id = *gpu;
#endif
  Kokkos::initialize(settings);
}

}  // namespace viscolb::detail
