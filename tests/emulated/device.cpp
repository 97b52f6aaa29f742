// Stands in for core/device.cpp with a device that forgives as little as a GPU does. Kernels run only once the host
// waits for them, and take their items in a random order, of which VISCOLB_EMULATED_SEED is the seed.
#include "device.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <vector>
#include <viscolb/core/detail/device.hpp>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/core/detail/require.hpp>

#include "memory.hpp"

namespace viscolb::emulated {
namespace {

struct Launch {
  std::string label;
  Index count;
  decltype(detail::HostKernel::run) run;
  std::vector<std::uintptr_t> functor;
};

std::vector<Launch> queue;
Traffic counted;

std::uint32_t seed() {
  const char* const text = std::getenv("VISCOLB_EMULATED_SEED");
  if (text == nullptr) return 1;
  char* end = nullptr;
  const auto value = static_cast<std::uint32_t>(std::strtoul(text, &end, 10));
  detail::require(end != text && *end == '\0', "VISCOLB_EMULATED_SEED must be a whole number, not '{}'", text);
  return value;
}

/// Returns the maximum that the last one found.
double run_queue() {
  static std::mt19937 random(seed());
  static std::vector<Index> order;
  double largest = 0;
  for (const Launch& launch : queue) {
    order.resize(launch.count);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    set_running_kernel(launch.label.c_str());
    largest = 0;
    for (const Index item : order) largest = std::max(largest, launch.run(launch.functor.data(), item, item + 1));
  }
  set_running_kernel(nullptr);
  queue.clear();
  return largest;
}

double wait() {
  ++counted.waits;
  return run_queue();
}

/// Whether the word is the address of any memory of this process but the device's. No count or size is that large.
bool is_host_pointer(std::uintptr_t word) {
  if (word >> 36 == 0 || word >> 48 != 0 || is_device_memory(reinterpret_cast<void*>(word))) return false;
  static const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  return msync(reinterpret_cast<void*>(word / page * page), page, MS_ASYNC) == 0;
}

/// Kokkos's profilers see this device as they would a real one.
void tell_profiler_of_copy(const char* to_space, const void* to, const char* from_space, const void* from,
                           std::size_t bytes) {
  namespace tools = Kokkos::Profiling;
  tools::beginDeepCopy(tools::make_space_handle(to_space), "", to, tools::make_space_handle(from_space), "", from,
                       bytes);
  tools::endDeepCopy();
}

void tell_profiler_of_launch(const char* label, bool is_reduction) {
  namespace tools = Kokkos::Profiling;
  std::uint64_t id = 0;
  (is_reduction ? tools::beginParallelReduce : tools::beginParallelFor)(label, 0, &id);
  (is_reduction ? tools::endParallelReduce : tools::endParallelFor)(id);
}

}  // namespace

const Traffic& traffic() { return counted; }

}  // namespace viscolb::emulated

namespace viscolb::detail {

std::shared_ptr<void> allocate_on_device(const char* label, std::size_t count, std::size_t element_bytes) {
  if (count == 0) return {};
  // Running nothing here is the harder test, and a real device need not.
  ++emulated::counted.waits;
  // An array of bytes may hold doubles.
  const std::size_t bytes = element_bytes == 1 ? (count + 7) / 8 * 8 : count * element_bytes;
  return {emulated::allocate(label, bytes), [](void* address) {
            emulated::wait();
            emulated::release(address);
          }};
}

void copy_to_device(void* device, const void* host, std::size_t bytes) {
  if (bytes == 0) return;
  emulated::tell_profiler_of_copy("Emulated", device, "Host", host, bytes);
  emulated::wait();
  ++emulated::counted.copies_to_device;
  emulated::write_device(device, host, bytes);
}

void copy_to_host(void* host, const void* device, std::size_t bytes) {
  if (bytes == 0) return;
  emulated::tell_profiler_of_copy("Host", host, "Emulated", device, bytes);
  emulated::wait();
  emulated::read_device(host, device, bytes);
}

void wait_for_device() { emulated::wait(); }

double launch_on_host(const char* label, Index count, Index /*work*/, const HostKernel& kernel) {
  // CUDA's limit on the arguments of a kernel, less Kokkos's own.
  constexpr std::size_t max_bytes = 4000;
  constexpr std::size_t longest_queue = 1024;
  if (kernel.bytes > max_bytes) emulated::fault(std::string(label) + " is too large to be passed to a GPU");
  std::vector<std::uintptr_t> functor(kernel.bytes / sizeof(std::uintptr_t) + 1);
  std::memcpy(functor.data(), kernel.functor, kernel.bytes);
  for (std::uintptr_t& word : functor) {
    // Now it leads nowhere. If it is only a small member with stale bytes as its padding, the member is unchanged.
    if (emulated::is_host_pointer(word)) word |= std::uintptr_t{1} << 54;
  }

  emulated::tell_profiler_of_launch(label, kernel.seeks_maximum);
  ++emulated::counted.launches;
  if (emulated::queue.size() == longest_queue) emulated::run_queue();
  emulated::queue.push_back({label, count, kernel.run, std::move(functor)});
  return kernel.seeks_maximum ? emulated::wait() : 0;
}

int gpu_count() { return 1; }

GpuStatus gpu_status() { return {"emulated", available_host_bytes()}; }

}  // namespace viscolb::detail
