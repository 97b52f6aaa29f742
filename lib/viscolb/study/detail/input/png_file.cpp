// PNG pictures, by libpng.
#include <png.h>

#include <array>
#include <csetjmp>
#include <cstdio>
#include <memory>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

class PngFile {
 public:
  explicit PngFile(const Path& path) : name_(path.string()), file_(std::fopen(path.c_str(), "rb"), &std::fclose) {
    std::array<png_byte, 8> signature{};
    require(file_ && std::fread(signature.data(), 1, signature.size(), file_.get()) == signature.size() &&
                png_sig_cmp(signature.data(), 0, signature.size()) == 0,
            "{} is not a PNG file, whatever its name", name_);
    std::rewind(file_.get());
    png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {});
    info_ = png_create_info_struct(png_);
    if (info_ == nullptr) throw std::bad_alloc();
  }

  ~PngFile() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngFile(const PngFile&) = delete;
  PngFile& operator=(const PngFile&) = delete;

  Voxels read() {
    guarded([&] {
      png_init_io(png_, file_.get());
      png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
      png_read_info(png_, info_);
    });
    const int bits = png_get_bit_depth(png_, info_);
    const int color_type = png_get_color_type(png_, info_);
    const bool has_clear_color = png_get_valid(png_, info_, PNG_INFO_tRNS) != 0;
    const bool is_indexed = color_type == PNG_COLOR_TYPE_PALETTE || (color_type == PNG_COLOR_TYPE_GRAY && bits <= 8);
    const int samples = png_get_channels(png_, info_) + (has_clear_color && !is_indexed ? 1 : 0);
    Voxels voxels(name_, {1.0 * png_get_image_width(png_, info_), 1.0 * png_get_image_height(png_, info_), 1},
                  {SampleType::Kind::unsigned_integer, bits == 16 ? 2 : 1}, samples);
    if (samples >= 3) voxels.content = Voxels::Content::color;
    if (samples % 2 == 0) voxels.opacity = samples - 1;
    if (is_indexed) voxels.palette = color_type == PNG_COLOR_TYPE_PALETTE ? colors() : greys(bits);

    std::vector<png_bytep> rows(voxels.frame.voxels[1]);
    for (std::size_t y = 0; y < rows.size(); ++y)
      rows[y] = voxels.bytes.data() + y * (voxels.bytes.size() / rows.size());
    guarded([&] {
      png_set_packing(png_);
      png_set_swap(png_);
      if (has_clear_color && !is_indexed) png_set_tRNS_to_alpha(png_);
      png_read_image(png_, rows.data());
      png_read_end(png_, nullptr);
    });
    voxels.mirror(1);
    return voxels;
  }

 private:
  [[noreturn]] static void on_error(png_structp png, png_const_charp message) {
    static_cast<PngFile*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }

  /// libpng leaves `work` by a long jump, so that must hold nothing with a destructor.
  template <class Work>
  void guarded(const Work& work) {
    if (setjmp(png_jmpbuf(png_)) == 0) return work();
    throw InputError(name_ + (std::feof(file_.get()) != 0 ? " is truncated" : " is damaged: " + error_));
  }

  std::vector<Voxels::Shade> colors() const {
    png_colorp entries = nullptr;
    png_bytep opacities = nullptr;
    int count = 0;
    int opacity_count = 0;
    png_get_PLTE(png_, info_, &entries, &count);
    png_get_tRNS(png_, info_, &opacities, &opacity_count, nullptr);
    std::vector<Voxels::Shade> shades(count);
    for (int i = 0; i < count; ++i)
      shades[i] = {brightness_of(entries[i].red, entries[i].green, entries[i].blue),
                   i < opacity_count && opacities[i] < 128};
    return shades;
  }

  /// From 0 to 255 at any depth.
  std::vector<Voxels::Shade> greys(int bits) const {
    png_color_16p clear = nullptr;
    png_get_tRNS(png_, info_, nullptr, nullptr, &clear);
    const int count = 1 << bits;
    std::vector<Voxels::Shade> shades(count);
    for (int i = 0; i < count; ++i) shades[i] = {255.0 * i / (count - 1), clear != nullptr && clear->gray == i};
    return shades;
  }

  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
  std::string error_;
};

}  // namespace

Voxels read_png(const Path& path) { return PngFile(path).read(); }

}  // namespace viscolb::detail::study
