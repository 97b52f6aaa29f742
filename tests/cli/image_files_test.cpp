#include <tiffio.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkXMLImageDataWriter.h>
#include <zlib.h>

#include <cstring>
#include <viscolb/grid/box.hpp>

#include "support/shape_bench.hpp"

using namespace viscolb;
using namespace viscolb::test;

namespace {

std::string big_endian(std::size_t value) {
  const std::string bytes = raw(static_cast<std::uint32_t>(value));
  return {bytes.rbegin(), bytes.rend()};
}

/// The shape of the pictures: a block in the lower left of a domain of 12 × 8 cells.
bool is_in_block(const Cell& cell) { return cell[0] >= 2 && cell[0] < 6 && cell[1] >= 1 && cell[1] < 4 && cell[2] < 2; }

std::string picture_rows(const std::string& row_start, const std::string& solid, const std::string& open, int z = 0) {
  std::string rows;
  for (int y = 7; y >= 0; --y) {
    rows += row_start;
    for (int x = 0; x < 12; ++x) rows += is_in_block({x, y, z}) ? solid : open;
  }
  return rows;
}

std::string png_chunk(const std::string& content) {
  return big_endian(content.size() - 4) + content +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(content.data()), content.size()));
}

std::string png(char bits, char color_type, const std::string& solid, const std::string& open,
                const std::string& chunks = "") {
  const std::string rows = picture_rows({'\0'}, solid, open);
  std::string packed(compressBound(rows.size()), '\0');
  uLongf size = packed.size();
  compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(rows.data()), rows.size());
  return "\x89PNG\r\n\x1a\n" +
         png_chunk("IHDR" + big_endian(12) + big_endian(8) + std::string{bits, color_type, 0, 0, 0}) + chunks +
         png_chunk("IDAT" + packed.substr(0, size)) + png_chunk("IEND");
}

std::string grey_tiff(int pages, const std::string& solid, const std::string& open, std::size_t photometric = 1) {
  std::string bytes = "II*" + std::string(1, '\0');
  for (int z = 0; z < pages; ++z) {
    const std::string rows = picture_rows("", solid, open, z);
    const std::map<std::uint16_t, std::size_t> tags{{256, 12}, {257, 8},           {258, 8 * solid.size()},
                                                    {259, 1},  {262, photometric}, {273, bytes.size() + 4},
                                                    {277, 1},  {278, 8},           {279, rows.size()}};
    bytes += raw(static_cast<std::uint32_t>(bytes.size() + 4 + rows.size())) + rows +
             raw(static_cast<std::uint16_t>(tags.size()));
    for (const auto& [tag, value] : tags)
      bytes += raw(tag) + raw(std::uint16_t{4}) + raw(1) + raw(static_cast<std::uint32_t>(value));
  }
  return bytes + raw(0);
}

struct TiffKind {
  int bits = 8;
  int compression = COMPRESSION_NONE;
  int photometric = PHOTOMETRIC_MINISBLACK;
  int samples = 1;
  const char* mode = "w";
  bool is_tiled = false;
  int planes = PLANARCONFIG_CONTIG;
  int format = SAMPLEFORMAT_UINT;
  int orientation = ORIENTATION_TOPLEFT;
};

/// Puts the dark or the light value of this kind of file in as sample i of a row.
void put_sample(const TiffKind& kind, bool is_dark, std::size_t i, char* row) {
  const bool counts_darkness = kind.photometric == PHOTOMETRIC_MINISWHITE ||
                               kind.photometric == PHOTOMETRIC_SEPARATED || kind.photometric == PHOTOMETRIC_PALETTE;
  const bool is_high = is_dark == counts_darkness;
  if (kind.bits % 8 != 0) {
    for (std::size_t bit = i * kind.bits; is_high && bit < (i + 1) * kind.bits; ++bit)
      row[bit / 8] = static_cast<char>(static_cast<unsigned char>(row[bit / 8]) | 0x80U >> (bit % 8));
    return;
  }
  std::string bytes = raw<std::int64_t>(is_high ? 0x7070707070707070 : 0x0ff);
  if (kind.bits == 8) bytes = is_high ? "\x70" : "\x01";
  if (kind.format == SAMPLEFORMAT_INT && !is_high) bytes = raw<std::int64_t>(-3);
  if (kind.format == SAMPLEFORMAT_IEEEFP)
    bytes = kind.bits == 32 ? raw(is_high ? 0.5F : -2.0F) : raw(is_high ? 0.5 : -2.0);
  std::memcpy(row + i * kind.bits / 8, bytes.data(), kind.bits / 8);
}

