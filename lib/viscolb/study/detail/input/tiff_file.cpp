// TIFF pictures and stacks, by libtiff.
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/tiff_layout.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

/// The first since the file was opened. libtiff before 4.5 has only handlers that are global.
thread_local std::string tiff_complaint;

void on_tiff_error(const char* /*module*/, const char* format, va_list arguments) {
  std::array<char, 256> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  if (tiff_complaint.empty()) tiff_complaint = text.data();
}

/// The JPEG and fax decoders only warn of lost pixels, and make some up.
void on_tiff_warning(const char* module, const char* format, va_list arguments) {
  const std::string_view source = module != nullptr ? module : "";
  const bool loses_pixels = source == "JPEGLib" || source.rfind("Fax", 0) == 0;
  if (loses_pixels || std::strstr(format, "looping") != nullptr) on_tiff_error(module, format, arguments);
}

/// A number of any width in a row whose first bit is the highest.
std::uint64_t bits_at(const unsigned char* row, std::uint64_t first, unsigned count) {
  std::uint64_t value = 0;
  for (std::uint64_t bit = first; bit < first + count; ++bit)
    value = value << 1U | (row[bit / 8] >> (7 - bit % 8) & 1U);
  return value;
}

class TiffFile {
 public:
  explicit TiffFile(const Path& path) : path_(path), name_(path.string()) {
    tiff_complaint.clear();
    TIFFSetErrorHandler(on_tiff_error);
    TIFFSetWarningHandler(on_tiff_warning);
    // Not mapped, which would count against a limit on the address space.
    tiff_.reset(TIFFOpen(path.c_str(), "rm"));
    require(tiff_ != nullptr, "{} is damaged, or is not a TIFF file: {}", name_, tiff_complaint);
  }

  Stack read(int channel, bool expects_stack) {
    const std::vector<toff_t> pages = list_pages();
    go_to(pages.front());
    const char* const description = tag<const char*>(TIFFTAG_IMAGEDESCRIPTION, "");
    const TiffLayout layout(name_, description, static_cast<Index>(pages.size()), samples(),
                            expects_stack && channel == 0);
    Stack stack{{}, layout.notes, layout.channels > 1};
    if (stack.has_chosen_channel) require_channel(name_, channel, layout.channels);
    require_room_for_voxels(
        name_, 1.0 * width() * height() * static_cast<double>(layout.pages) / static_cast<double>(layout.channels),
        1.0 * samples() * sample_type().bytes);
    for (Index page = 0; page < layout.pages; ++page) {
      if (stack.has_chosen_channel && layout.channel_of(page) != channel) continue;
      const bool is_listed = page < static_cast<Index>(pages.size());
      if (is_listed) go_to(pages[page]);
      orient(stack.blocks.emplace_back(is_listed ? read_page() : read_unlisted_page(page)));
    }
    return stack;
  }

 private:
  template <class T>
  T tag(ttag_t number, T fallback) const {
    TIFFGetField(tiff_.get(), number, &fallback);
    return fallback;
  }

