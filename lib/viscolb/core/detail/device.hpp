// All that the library asks of the place where the kernels run. device.cpp does it with Kokkos, and tests/emulated
// stands in for that file.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// Not initialised. Freeing it waits for the device.
std::shared_ptr<void> allocate_on_device(const char* label, std::size_t count, std::size_t element_bytes);

/// Each waits for the kernels that have been launched.
void copy_to_device(void* device, const void* host, std::size_t bytes);
void copy_to_host(void* host, const void* device, std::size_t bytes);
void wait_for_device();

/// A kernel without its type, so that the code which launches it is compiled once.
struct HostKernel {
  /// Does the items from `begin` up to `end`. A loop that seeks a maximum returns it.
  double (*run)(const void* functor, Index begin, Index end);
  const void* functor;
  std::size_t bytes;
  bool seeks_maximum;
};

/// For the backends whose kernels the host's compiler builds. `work` is the cost of the loop in list items.
double launch_on_host(const char* label, Index count, Index work, const HostKernel& kernel);

/// The GPUs that this process can see.
int gpu_count();

struct GpuStatus {
  /// The same for all processes of a machine that use this GPU.
  std::string bus_id;
  double free_bytes;
};

/// Of the GPU in use.
GpuStatus gpu_status();

}  // namespace viscolb::detail