void write_tiff_page(TIFF* file, const TiffKind& kind, int z) {
  const bool is_turned = kind.orientation == ORIENTATION_RIGHTTOP;
  const int width = is_turned ? 8 : 12;
  const int height = is_turned ? 12 : 8;
  for (const auto& [tag, value] : std::map<int, int>{{TIFFTAG_IMAGEWIDTH, width},
                                                     {TIFFTAG_IMAGELENGTH, height},
                                                     {TIFFTAG_BITSPERSAMPLE, kind.bits},
                                                     {TIFFTAG_COMPRESSION, kind.compression},
                                                     {TIFFTAG_PHOTOMETRIC, kind.photometric},
                                                     {TIFFTAG_SAMPLESPERPIXEL, kind.samples},
                                                     {TIFFTAG_PLANARCONFIG, kind.planes},
                                                     {TIFFTAG_SAMPLEFORMAT, kind.format},
                                                     {TIFFTAG_ORIENTATION, kind.orientation}})
    TIFFSetField(file, tag, value);
  std::vector<std::uint16_t> shades(256);
  shades[1] = shades[0] = 65535;
  if (kind.photometric == PHOTOMETRIC_PALETTE)
    TIFFSetField(file, TIFFTAG_COLORMAP, shades.data(), shades.data(), shades.data());
  for (const int tag :
       kind.is_tiled ? std::vector{TIFFTAG_TILEWIDTH, TIFFTAG_TILELENGTH} : std::vector{TIFFTAG_ROWSPERSTRIP})
    TIFFSetField(file, tag, kind.is_tiled ? 16 : 3);
  const int planes = kind.planes == PLANARCONFIG_CONTIG ? 1 : kind.samples;
  const tmsize_t row_size = kind.is_tiled ? TIFFTileRowSize(file) : TIFFScanlineSize(file);
  for (int plane = 0; plane < planes; ++plane) {
    std::string rows(16 * row_size, '\0');
    for_each_cell({{}, {width * kind.samples / planes, height, 1}}, [&](const Cell& at) {
      const int column = at[0] * planes / kind.samples;
      const Cell cell = is_turned ? Cell{11 - at[1], 7 - column, z} : Cell{column, 7 - at[1], z};
      put_sample(kind, is_in_block(cell), at[0], &rows[at[1] * row_size]);
    });
    if (kind.is_tiled) TIFFWriteTile(file, rows.data(), 0, 0, 0, plane);
    for (int y = 0; y < height && !kind.is_tiled; ++y) TIFFWriteScanline(file, &rows[y * row_size], y, plane);
  }
  TIFFWriteDirectory(file);
}

/// Page i shows the slice depths[i].
std::string tiff_of(const TiffKind& kind, const std::vector<int>& depths, const std::string& description = "") {
  const Workspace workspace;
  TIFFSetWarningHandler(nullptr);
  TIFF* const file = TIFFOpen(workspace.path("a.tif").c_str(), kind.mode);
  if (!description.empty()) TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, description.c_str());
  for (const int z : depths) write_tiff_page(file, kind, z);
  TIFFClose(file);
  return workspace.text("a.tif");
}

/// Of the domain of 12 × 8 × 4 cells, with x or z running fastest.
std::string voxels(const std::string& solid, const std::string& open, bool x_is_fastest = true) {
  std::string bytes;
  for_each_cell({{}, x_is_fastest ? Cell{12, 8, 4} : Cell{4, 8, 12}}, [&](const Cell& at) {
    bytes += is_in_block(x_is_fastest ? at : Cell{at[2], at[1], at[0]}) ? solid : open;
  });
  return bytes;
}

std::string npy(const std::string& type, const std::string& order, const std::string& shape, const std::string& data) {
  return std::string("\x93NUMPY\1\0\x76\0", 10) +
         fmt::format("{:<117}\n",
                     fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': ({}), }}", type, order, shape)) +
         data;
}

constexpr bool reads_bmp = VISCOLB_READS_BMP;

/// Its rows run upwards, and are whole multiples of four bytes as it is.
std::string bmp(const std::string& solid, const std::string& open, const std::string& palette = "") {
  const std::string rows = voxels(solid, open).substr(0, 96 * solid.size());
  const auto start = static_cast<int>(54 + palette.size());
  return "BM" + raw(Vector<int, 6>{start + static_cast<int>(rows.size()), 0, start, 40, 12, 8}) + raw<std::int16_t>(1) +
         raw(static_cast<std::int16_t>(8 * solid.size())) + std::string(24, '\0') + palette + rows;
}

}  // namespace

