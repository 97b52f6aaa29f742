#include <algorithm>
#include <viscolb/grid/loops.hpp>

#ifndef VISCOLB_ON_GPU

namespace viscolb::detail {
namespace {

/// Below this much work, waking the other threads costs more than they save.
constexpr Index least_threaded_work = 1024;

/// Treats denormal numbers as zero while it lives. The front of every disturbance of a fluid at rest passes through
/// them, and x86 takes a hundred cycles over each.
class FlushDenormals {
#ifdef __SSE2__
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

double run_shares(const std::string& label, Index count, Index work, Share share, const void* kernel) {
  const Index shares = work < least_threaded_work ? 1 : Space().concurrency();
  const auto run_share = [=](Index part, double& largest) {
    [[maybe_unused]] const FlushDenormals flush;
    largest = std::max(largest, share(kernel, count * part / shares, count * (part + 1) / shares));
  };
  double largest = 0;
  // A profiler should see the small kernels too.
  if (shares == 1 && !Kokkos::Profiling::profileLibraryLoaded()) {
    run_share(0, largest);
  } else {
    Kokkos::parallel_reduce(label, Range(0, shares), run_share, Kokkos::Max<double>(largest));
  }
  return largest;
}

}  // namespace viscolb::detail

#endif
