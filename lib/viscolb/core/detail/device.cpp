#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <viscolb/core/detail/device.hpp>
#include <viscolb/core/detail/execution_space.hpp>
#include <viscolb/core/detail/threads.hpp>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace viscolb::detail {
namespace {

template <class Byte, class Memory>
using ByteView = Kokkos::View<Byte*, Memory, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

template <class To, class From>
void copy_bytes(void* to, const void* from, std::size_t bytes) {
  if (bytes == 0) return;
  // Kokkos would wake all threads for a long copy.
  if (!on_gpu && (threads_at_work() < max_threads() || !may_launch_in_kokkos())) {
    std::memcpy(to, from, bytes);
  } else {
    Kokkos::deep_copy(ByteView<char, To>(static_cast<char*>(to), bytes),
                      ByteView<const char, From>(static_cast<const char*>(from), bytes));
  }
}

/// Treats denormal numbers as zero while it lives. The front of every disturbance of a fluid at rest passes through
/// them, and x86 takes a hundred cycles over each.
class FlushDenormals {
#if defined(__SSE2__) && !defined(VISCOLB_ON_GPU)
 public:
  FlushDenormals() { _mm_setcsr(previous_ | flush_results | flush_operands); }
  ~FlushDenormals() { _mm_setcsr(previous_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_operands = 0x40;
  unsigned previous_ = _mm_getcsr();
#endif
};

}  // namespace

std::shared_ptr<void> allocate_on_device(const char* label, std::size_t count, std::size_t element_bytes) {
  using View = Kokkos::View<char*, Space::memory_space>;
  const auto view = std::make_shared<View>(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing),
                                           count * element_bytes);
  return {view, view->data()};
}

void copy_to_device(void* device, const void* host, std::size_t bytes) {
  copy_bytes<Space::memory_space, Kokkos::HostSpace>(device, host, bytes);
}

void copy_to_host(void* host, const void* device, std::size_t bytes) {
  copy_bytes<Kokkos::HostSpace, Space::memory_space>(host, device, bytes);
}

void wait_for_device() { Space().fence(); }

double launch_on_host(const char* label, Index count, Index work, const HostKernel& kernel) {
  // Below this much work, waking the other threads costs more than they save.
  constexpr Index min_threaded_work = 1024;
  const int threads = work < min_threaded_work || count == 1 ? 1 : choose_threads();
  const auto run_share = [&](int thread) {
    [[maybe_unused]] const FlushDenormals flush;
    return kernel.run(kernel.functor, count * thread / threads, count * (thread + 1) / threads);
  };
  // By reference, so that the std::function allocates nothing.
  if (kernel.seeks_maximum) return max_over_threads(label, threads, std::cref(run_share));
  on_each_thread(label, threads, std::cref(run_share));
  return 0;
}

int gpu_count() {
  int count = 0;
#if defined(VISCOLB_BACKEND_CUDA)
  if (cudaGetDeviceCount(&count) != cudaSuccess) count = 0;
#elif defined(VISCOLB_BACKEND_HIP)
  if (hipGetDeviceCount(&count) != hipSuccess) count = 0;
#endif
  return count;
}

GpuStatus gpu_status() {
  [[maybe_unused]] int device = 0;
  [[maybe_unused]] std::size_t total = 0;
  std::size_t free = 0;
  std::array<char, 32> bus_id{};
#if defined(VISCOLB_BACKEND_CUDA)
  const bool is_known = cudaGetDevice(&device) == cudaSuccess && cudaMemGetInfo(&free, &total) == cudaSuccess &&
                        cudaDeviceGetPCIBusId(bus_id.data(), bus_id.size(), device) == cudaSuccess;
#elif defined(VISCOLB_BACKEND_HIP)
  const bool is_known = hipGetDevice(&device) == hipSuccess && hipMemGetInfo(&free, &total) == hipSuccess &&
                        hipDeviceGetPCIBusId(bus_id.data(), bus_id.size(), device) == hipSuccess;
#else
  const bool is_known = false;
#endif
  return {bus_id.data(), is_known ? static_cast<double>(free) : std::numeric_limits<double>::infinity()};
}

}  // namespace viscolb::detail