TEST_CASE("a picture gives the same from any file", "[cli][case]") {
  using namespace std::string_literals;
  const Bench bench("[12, 8]");
  const std::string dark = "type = 'image', solid = 'dark'";
  const std::string expected = bench.series(bench.run_file("grey.png", png(8, 0, "\0"s, "\xff"), dark));
  CHECK_THAT(bench.workspace.run("viscolb run c.toml --check").text,
             mentions("~............~\n  ~..####......~\n  ~..####......~\n  ~####"));
  const std::string palette = png_chunk("PLTE\xff\xff\xff\0\0\x40"s);
  for (const auto& [name, bytes] : std::map<std::string, std::string>{
           {"pale.PNG", png(8, 0, "\xa0", "\xf0")},
           {"labels.png", png(8, 0, "\0"s, "\1")},
           {"deep.png", png(16, 0, "\x10\xff", "\xe0\0"s)},
           {"colour.png", png(8, 2, "\x80\0\0"s, "\xff\xff\xe0")},
           {"palette.png", png(8, 3, "\1", "\0"s, palette)},
           {"clear palette.png", png(8, 3, "\1", "\0"s, png_chunk("PLTE\0\0\0\0\0\0"s) + png_chunk("tRNS\0"s))},
           {"clear ground.png", png(8, 6, "\0\0\0\xff"s, "\0\0\0\0"s)},
           {"clear solid.png", png(8, 4, "\xff\0"s, "\xff\xff")},
           {"colour.bmp", bmp("\x20\x10\x30", "\xff\xf0\xff")},
           {"palette.BMP", bmp("\1", "\0"s, "\xff\xff\xff\0\0\0\0\0"s)},
           {"one.tif", grey_tiff(1, "\0"s, "\xff")},
           {"deep.tiff", grey_tiff(1, "\xff\1", "\0\x70"s)}}) {
    INFO(name);
    const Outcome outcome = bench.run_file(name, bytes, dark);
    if (bytes[0] == 'B' && !reads_bmp) {
      CHECK_THAT(outcome.text, mentions("no stb_image"));
    } else {
      CHECK(bench.series(outcome) == expected);
    }
  }
  const std::string whole = png(8, 0, "\0"s, "\xff");
  CHECK_THAT(bench.run_file("a.png", whole.substr(0, whole.size() - 20), dark).text, mentions("truncated"));
  CHECK_THAT(bench.run_file("a.bmp", bmp("abc", "xyz").substr(0, 300), dark).text,
             mentions(reads_bmp ? "truncated" : "no stb_image"));
  CHECK(bench.series(bench.run_file("a.png", png(8, 3, "\0"s, "\1", palette), "type = 'image', labels = 0")) ==
        expected);
  CHECK_THAT(bench.run_file("a.png", png(8, 0, "\7", "\7"), dark).text, mentions("shows no shape"));
  CHECK_THAT(bench.run_file("a.png", grey_tiff(1, "\0"s, "\xff"), dark).text, mentions("not a PNG"));
  CHECK_THAT(bench.run_file("a.tif", grey_tiff(3, "\0"s, "\xff"), dark).text, mentions("the flow is planar"));
  const std::string huge = png_chunk("IHDR" + big_endian(900000) + big_endian(900000) + "\x08\0\0\0\0"s);
  CHECK_THAT(bench.run_file("a.png", whole.substr(0, 8) + huge + whole.substr(33), dark).text,
             mentions("the limit is 4e+09"));
}

TEST_CASE("a stack of voxels gives the same from TIFF and VTI", "[cli][case]") {
  using namespace std::string_literals;
  const Bench bench("[12, 8, 4]");
  const std::string light = "type = 'image', solid = 'light'";
  const std::string expected = bench.series(bench.run_file("a.tif", grey_tiff(4, "\xc0", "\x10"), light));
  CHECK(bench.workspace.json("out/summary.json").numbers.at("parameters/solid_fraction") == 24.0 / 384);

  CHECK(bench.series(bench.run_file("white is zero.tif", grey_tiff(4, "\x10", "\xc0", 0), light)) == expected);

  vtkNew<vtkFloatArray> values;
  values->SetName("density");
  const Box part{{1, 0, 0}, {8, 5, 3}};
  for_each_cell(part, [&](const Cell& cell) { values->InsertNextValue(is_in_block(cell) ? 2.5F : -1); });
  vtkNew<vtkImageData> image;
  image->SetDimensions(8, 6, 4);
  image->SetOrigin(0.5, 0, 0);
  image->SetSpacing(0.5, 0.5, 0.5);
  image->GetCellData()->AddArray(values);
  vtkNew<vtkXMLImageDataWriter> writer;
  writer->SetInputData(image);
  writer->WriteToOutputStringOn();
  writer->Write();
  const std::string vti = writer->GetOutputString();
  CHECK(bench.series(bench.run_file("a.vti", vti, light + ", scale = 2")) == expected);
  CHECK_THAT(bench.run_file("a.vti", vti, light + ", array = 'phase'").text, mentions("It has 'density'"));
  CHECK_THAT(bench.run_file("a.vti", vti.substr(0, vti.size() - 60), light).text, mentions("damaged"));
  CHECK(bench.run_file("a.tif", grey_tiff(4, "\xc0", "\x10").substr(0, 700), light + ", pixel_size = 1").status == 2);
}

