#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <thread>
#include <viscolb/core/pack.hpp>
#include <viscolb/core/ranks.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/core/runtime.hpp>

namespace viscolb {
namespace {

/// Each rank would otherwise take every core that it may run on, and their spinning threads would starve each other.
int threads_of_a_rank(int ranks_on_node) {
  int threads = static_cast<int>(std::thread::hardware_concurrency()) / ranks_on_node;
#ifdef CPU_COUNT
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) threads = std::min(threads, CPU_COUNT(&allowed));
#endif
  return std::max(threads, 1);
}

}  // namespace

Runtime::Runtime(int threads, const Communicator& communicator) : owns_kokkos_(!Kokkos::is_initialized()) {
  detail::require(threads >= 0, "the number of threads cannot be negative");
  detail::require(threads <= 1 || backend() == "openmp", "the {} backend cannot run on {} threads: build for openmp",
                  backend(), threads);
  const detail::Ranks::Place local = detail::place_on_node(communicator);
  if (threads == 0 && local.size > 1 && std::getenv("OMP_NUM_THREADS") == nullptr)
    threads = threads_of_a_rank(local.size);
  if (owns_kokkos_) detail::initialize_kokkos(threads, local.rank);
}

Runtime::~Runtime() {
  if (owns_kokkos_) Kokkos::finalize();
}

std::string version() { return VISCOLB_VERSION; }

std::string backend() { return VISCOLB_BACKEND_NAME; }

std::string simd_name() {
#ifdef VISCOLB_ON_GPU
  return "none";
#else
  return xsimd::default_arch::name();
#endif
}

int thread_count() { return detail::Space().concurrency(); }

}  // namespace viscolb
