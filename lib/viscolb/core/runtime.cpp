#include <algorithm>
#include <cstdlib>
#include <viscolb/core/detail/cores.hpp>
#include <viscolb/core/detail/device.hpp>
#include <viscolb/core/detail/execution_space.hpp>
#include <viscolb/core/detail/pack.hpp>
#include <viscolb/core/detail/ranks.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/detail/threads.hpp>
#include <viscolb/core/runtime.hpp>

namespace viscolb {
namespace {

bool is_any_set(std::initializer_list<const char*> variables) {
  return std::any_of(variables.begin(), variables.end(), [](const char* name) { return std::getenv(name) != nullptr; });
}

int default_threads(const Communicator& communicator) {
  const detail::Ranks::Place local = detail::place_on_node(communicator);
  const int cores = detail::threads_of_rank(detail::cores_on_node(communicator), local.rank);
  return static_cast<int>(std::clamp(detail::core_quota() / local.size, 1.0, 1.0 * cores));
}

/// The ranks of a machine take its GPUs in turn, unless the user has told Kokkos otherwise.
std::optional<int> default_gpu(const Communicator& communicator) {
  const detail::Ranks::Place local = detail::place_on_node(communicator);
  if (local.size == 1 || is_any_set({"KOKKOS_DEVICE_ID", "KOKKOS_MAP_DEVICE_ID_BY", "KOKKOS_NUM_DEVICES"})) return {};
  const int gpus = detail::gpu_count();
  return gpus > 1 ? std::optional(local.rank % gpus) : std::nullopt;
}

}  // namespace

Runtime::Runtime(int threads, const Communicator& communicator) : owns_kokkos_(!Kokkos::is_initialized()) {
  detail::require(threads >= 0, "the number of threads cannot be negative");
  detail::require(threads <= 1 || backend() == "openmp", "the {} backend cannot run on {} threads: build for openmp",
                  backend(), threads);
  if (!owns_kokkos_) return;
  const bool chooses_threads = threads == 0 && !is_any_set({"OMP_NUM_THREADS", "KOKKOS_NUM_THREADS"});
  if (chooses_threads) threads = default_threads(communicator);
  detail::initialize_kokkos(threads > 0 ? std::optional(threads) : std::nullopt, default_gpu(communicator));
  detail::adopt_threads(chooses_threads && backend() == "openmp");
}

Runtime::~Runtime() {
  if (!owns_kokkos_) return;
  detail::release_threads();
  Kokkos::finalize();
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

bool detail::has_runtime() { return Kokkos::is_initialized(); }

}  // namespace viscolb
