// What the operating system and the device say about memory.
#pragma once

#include <cstddef>

namespace viscolb::detail {

/// Bytes that this process may still use on the host: the least of free memory, its cgroup's limit and its ulimit.
double available_host_bytes();

/// Bytes that are free where the fields live.
double available_device_bytes();

/// Asks for huge pages, without which the many streams of a kernel overrun the TLB. Call before the first touch.
void prefer_huge_pages(void* address, std::size_t bytes);

}  // namespace viscolb::detail
