#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>
#include <string>
#include <viscolb/core/backend.hpp>
#include <viscolb/core/memory.hpp>

namespace viscolb::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double free_physical_bytes() {
  std::ifstream meminfo("/proc/meminfo");
  for (std::string word; meminfo >> word;) {
    double kibibytes = 0;
    if (word == "MemAvailable:" && meminfo >> kibibytes) return 1024 * kibibytes;
  }
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

// Containers and batch systems set their limit on the process's control group or on one of its ancestors.
double control_group_limit() {
  double limit = unlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    std::filesystem::path folder = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (const auto& part : std::filesystem::path(line.substr(line.rfind(':') + 1))) {
      folder /= part.relative_path();
      double bytes = 0;
      if (std::ifstream(folder / (unified ? "memory.max" : "memory.limit_in_bytes")) >> bytes) {
        limit = std::min(limit, bytes);
      }
    }
  }
  return limit;
}

double address_space_limit() {
  rlimit limit{};
  const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  if (!limited) return unlimited;
  // The libraries and the threads' stacks have taken a part of it.
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return std::max(0.0, static_cast<double>(limit.rlim_cur) - pages * static_cast<double>(sysconf(_SC_PAGESIZE)));
}

}  // namespace

double available_host_bytes() {
  return std::min({free_physical_bytes(), control_group_limit(), address_space_limit()});
}

double available_device_bytes() {
#ifdef VISCOLB_ON_GPU
  std::size_t free = 0;
  std::size_t total = 0;
#ifdef VISCOLB_BACKEND_CUDA
  const bool known = cudaMemGetInfo(&free, &total) == cudaSuccess;
#else
  const bool known = hipMemGetInfo(&free, &total) == hipSuccess;
#endif
  return known ? static_cast<double>(free) : unlimited;
#else
  return available_host_bytes();
#endif
}

void prefer_huge_pages([[maybe_unused]] void* address, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && !defined(VISCOLB_ON_GPU)
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  // Only a hint: a refusal costs speed and nothing else.
  if (std::align(page, page, address, bytes) != nullptr) madvise(address, bytes / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace viscolb::detail
