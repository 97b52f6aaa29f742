// Checks of indices, on the host and in kernels. They are compiled only with VISCOLB_CHECK_BOUNDS, as in a debug build.
#pragma once

#ifdef VISCOLB_CHECK_BOUNDS
#include <cstdint>
#include <cstdio>
#include <viscolb/core/detail/portability.hpp>

namespace viscolb::detail {

[[noreturn]] VISCOLB_HOST_DEVICE __attribute__((noinline, cold)) inline void fail_bounds_check(const char* file,
                                                                                               int line,
                                                                                               std::int64_t index,
                                                                                               std::int64_t size) {
  printf("%s:%d: index %lld is not within the size %lld\n", file, line, static_cast<long long>(index),
         static_cast<long long>(size));
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
  std::fflush(stdout);
#endif
  __builtin_trap();
}

}  // namespace viscolb::detail

#define VISCOLB_CHECK_INDEX(index, size) \
  ((index) >= 0 && (index) < (size) ? void() : ::viscolb::detail::fail_bounds_check(__FILE__, __LINE__, index, size))
#else
#define VISCOLB_CHECK_INDEX(index, size) void()
#endif
