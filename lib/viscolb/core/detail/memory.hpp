// What the operating system and the device say about memory.
#pragma once

#include <cstddef>

namespace viscolb::detail {

/// Bytes that all processes of this machine or job may still use: the less of free memory and the cgroup's limit.
double available_node_bytes();

/// What `ulimit -v` leaves to this process.
double available_address_space();

/// The smaller of available_node_bytes() and available_address_space().
double available_host_bytes();

/// Bytes that are free where the fields live.
double available_device_bytes();

/// Asks for huge pages, without which the many streams of a kernel overrun the TLB. Call before the first touch.
void prefer_huge_pages(void* address, std::size_t bytes);

}  // namespace viscolb::detail
