#include "input/whole_image.hpp"

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <viscolb/core/require.hpp>

#include "input/geometry_files.hpp"

namespace viscolb::drivers {

namespace {

using detail::require;

enum Tag { width = 256, height = 257, bits = 258, photometric = 262, orientation = 274, channels = 277 };
using Tags = std::map<std::uint64_t, std::uint64_t>;

/// Only the directories, each of which ends with the place of the next.
class TiffFile {
 public:
  explicit TiffFile(const Path& path)
      : name_(path.string()), file_(path, std::ios::binary), is_little_endian_(file_.get() == 'I') {}

  std::vector<Tags> pages() {
    constexpr std::uint64_t big_tiff = 43;
    const bool is_big = number_at(2, 2) == big_tiff;
    const std::uint64_t place_size = is_big ? 8 : 4;
    const std::uint64_t count_size = is_big ? 8 : 2;
    std::vector<Tags> all;
    std::set<std::uint64_t> seen;
    for (std::uint64_t at = number_at(place_size, place_size); at != 0; at = number_at(at, place_size)) {
      require(seen.insert(at).second, "{} is damaged: its pages run in a circle", name_);
      Tags& tags =
          all.emplace_back(Tags{{width, 0}, {height, 0}, {bits, 1}, {photometric, 1}, {orientation, 1}, {channels, 1}});
      const std::uint64_t entries = number_at(at, count_size);
      at += count_size;
      for (std::uint64_t i = 0; i < entries; ++i, at += 4 + 2 * place_size) {
        if (const auto tag = tags.find(number_at(at, 2)); tag != tags.end()) tag->second = first_value(at, place_size);
      }
    }
    return all;
  }

 private:
  /// An entry has its tag, type and count, and then its values or, if they do not fit, their place.
  std::uint64_t first_value(std::uint64_t entry, std::uint64_t place_size) {
    constexpr std::uint64_t short_type = 3;
    const std::uint64_t size = number_at(entry + 2, 2) == short_type ? 2 : 4;
    const std::uint64_t values = entry + 4 + place_size;
    return number_at(size * number_at(entry + 4, place_size) <= place_size ? values : number_at(values, place_size),
                     size);
  }

  std::uint64_t number_at(std::uint64_t at, std::uint64_t size) {
    std::string bytes(size, '\0');
    file_.seekg(static_cast<std::streamoff>(at)).read(bytes.data(), static_cast<std::streamsize>(size));
    require(file_.good(), "{} is truncated, or is not a TIFF file", name_);
    if (is_little_endian_) std::reverse(bytes.begin(), bytes.end());
    std::uint64_t value = 0;
    for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
    return value;
  }

  std::string name_;
  std::ifstream file_;
  bool is_little_endian_;
};

}  // namespace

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

// The reader itself notices a page whose pixels are cut off.
void require_whole_tiff(const Path& path) {
  require_readable(path, largest_geometry_file);
  const std::vector<Tags> pages = TiffFile(path).pages();
  require(!pages.empty(), "{} has no pages", path.string());
  const Tags& first = pages.front();
  const bool is_grey = first.at(channels) == 1 && first.at(photometric) <= 1;
  const bool is_rgb = first.at(channels) == 3 && first.at(photometric) == 2;
  require((is_grey || is_rgb) && first.at(bits) >= 8,
          "{} has a palette, transparency, CMYK or fewer than 8 bits: save it as 8-bit grey, or as PNG", path.string());
  require(first.at(orientation) == 1, "{} is stored turned or mirrored: save it the way up that it is seen",
          path.string());
  require(std::count(pages.begin(), pages.end(), first) == static_cast<std::ptrdiff_t>(pages.size()),
          "the pages of {} differ in their size or kind", path.string());
}

}  // namespace viscolb::drivers
