// The emulated device's memory. It is out of the host's reach, starts as NaN, and lies between guard pages.
#pragma once

#include <cstddef>
#include <string>

namespace viscolb::emulated {

/// Prints the fault and ends the process, as a GPU's driver would.
[[noreturn]] void fault(const std::string& what);

void* allocate(const std::string& label, std::size_t bytes);
void release(void* address);

/// Whether the address lies in an array, or just behind one.
bool is_device_memory(const void* address);

/// Opens all of the memory to a kernel, or closes it with nullptr.
void set_running_kernel(const char* label);

/// Copies without a look at the queue of kernels, as a GPU's copy engine and a network card do.
void read_device(void* host, const void* device, std::size_t bytes);
void write_device(void* device, const void* host, std::size_t bytes);

}  // namespace viscolb::emulated