TEST_CASE("every ordinary kind of TIFF gives the same", "[cli][case]") {
  const Bench bench("[12, 8, 4]");
  const std::string dark = "type = 'image', solid = 'dark'";
  const std::vector<int> slices{0, 1, 2, 3};
  const std::string expected = bench.series(bench.run("type = 'box', lower = [2, 1, 0], upper = [6, 4, 2]"));
  const int grey = PHOTOMETRIC_MINISBLACK;
  const int plain = COMPRESSION_NONE;
  int number = 0;
  for (const TiffKind& kind : std::vector<TiffKind>{
           {1, COMPRESSION_CCITTFAX4, PHOTOMETRIC_MINISWHITE},
           {4, COMPRESSION_PACKBITS},
           {12},
           {8, COMPRESSION_DEFLATE},
           {16, COMPRESSION_LZW, PHOTOMETRIC_MINISWHITE, 1, "wb"},
           {32, COMPRESSION_ADOBE_DEFLATE, grey, 1, "w8", true},
           {8, plain, PHOTOMETRIC_PALETTE},
           {16, plain, PHOTOMETRIC_RGB, 3},
           {8, plain, PHOTOMETRIC_SEPARATED, 4},
           {8, plain, PHOTOMETRIC_RGB, 3, "w", true, PLANARCONFIG_SEPARATE},
           {16, plain, grey, 1, "wb", false, PLANARCONFIG_CONTIG, SAMPLEFORMAT_INT},
           {64, plain, grey, 1, "w", false, PLANARCONFIG_CONTIG, SAMPLEFORMAT_IEEEFP},
           {8, plain, grey, 1, "w", false, PLANARCONFIG_CONTIG, SAMPLEFORMAT_UINT, ORIENTATION_RIGHTTOP}}) {
    INFO("kind " << number++);
    CHECK(bench.series(bench.run_file("a.tif", tiff_of(kind, slices), dark)) == expected);
  }

  const std::string hyperstack =
      tiff_of({}, {3, 0, 3, 1, 0, 2, 0, 3}, "ImageJ=1.54f\nimages=8\nchannels=2\nslices=4\n");
  CHECK_THAT(bench.run_file("a.tif", hyperstack, dark).text, mentions("has 2 channels"));
  CHECK_THAT(bench.run_file("a.tif", hyperstack, dark + ", channel = 3").text, mentions("has no channel 3"));
  CHECK(bench.series(bench.run_file("a.tif", hyperstack, dark + ", channel = 2")) == expected);
  const std::string ome = R"(<OME><Pixels DimensionOrder="XYZCT" SizeC="2" SizeT="1" SizeZ="4"/></OME>)";
  CHECK(bench.series(bench.run_file("a.tif", tiff_of({}, {3, 3, 0, 0, 0, 1, 2, 3}, ome), dark + ", channel = 2")) ==
        expected);
  CHECK_THAT(bench.run_file("a.tif", tiff_of({8, plain, grey, 2}, slices), dark).text, mentions("has 2 channels"));
  CHECK_THAT(bench.run_file("a.tif", tiff_of({}, slices, "ImageJ=1\nimages=4\nslices=2\nframes=2\n"), dark).text,
             mentions("2 slices at each of 2 times"));

  // ImageJ's layout above 4 GB: one directory, whose pixels the other pages follow.
  const std::string text = "ImageJ=1.54f\nimages=4\nslices=4\n";
  std::string large = "II*" + std::string(1, '\0') + raw(8) + raw(std::uint16_t{7});
  const int start = 8 + 2 + 7 * 12 + 4;
  for (const auto& [tag, value] : std::map<std::uint16_t, int>{
           {256, 12}, {257, 8}, {258, 8}, {262, 1}, {270, start}, {273, start + 32}, {279, 96}})
    large += raw(tag) + (tag == 270 ? raw(std::uint16_t{2}) + raw(32) : raw(std::uint16_t{4}) + raw(1)) + raw(value);
  large += raw(0) + text + std::string(32 - text.size(), '\0');
  for (const int z : slices) large += picture_rows("", "a", "z", z);
  CHECK(bench.series(bench.run_file("a.tif", large, dark)) == expected);
  CHECK_THAT(bench.run_file("a.tif", large.substr(0, large.size() - 1), dark).text, mentions("truncated"));
}

