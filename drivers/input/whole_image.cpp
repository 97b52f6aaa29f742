#include "input/whole_image.hpp"

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <viscolb/core/require.hpp>

#include "input/geometry_files.hpp"

namespace viscolb::drivers {

using detail::require;

void require_whole_png(const Path& path) {
  const std::string bytes = read_bytes(path, largest_geometry_file);
  require(bytes.rfind("\x89PNG\r\n\x1a\n", 0) == 0, "{} is not a PNG file, whatever its name", path.string());
  const auto number_at = [&](std::size_t at) {
    require(at + 4 <= bytes.size(), "{} is truncated", path.string());
    std::size_t value = 0;
    for (const char byte : bytes.substr(at, 4)) value = value << 8U | static_cast<unsigned char>(byte);
    return value;
  };
  for (std::size_t at = 8;; at += number_at(at) + 12) {
    const std::size_t checked_size = number_at(at) + 4;
    const std::size_t checksum = number_at(at + 4 + checked_size);
    require(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data() + at + 4), checked_size) == checksum,
            "{} is damaged: a checksum is wrong", path.string());
    if (bytes.compare(at + 4, 4, "IEND") == 0) return;
  }
}

// Each page's directory ends with the place of the next. The reader itself notices a page whose pixels are cut off.
void require_whole_tiff(const Path& path) {
  constexpr std::uint64_t big_tiff = 43;
  require_readable(path, largest_geometry_file);
  std::ifstream file(path, std::ios::binary);
  const bool is_little_endian = file.get() == 'I';
  const auto number_at = [&](std::uint64_t at, std::uint64_t size) {
    std::string bytes(size, '\0');
    file.seekg(static_cast<std::streamoff>(at)).read(bytes.data(), static_cast<std::streamsize>(size));
    require(file.good(), "{} is truncated, or is not a TIFF file", path.string());
    if (is_little_endian) std::reverse(bytes.begin(), bytes.end());
    std::uint64_t value = 0;
    for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
    return value;
  };
  const bool is_big = number_at(2, 2) == big_tiff;
  const std::uint64_t place_size = is_big ? 8 : 4;
  const std::uint64_t count_size = is_big ? 8 : 2;
  const std::uint64_t entry_size = is_big ? 20 : 12;
  std::set<std::uint64_t> seen;
  for (std::uint64_t at = number_at(place_size, place_size); at != 0;) {
    require(seen.insert(at).second, "{} is damaged: its pages run in a circle", path.string());
    at = number_at(at + count_size + number_at(at, count_size) * entry_size, place_size);
  }
}

}  // namespace viscolb::drivers
