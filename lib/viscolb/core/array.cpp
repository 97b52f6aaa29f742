#include <viscolb/core/array.hpp>

namespace viscolb::detail {
namespace {

template <class Byte, class Memory>
using ByteView = Kokkos::View<Byte*, Memory, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

template <class To, class From>
void copy(void* to, const void* from, std::size_t bytes) {
  Kokkos::deep_copy(ByteView<char, To>(static_cast<char*>(to), bytes),
                    ByteView<const char, From>(static_cast<const char*>(from), bytes));
}

}  // namespace

void copy_to_device(void* device, const void* host, std::size_t bytes) {
  copy<Space::memory_space, Kokkos::HostSpace>(device, host, bytes);
}

void copy_to_host(void* host, const void* device, std::size_t bytes) {
  copy<Kokkos::HostSpace, Space::memory_space>(host, device, bytes);
}

}  // namespace viscolb::detail
