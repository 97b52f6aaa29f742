#include <viscolb/core/pack.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/core/runtime.hpp>

namespace viscolb {

Runtime::Runtime(int threads) : owns_kokkos_(!Kokkos::is_initialized()) {
  detail::require(threads >= 0, "the number of threads cannot be negative");
  detail::require(threads <= 1 || backend() == "openmp", "the {} backend cannot run on {} threads: build for openmp",
                  backend(), threads);
  if (owns_kokkos_) detail::initialize_kokkos(threads);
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
