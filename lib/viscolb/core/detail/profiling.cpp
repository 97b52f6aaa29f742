#include <Kokkos_Core.hpp>
#include <viscolb/core/detail/profiling.hpp>

namespace viscolb::detail {

ProfilingRegion::ProfilingRegion(const char* name) : is_open_(Kokkos::Profiling::profileLibraryLoaded()) {
  if (is_open_) Kokkos::Profiling::pushRegion(name);
}

ProfilingRegion::~ProfilingRegion() {
  if (is_open_) Kokkos::Profiling::popRegion();
}

}  // namespace viscolb::detail
