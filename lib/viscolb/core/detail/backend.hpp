// Which kind of backend the build chose. Kokkos's core takes seconds to parse, so that is in execution_space.hpp.
#pragma once

#include <Kokkos_Macros.hpp>
#include <viscolb/core/vector.hpp>

#if defined(VISCOLB_BACKEND_CUDA) || defined(VISCOLB_BACKEND_HIP)
#define VISCOLB_DEVICE_COMPILER
#endif

// The emulated backend takes every branch that a GPU does.
#if defined(VISCOLB_DEVICE_COMPILER) || defined(VISCOLB_BACKEND_EMULATED)
#define VISCOLB_ON_GPU
#endif

namespace viscolb::detail {

#ifdef VISCOLB_ON_GPU
constexpr bool on_gpu = true;
#else
constexpr bool on_gpu = false;
#endif

}  // namespace viscolb::detail
