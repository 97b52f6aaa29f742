// One-dimensional views on the device, and copies to and from them.
#pragma once

#include <cstddef>
#include <string>
#include <vector>
#include <viscolb/core/backend.hpp>

namespace viscolb::detail {

template <class T>
using Array = Kokkos::View<T*, Space::memory_space>;

// Copies go by bytes, because deep_copy takes seconds to compile for each type of element.
void copy_to_device(void* device, const void* host, std::size_t bytes);
void copy_to_host(void* host, const void* device, std::size_t bytes);

template <class T>
Array<T> uninitialized_array(const std::string& label, Index size) {
  return Array<T>(Kokkos::view_alloc(label, Kokkos::WithoutInitializing), size);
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
Array<T> to_device(const std::string& label, const std::vector<T>& values) {
  auto array = uninitialized_array<T>(label, static_cast<Index>(values.size()));
  copy_to_device(array.data(), values.data(), bytes_of(array));
  return array;
}

/// The array must have room for them.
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