  std::uint32_t width() const { return tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH, 0); }
  std::uint32_t height() const { return tag<std::uint32_t>(TIFFTAG_IMAGELENGTH, 0); }
  int samples() const { return tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1); }
  unsigned bits() const { return tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1); }
  int photometric() const { return tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK); }
  int compression() const { return tag<std::uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE); }
  int orientation() const { return tag<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT); }
  bool has_planes() const {
    return tag<std::uint16_t>(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) != PLANARCONFIG_CONTIG;
  }

  void check(bool has_succeeded) const {
    require(has_succeeded && tiff_complaint.empty(), "{} is truncated or damaged{}{}", name_,
            tiff_complaint.empty() ? "" : ": ", tiff_complaint);
  }

  /// Without thumbnails, the coarser levels of a pyramid, and masks.
  std::vector<toff_t> list_pages() {
    std::vector<toff_t> pages;
    // An odd tag is no reason to refuse a page that has been opened.
    for (tiff_complaint.clear();; tiff_complaint.clear()) {
      const bool is_extra = (tag<std::uint32_t>(TIFFTAG_SUBFILETYPE, 0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0;
      if (!is_extra) pages.push_back(TIFFCurrentDirOffset(tiff_.get()));
      if (TIFFLastDirectory(tiff_.get()) != 0) break;
      if (TIFFReadDirectory(tiff_.get()) == 0) check(false);
    }
    require(!pages.empty(), "{} holds only a thumbnail", name_);
    return pages;
  }

  void go_to(toff_t page) {
    if (TIFFCurrentDirOffset(tiff_.get()) != page && TIFFSetSubDirectory(tiff_.get(), page) == 0) check(false);
    tiff_complaint.clear();
    require(tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH, 1) == 1, "{} has a volume in one page: save it as a stack", name_);
  }

  SampleType sample_type() const {
    const int format = tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    SampleType type;
    while (8U * type.bytes < bits()) type.bytes *= 2;
    if (format == SAMPLEFORMAT_INT) type.kind = SampleType::Kind::signed_integer;
    if (format == SAMPLEFORMAT_IEEEFP) type.kind = SampleType::Kind::real;
    require(format <= SAMPLEFORMAT_VOID, "{} holds complex numbers", name_);
    require(
        bits() >= 1 && bits() <= 64 && (format != SAMPLEFORMAT_IEEEFP || (type.bytes > 1 && 8U * type.bytes == bits())),
        "{} has numbers of {} bits, which cannot be read", name_, bits());
    return type;
  }

  Voxels blank_page(int seen_as) const {
    Voxels page(name_, {1.0 * width(), 1.0 * height(), 1}, sample_type(), samples());
    if (page.type.kind == SampleType::Kind::unsigned_integer)
      page.full_scale = std::ldexp(1.0, static_cast<int>(bits())) - 1;
    page.white_is_zero = seen_as == PHOTOMETRIC_MINISWHITE;
    std::uint16_t extra_count = 0;
    const std::uint16_t* extras = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    const int colors = seen_as == PHOTOMETRIC_RGB ? 3 : 1;
    check(page.samples >= colors);
    if (extra_count == 1 && page.samples == colors + 1 && extras[0] != EXTRASAMPLE_UNSPECIFIED) page.opacity = colors;
    if (colors == 3) page.content = Voxels::Content::color;
    if (colors == 1 && page.samples > 1 && !page.opacity) page.content = Voxels::Content::channels;
    if (seen_as == PHOTOMETRIC_PALETTE) page.palette = palette();
    return page;
  }

  /// From 0 to 255.
  std::vector<Voxels::Shade> palette() const {
    const std::uint16_t* red = nullptr;
    const std::uint16_t* green = nullptr;
    const std::uint16_t* blue = nullptr;
    check(bits() <= 16 && TIFFGetField(tiff_.get(), TIFFTAG_COLORMAP, &red, &green, &blue) != 0);
    std::vector<Voxels::Shade> shades(std::size_t{1} << bits());
    int highest = 0;
    for (std::size_t i = 0; i < shades.size(); ++i) highest = std::max<int>({highest, red[i], green[i], blue[i]});
    // Some programs write 8 bits where 16 belong.
    const unsigned shift = highest < 256 ? 0 : 8;
    for (std::size_t i = 0; i < shades.size(); ++i)
      shades[i] = {brightness_of(red[i] >> shift, green[i] >> shift, blue[i] >> shift)};
    return shades;
  }

  Voxels read_page() {
    require(TIFFIsCODECConfigured(compression()) != 0, "{} has compression {}, which this libtiff cannot undo", name_,
            compression());
    int seen_as = photometric();
    if (seen_as == PHOTOMETRIC_YCBCR && compression() == COMPRESSION_JPEG && !has_planes()) {
      TIFFSetField(tiff_.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
      seen_as = PHOTOMETRIC_RGB;
    }
    if (seen_as > PHOTOMETRIC_MASK) return read_as_rgba();

    Voxels page = blank_page(seen_as);
    const bool is_tiled = TIFFIsTiled(tiff_.get()) != 0;
    const std::uint64_t piece_width = is_tiled ? tag<std::uint32_t>(TIFFTAG_TILEWIDTH, 0) : width();
    const std::uint64_t piece_height =
        tag<std::uint32_t>(is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height());
    const tmsize_t piece_bytes = is_tiled ? TIFFTileSize(tiff_.get()) : TIFFStripSize(tiff_.get());
    const tmsize_t row_bytes = is_tiled ? TIFFTileRowSize(tiff_.get()) : TIFFScanlineSize(tiff_.get());
    check(piece_width > 0 && piece_height > 0 && piece_bytes > 0 && row_bytes > 0);
    require_room_for_voxels(name_, 1, static_cast<double>(piece_bytes));
    std::vector<unsigned char> piece(piece_bytes);
    for (int plane = 0; plane < (has_planes() ? page.samples : 1); ++plane) {
      for (std::uint64_t y = 0; y < height(); y += piece_height) {
        for (std::uint64_t x = 0; x < width(); x += piece_width) {
          const auto rows = static_cast<tmsize_t>(std::min(piece_height, height() - y));
          const tmsize_t size =
              is_tiled ? TIFFReadTile(tiff_.get(), piece.data(), x, y, 0, plane)
                       : TIFFReadEncodedStrip(tiff_.get(), TIFFComputeStrip(tiff_.get(), y, plane), piece.data(), -1);
          check(size >= rows * row_bytes);
          for (tmsize_t row = 0; row < rows; ++row)
            unpack(piece.data() + row * row_bytes, std::min(piece_width, width() - x), (y + row) * width() + x, plane,
                   page);
        }
      }
    }
    return page;
  }

  /// Puts a row of `count` pixels into the page, from its pixel `first` on.
  void unpack(const unsigned char* row, std::uint64_t count, std::uint64_t first, int plane, Voxels& page) const {
    const unsigned width_in_bits = bits();
    const std::uint64_t size = page.type.bytes;
    const std::uint64_t stride = has_planes() ? page.samples : 1;
    unsigned char* const out = page.bytes.data() + (first * page.samples + plane) * size;
    const std::uint64_t values = count * page.samples / stride;
    for (std::uint64_t i = 0; i < values; ++i) {
      std::uint64_t value = 0;
      // libtiff has put numbers of 16, 24, 32 and 64 bits into this machine's order.
      if (width_in_bits == 8 * size || width_in_bits == 24) {
        std::memcpy(&value, row + i * width_in_bits / 8, width_in_bits / 8);
      } else {
        value = bits_at(row, i * width_in_bits, width_in_bits);
      }
      const bool is_negative = page.type.kind == SampleType::Kind::signed_integer && value >> (width_in_bits - 1) != 0;
      if (is_negative) value |= ~std::uint64_t{0} << (width_in_bits - 1);
      std::memcpy(out + i * stride * size, &value, size);
    }
  }

  /// For CMYK, YCbCr, Lab and their like.
  Voxels read_as_rgba() {
    std::array<char, 1024> reason{};
    const bool is_known = TIFFRGBAImageOK(tiff_.get(), reason.data()) != 0;
    require(is_known, "{} cannot be read: {}", name_, reason.data());
    Voxels page(name_, {1.0 * width(), 1.0 * height(), 1}, {}, 4);
    page.content = Voxels::Content::color;
    // Its own orientation leaves the rows as they are stored.
    check(TIFFReadRGBAImageOriented(tiff_.get(), width(), height(), reinterpret_cast<std::uint32_t*>(page.bytes.data()),
                                    orientation(), 1) != 0);
    return page;
  }

  Voxels read_unlisted_page(Index number) const {
    Voxels page = blank_page(photometric());
    check(compression() == COMPRESSION_NONE && TIFFIsTiled(tiff_.get()) == 0 && bits() == 8U * page.type.bytes &&
          (page.samples == 1 || !has_planes()));
    page.fill_from(path_, static_cast<Index>(TIFFGetStrileOffset(tiff_.get(), 0) + number * page.bytes.size()));
    if (TIFFIsByteSwapped(tiff_.get()) != 0) page.swap_byte_order();
    return page;
  }

  /// The tag names the corner of the first pixel, clockwise from the top left: first for rows, then for columns.
  void orient(Voxels& page) const {
    const int corner = (orientation() - 1) % 4;
    if (orientation() >= ORIENTATION_LEFTTOP) page.swap_axes(0, 1);
    if (corner == 1 || corner == 2) page.mirror(0);
    if (corner <= 1) page.mirror(1);
  }

  Path path_;
  std::string name_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, &TIFFClose};
};

}  // namespace

Stack read_tiff(const Path& path, int channel, bool expects_stack) {
  return TiffFile(path).read(channel, expects_stack);
}

}  // namespace viscolb::detail::study
