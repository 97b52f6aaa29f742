// Names the parts of a time step for Kokkos Tools.
#pragma once

namespace viscolb::detail {

/// The region lasts while this lives.
class ProfilingRegion {
 public:
  explicit ProfilingRegion(const char* name);
  ~ProfilingRegion();
  ProfilingRegion(const ProfilingRegion&) = delete;
  ProfilingRegion& operator=(const ProfilingRegion&) = delete;

 private:
  bool is_open_;
};

}  // namespace viscolb::detail
