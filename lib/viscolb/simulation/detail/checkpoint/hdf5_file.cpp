#include <fmt/format.h>
#include <hdf5.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>
#include <viscolb/core/errors.hpp>
#include <viscolb/simulation/detail/checkpoint/hdf5_file.hpp>

namespace viscolb::detail {
namespace {

constexpr const char* checksum_name = "crc32";

/// HDF5 prints its errors unless told not to. The caller's choice is put back.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    errno = 0;
  }
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;

 private:
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

hid_t type_of(Hdf5File::Element element) {
  using Element = Hdf5File::Element;
  if (element == Element::byte) return H5T_NATIVE_UINT8;
  if (element == Element::int32) return H5T_NATIVE_INT32;
  if (element == Element::int64) return H5T_NATIVE_INT64;
  return element == Element::float32 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

uLong add_to_checksum(uLong checksum, const void* bytes, std::size_t size) {
  return size == 0 ? checksum : crc32_z(checksum, static_cast<const Bytef*>(bytes), size);
}

bool last_error_was_truncation() {
  bool truncated = false;
  const auto look = [](unsigned /*depth*/, const H5E_error2_t* error, void* found) {
    if (error->min_num == H5E_TRUNCATED) *static_cast<bool*>(found) = true;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, look, &truncated);
  return truncated;
}

}  // namespace

class Hdf5File::Handle {
 public:
  Handle(const Hdf5File& file, hid_t id, const std::string& what) : id_(file.check(id, what)) {}
  ~Handle() { H5Idec_ref(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

void skip_hdf5_clean_up() { H5dont_atexit(); }

Hdf5File::Hdf5File(Path path, Mode mode) : path_(std::move(path)), mode_(mode) {
  const Silence silence;
  const Handle access(*this, H5Pcreate(H5P_FILE_ACCESS), "its settings");
  // From this version on, HDF5's own records have checksums too.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110), "its settings");
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  // Many cluster file systems have no locks, and a file that is renamed into place needs none.
  check(H5Pset_file_locking(access, false, true), "its settings");
#endif
  if (mode == Mode::read) {
    open_for_reading(access);
  } else {
    file_ = check(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), "its head");
  }
}

void Hdf5File::open_for_reading(hid_t access) {
  constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
  constexpr std::streamsize superblock_size = 48;
  std::ifstream stream(path_, std::ios::binary);
  std::string head(superblock_size, '\0');
  if (!stream || stream.read(head.data(), superblock_size).bad()) {
    throw FileError(fmt::format("could not read checkpoint {}: {}", path_.string(), std::strerror(errno)));
  }
  head.resize(stream.gcount());
  if (head.substr(0, signature.size()) != signature.substr(0, head.size())) fail_as_corrupted("it is not an HDF5 file");
  file_ = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
  if (file_ < 0 && (last_error_was_truncation() || stream.gcount() < superblock_size)) {
    throw FileError(fmt::format("checkpoint {} is truncated: only its first {} bytes are there", path_.string(),
                                std::filesystem::file_size(path_)));
  }
  check(file_, "its head");
}

Hdf5File::~Hdf5File() {
  const Silence silence;
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() {
  const Silence silence;
  check(H5Fclose(std::exchange(file_, -1)), "its end");
}

void Hdf5File::fail_as_corrupted(const std::string& reason) const {
  throw FileError(fmt::format("checkpoint {} is corrupted: {}", path_.string(), reason));
}

hid_t Hdf5File::check(hid_t status, const std::string& what) const {
  if (status >= 0) return status;
  if (mode_ == Mode::read) fail_as_corrupted(fmt::format("{} cannot be read", what));
  fail_to_write(path_, errno != 0 ? std::strerror(errno) : fmt::format("HDF5 failed at {}", what));
}

void Hdf5File::write_attribute(const std::string& name, Index value) {
  const Silence silence;
  write_attribute(file_, name, value);
}

Index Hdf5File::read_attribute(const std::string& name) const {
  const Silence silence;
  return read_attribute(file_, name);
}

bool Hdf5File::has_attribute(const std::string& name) const {
  const Silence silence;
  return check(H5Aexists(file_, name.c_str()), name) > 0;
}

void Hdf5File::write_attribute(hid_t object, const std::string& name, Index value) {
  const Handle space(*this, H5Screate(H5S_SCALAR), name);
  const Handle attribute(*this, H5Acreate2(object, name.c_str(), H5T_STD_I64LE, space, H5P_DEFAULT, H5P_DEFAULT), name);
  check(H5Awrite(attribute, H5T_NATIVE_INT64, &value), name);
}

Index Hdf5File::read_attribute(hid_t object, const std::string& name) const {
  const Handle attribute(*this, H5Aopen(object, name.c_str(), H5P_DEFAULT), name);
  const Handle space(*this, H5Aget_space(attribute), name);
  Index value = 0;
  check(H5Sget_simple_extent_npoints(space) == 1 ? H5Aread(attribute, H5T_NATIVE_INT64, &value) : -1, name);
  return value;
}

bool Hdf5File::has(const std::string& name) const {
  const Silence silence;
  // Asking for a path is an error if a group along it is missing.
  for (std::size_t end = 0; end != std::string::npos;) {
    end = name.find('/', end + 1);
    if (check(H5Lexists(file_, name.substr(0, end).c_str(), H5P_DEFAULT), name) == 0) return false;
  }
  return true;
}

void Hdf5File::write_bytes(const std::string& name, Element element, const void* values,
                           const std::vector<Index>& shape) {
  const Silence silence;
  const hid_t type = type_of(element);
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  const Handle space(*this, H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr), name);
  const Handle path(*this, H5Pcreate(H5P_LINK_CREATE), name);
  check(H5Pset_create_intermediate_group(path, 1), name);
  const Handle dataset(*this, H5Dcreate2(file_, name.c_str(), type, space, path, H5P_DEFAULT, H5P_DEFAULT), name);
  const std::size_t size = H5Sget_simple_extent_npoints(space) * H5Tget_size(type);
  if (size > 0) check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), name);
  write_attribute(dataset, checksum_name, static_cast<Index>(add_to_checksum(0, values, size)));
  // A small array waits in a buffer, and closing it would not tell if that could not be written.
  check(H5Dflush(dataset), name);
}

void Hdf5File::read_bytes(const std::string& name, Element wanted,
                          const std::function<void(const void*, Index)>& take) const {
  constexpr hsize_t values_per_batch = 1U << 18U;
  const Silence silence;
  const Handle dataset(*this, H5Dopen2(file_, name.c_str(), H5P_DEFAULT), name);
  const Handle stored_type(*this, H5Dget_type(dataset), name);
  const Handle space(*this, H5Dget_space(dataset), name);
  std::vector<hsize_t> extents(check(H5Sget_simple_extent_ndims(space), name));
  check(extents.empty() ? -1 : H5Sget_simple_extent_dims(space, extents.data(), nullptr), name);
  const hsize_t slices = extents.front();
  const hsize_t per_slice = slices == 0 ? 0 : H5Sget_simple_extent_npoints(space) / slices;
  const hsize_t slices_per_batch = 1 + values_per_batch / (per_slice + 1);

  // Read as it was stored, for the checksum, and converted in place.
  const std::size_t stored_size = H5Tget_size(stored_type);
  check(stored_size <= sizeof(double) ? 0 : -1, name);
  std::vector<double> buffer(std::min(slices, slices_per_batch) * per_slice);
  uLong checksum = 0;
  std::vector<hsize_t> start(extents.size());
  for (; start.front() < slices && per_slice > 0; start.front() += slices_per_batch) {
    extents.front() = std::min(slices_per_batch, slices - start.front());
    const hsize_t count = extents.front() * per_slice;
    const Handle in_memory(*this, H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr), name);
    check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, extents.data(), nullptr), name);
    check(H5Dread(dataset, stored_type, in_memory, space, H5P_DEFAULT, buffer.data()), name);
    checksum = add_to_checksum(checksum, buffer.data(), count * stored_size);
    check(H5Tconvert(stored_type, type_of(wanted), count, buffer.data(), nullptr, H5P_DEFAULT), name);
    take(buffer.data(), static_cast<Index>(count));
  }
  if (read_attribute(dataset, checksum_name) != static_cast<Index>(checksum)) {
    fail_as_corrupted(fmt::format("the checksum of {} is wrong", name));
  }
}

}  // namespace viscolb::detail
