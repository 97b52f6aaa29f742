// Annotations that let the value types compile for a device without including Kokkos.
#pragma once

#if defined(__CUDACC__) || defined(__HIPCC__)
#define VISCOLB_HOST_DEVICE __attribute__((host, device))
#else
#define VISCOLB_HOST_DEVICE
#endif

#define VISCOLB_INLINE VISCOLB_HOST_DEVICE __attribute__((always_inline)) inline

// Loops over directions and components must unroll, or their arrays leave the registers.
#if defined(__CUDA_ARCH__) || defined(__clang__)
#define VISCOLB_UNROLL _Pragma("unroll")
#define VISCOLB_KEEP_LOOP _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define VISCOLB_UNROLL
#define VISCOLB_KEEP_LOOP
#else
#define VISCOLB_UNROLL _Pragma("GCC unroll 32")
#define VISCOLB_KEEP_LOOP _Pragma("GCC unroll 1")
#endif
