#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <memory>
#include <string>
#include <viscolb/core/detail/backend.hpp>
#include <viscolb/core/detail/control_group.hpp>
#include <viscolb/core/detail/device.hpp>
#include <viscolb/core/detail/memory.hpp>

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

double control_group_limit() {
  double limit = unlimited;
  for_each_control_group("memory", [&](const std::filesystem::path& folder, bool is_version_2) {
    double bytes = 0;
    if (std::ifstream(folder / (is_version_2 ? "memory.max" : "memory.limit_in_bytes")) >> bytes)
      limit = std::min(limit, bytes);
  });
  return limit;
}

}  // namespace

double available_address_space() {
  rlimit limit{};
  const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  if (!limited) return unlimited;
  // The libraries and the threads' stacks have already taken a part of the address space.
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return std::max(0.0, static_cast<double>(limit.rlim_cur) - pages * static_cast<double>(sysconf(_SC_PAGESIZE)));
}

double available_node_bytes() { return std::min(free_physical_bytes(), control_group_limit()); }

double available_host_bytes() { return std::min(available_node_bytes(), available_address_space()); }

double available_device_bytes() { return on_gpu ? gpu_status().free_bytes : available_host_bytes(); }

void prefer_huge_pages([[maybe_unused]] void* address, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE) && !defined(VISCOLB_ON_GPU)
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  // Only a hint: a refusal costs speed and nothing else.
  if (std::align(page, page, address, bytes) != nullptr) madvise(address, bytes / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace viscolb::detail
