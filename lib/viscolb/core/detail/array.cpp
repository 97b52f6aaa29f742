#include <viscolb/core/detail/array.hpp>

namespace viscolb::detail {

DeviceMemory::DeviceMemory() noexcept = default;
DeviceMemory::DeviceMemory(const char* label, std::size_t count, std::size_t element_bytes)
    : memory_(allocate_on_device(label, count, element_bytes)) {}
DeviceMemory::DeviceMemory(const DeviceMemory& other) noexcept = default;
DeviceMemory& DeviceMemory::operator=(const DeviceMemory& other) noexcept = default;
DeviceMemory::~DeviceMemory() = default;

}  // namespace viscolb::detail
