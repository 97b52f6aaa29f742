// BMP pictures, by stb_image.
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_BMP
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#include <stb_image.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <memory>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {

Voxels read_bmp(const Path& path) {
  const std::string name = path.string();
  const std::string bytes = read_bytes(path, std::numeric_limits<int>::max());
  const auto number_at = [&](std::size_t at, std::size_t size) {
    require(bytes.size() >= at + size && bytes.compare(0, 2, "BM") == 0, "{} is not a BMP file, whatever its name",
            name);
    std::int32_t value = 0;
    std::memcpy(&value, bytes.data() + at, size);
    return static_cast<double>(value);
  };
  // stb_image takes what is missing from a file for black, so the length is checked here.
  const bool has_short_header = number_at(14, 4) == 12;
  const double width = number_at(18, has_short_header ? 2 : 4);
  const double height = std::abs(has_short_header ? number_at(20, 2) : number_at(22, 4));
  const double row_bytes = 4 * std::ceil(width * number_at(has_short_header ? 24 : 28, 2) / 32);
  const double compression = has_short_header ? 0 : number_at(30, 4);
  require(compression == 0 || compression == 3, "{} is a compressed BMP file: save it without compression, or as PNG",
          name);
  require_room_for_voxels(name, width * height, 8);
  require(number_at(10, 4) >= 14 + number_at(14, 4), "{} is damaged: its pixels begin within its header", name);
  require(number_at(10, 4) + row_bytes * height <= static_cast<double>(bytes.size()), "{} is truncated", name);

  Cell size{0, 0, 1};
  int samples = 0;
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()), &size[0],
                            &size[1], &samples, 0),
      &stbi_image_free);
  if (!pixels) throw InputError(fmt::format("{} is damaged: {}", name, stbi_failure_reason()));
  Voxels voxels(name, convert<double, 3>(size), {}, samples);
  std::copy_n(pixels.get(), voxels.bytes.size(), voxels.bytes.begin());
  voxels.content = Voxels::Content::color;
  if (samples == 4) voxels.opacity = 3;
  voxels.mirror(1);
  return voxels;
}

}  // namespace viscolb::detail::study
