// Arrays on the device, and copies to and from them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>
#include <viscolb/core/detail/backend.hpp>
#include <viscolb/core/detail/device.hpp>

namespace viscolb::detail {

/// A reference-counted allocation. Its members are not inline: counting references wherever an array is passed is slow
/// to compile.
class DeviceMemory {
 public:
  DeviceMemory() noexcept;
  DeviceMemory(const char* label, std::size_t count, std::size_t element_bytes);
  DeviceMemory(const DeviceMemory& other) noexcept;
  DeviceMemory& operator=(const DeviceMemory& other) noexcept;
  ~DeviceMemory();

  void* address() const { return memory_.get(); }

 private:
  std::shared_ptr<void> memory_;
};

/// Behind it is a Kokkos view of bytes, because a view takes long to compile for each type.
template <class T>
class Array {
 public:
  Array() = default;
  Array(const char* label, std::size_t size) : memory_(label, size, sizeof(T)), size_(size) {}

  T* data() const { return static_cast<T*>(memory_.address()); }
  std::size_t size() const { return size_; }

 private:
  DeviceMemory memory_;
  std::size_t size_ = 0;
};

template <class T>
Array<T> uninitialized_array(const char* label, Index size) {
  return {label, static_cast<std::size_t>(size)};
}

template <class T>
Index size_of(const Array<T>& array) {
  return static_cast<Index>(array.size());
}

template <class T>
Index bytes_of(const Array<T>& array) {
  return size_of(array) * static_cast<Index>(sizeof(T));
}

template <class T>
Array<T> to_device(const char* label, const std::vector<T>& values) {
  auto array = uninitialized_array<T>(label, static_cast<Index>(values.size()));
  copy_to_device(array.data(), values.data(), bytes_of(array));
  return array;
}

/// Copies values to the start of the array, which must have room for them.
template <class T>
void overwrite(const Array<T>& array, const std::vector<T>& values) {
  copy_to_device(array.data(), values.data(), values.size() * sizeof(T));
}

template <class T>
std::vector<T> to_host(const T* device, Index size) {
  std::vector<T> values(size);
  copy_to_host(values.data(), device, values.size() * sizeof(T));
  return values;
}

template <class T>
std::vector<T> to_host(const Array<T>& array) {
  return to_host(array.data(), size_of(array));
}

}  // namespace viscolb::detail