TEST_CASE("raw, MetaImage and NumPy files and numbered slices give the same", "[cli][case]") {
  using namespace std::string_literals;
  const Bench bench("[12, 8, 4]");
  const std::string expected = bench.series(bench.run("type = 'box', lower = [2, 1, 0], upper = [6, 4, 2]"));
  const std::string dark = "type = 'image', solid = 'dark'";
  const std::string words = voxels("\0\xff"s, "\1\0"s);
  const auto gives_it = [&](const std::string& name, const std::string& bytes, const std::string& keys = "") {
    return bench.series(bench.run_file(name, bytes, dark + keys)) == expected;
  };
  CHECK(gives_it("a.raw", words, ", shape = [12, 8, 4], dtype = '>u2'"));
  CHECK_THAT(bench.run_file("a.raw", words, dark + ", shape = [12, 8, 4], dtype = 'uint8'").text,
             mentions("has 768 bytes"));
  CHECK_THAT(bench.run_file("a.raw", words, dark).text, mentions("has 768 bytes and no header"));
  const std::string header =
      "\xef\xbb\xbfNDims = 3\r\nBinaryData = True\r\nBinaryDataByteOrderMSB = True\r\nOffset = 1 1 1\r\nElementSpacing "
      "= 2 2 2\r\n"
      "ElementType = MET_USHORT\r\nDimSize = 12 8 {}\r\nElementDataFile = a.raw";
  CHECK(gives_it("a.mhd", fmt::format(fmt::runtime(header), 4), ", scale = 0.5"));
  CHECK_THAT(bench.run_file("a.mhd", fmt::format(fmt::runtime(header), 3), dark).text, mentions("has 768 bytes"));

  CHECK(gives_it("a.npy", npy("|b1", "False", "12, 8, 4", voxels("\0"s, "\1", false))));
  CHECK(gives_it("a.npy", npy("<f4", "True", "12, 8, 4", voxels(raw(-1.0F), raw(0.25F)))));
  CHECK(gives_it("a.npy", npy(">i2", "False", "4, 8, 12", words)));
  CHECK_THAT(bench.run_file("a.npy", npy("<i4", "False", "4, 8, 12", words), dark).text, mentions("has 768 bytes"));
  CHECK_THAT(bench.run_file("a.npy", npy("<i2", "False", "384,", words), dark).text, mentions("has the shape (384)"));

  for (int z = 0; z < 4; ++z) bench.workspace.write(fmt::format("scan/s {}.tif", 8 + z), tiff_of({}, {z}));
  for (const char* pattern : {"s *.tif", "s %d.tif"})
    CHECK(bench.series(bench.run(fmt::format("{}, file = 'scan/{}'", dark, pattern))) == expected);
  std::filesystem::rename(bench.workspace.path("scan/s 11.tif"), bench.workspace.path("scan/s 12.tif"));
  CHECK_THAT(bench.run(dark + ", file = 'scan/*'").text, mentions("s 12.tif follows s 10.tif"));
  CHECK_THAT(bench.run(dark + ", file = 'scan/*.png'").text, mentions("no file matches"));
}

TEST_CASE("a labelled scan is not divided in silence", "[cli][case]") {
  const Bench bench("[12, 8, 4]");
  std::string labels = voxels("\3", std::string(1, '\0'));
  labels[labels.find('\3')] = 1;
  const std::string keys = "type = 'image', shape = [12, 8, 4], dtype = 'uint8', ";
  CHECK_THAT(bench.run_file("a.raw", labels, keys + "solid = 'light'").text,
             mentions("has the 3 levels 0, 1, 3, and is divided at a threshold of 1.5"));
  CHECK(bench.series(bench.run_file("a.raw", labels, keys + "labels = [1, 3]")) ==
        bench.series(bench.run("type = 'box', lower = [2, 1, 0], upper = [6, 4, 2]")));
  CHECK_THAT(bench.run_file("a.raw", labels, keys + "labels = [2]").text, mentions("has none of the labels"));
}
