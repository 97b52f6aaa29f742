// Arrays in an HDF5 file, each with a CRC-32. HDF5 stays behind this header, and every failure is a FileError.
#pragma once

#include <functional>
#include <string>
#include <vector>
#include <viscolb/core/detail/files.hpp>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail {

/// After a write has failed, HDF5 1.10 crashes in the clean-up that it leaves for the exit. A program that has no HDF5
/// files of its own should call this first.
void skip_hdf5_clean_up();

class Hdf5File {
 public:
  enum class Mode { create, read };
  enum class Element { byte, int32, int64, float32, float64 };

  Hdf5File(Path path, Mode mode);
  ~Hdf5File();
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;

  /// A file that was written is whole only once this has returned.
  void close();

  void write_attribute(const std::string& name, Index value);
  Index read_attribute(const std::string& name) const;
  bool has_attribute(const std::string& name) const;

  bool has(const std::string& name) const;

  /// The last axis of `shape` varies fastest.
  template <class T>
  void write(const std::string& name, const T* values, const std::vector<Index>& shape) {
    write_bytes(name, element_of<T>(), values, shape);
  }

  template <class T>
  void write(const std::string& name, const std::vector<T>& values) {
    write(name, values.data(), {static_cast<Index>(values.size())});
  }

  template <class T>
  std::vector<T> read(const std::string& name) const {
    std::vector<T> values;
    read_bytes(name, element_of<T>(), [&](const void* batch, Index count) {
      values.insert(values.end(), static_cast<const T*>(batch), static_cast<const T*>(batch) + count);
    });
    return values;
  }

  /// Hands over whole slices along the first axis, a few at a time. The checksum is tested after the last.
  template <class T>
  void read_in_batches(const std::string& name, const std::function<void(const T*, Index count)>& take) const {
    read_bytes(name, element_of<T>(),
               [&](const void* batch, Index count) { take(static_cast<const T*>(batch), count); });
  }

  [[noreturn]] void fail_as_corrupted(const std::string& reason) const;

 private:
  template <class T>
  static constexpr Element element_of() {
    if (std::is_floating_point_v<T>) return sizeof(T) == 4 ? Element::float32 : Element::float64;
    if (sizeof(T) == 1) return Element::byte;
    return sizeof(T) == 4 ? Element::int32 : Element::int64;
  }

  class Handle;

  void open_for_reading(std::int64_t access);
  std::int64_t check(std::int64_t status, const std::string& what) const;
  void write_attribute(std::int64_t object, const std::string& name, Index value);
  Index read_attribute(std::int64_t object, const std::string& name) const;
  void write_bytes(const std::string& name, Element element, const void* values, const std::vector<Index>& shape);
  void read_bytes(const std::string& name, Element wanted, const std::function<void(const void*, Index)>& take) const;

  Path path_;
  Mode mode_;
  std::int64_t file_ = -1;
};

}  // namespace viscolb::detail
