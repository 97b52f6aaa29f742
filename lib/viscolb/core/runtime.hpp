// Starts and stops Kokkos for programs that do not use it themselves, and says what the build runs on.
#pragma once

#include <string>
#include <viscolb/core/communicator.hpp>

namespace viscolb {

/// Must outlive every Simulation. Does nothing if the caller has already initialised Kokkos.
class Runtime {
 public:
  /// threads = 0 takes OMP_NUM_THREADS, or else every core that other programs leave free. Ranks that share a machine
  /// share its cores and its GPUs.
  explicit Runtime(int threads = 0, const Communicator& communicator = {});
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

 private:
  bool owns_kokkos_;
};

std::string version();

/// "serial", "openmp", "cuda", "hip" or "emulated".
std::string backend();

/// The instruction set of the cell kernels, such as "avx2"; "none" on a GPU.
std::string simd_name();

/// The most threads that kernels run on. Needs a Runtime.
int thread_count();

namespace detail {
bool has_runtime();
/// That of the sources, or "unknown" outside a git checkout.
const char* source_commit();
}  // namespace detail

}  // namespace viscolb
