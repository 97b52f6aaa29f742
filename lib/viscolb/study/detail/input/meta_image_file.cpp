// MetaImage scans, by the MetaIO library that comes with VTK.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <vtkmetaio/metaImage.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <sstream>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/scratch_file.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

using vtkmetaio::MetaImage;

/// MetaIO prints what went wrong, and does not always return it too.
class MetaComplaints {
 public:
  MetaComplaints() : output_(std::cout.rdbuf(text_.rdbuf())), errors_(std::cerr.rdbuf(text_.rdbuf())) {}

  ~MetaComplaints() {
    std::cout.rdbuf(output_);
    std::cerr.rdbuf(errors_);
  }

  MetaComplaints(const MetaComplaints&) = delete;
  MetaComplaints& operator=(const MetaComplaints&) = delete;

  void require_none(bool has_succeeded, const Path& path) const {
    const std::string all = text_.str();
    require(has_succeeded && all.empty(), "{} is truncated or damaged, or is no MetaImage: {:.200}", path.string(),
            all.substr(0, all.find('\n')));
  }

 private:
  std::ostringstream text_;
  std::streambuf* output_;
  std::streambuf* errors_;
};

/// With no more in a line than MetaIO's buffers hold, and with the newline after the last that it needs.
std::string plain_header(const Path& path) {
  constexpr double largest_header = 1e6;
  constexpr std::size_t longest_line = 250;
  std::string plain;
  const std::string text = decode_text(read_bytes(path, largest_header));
  for (const std::string_view line : split(text, '\n')) {
    if (!trimmed(line).empty() && trimmed(line).front() != '#')
      plain += fmt::format("{}\n", trimmed(line).substr(0, longest_line));
  }
  return plain;
}

SampleType element_type_of(const MetaImage& image, const Path& path) {
  using namespace vtkmetaio;
  const MET_ValueEnumType type = image.ElementType();
  require(type >= MET_CHAR && type <= MET_DOUBLE, "{} has no ElementType from MET_CHAR to MET_DOUBLE", path.string());
  int bytes = 0;
  MET_SizeOfType(type, &bytes);
  if (type >= MET_FLOAT) return {SampleType::Kind::real, bytes};
  // The signed and the unsigned types take turns.
  return {(type - MET_CHAR) % 2 == 0 ? SampleType::Kind::signed_integer : SampleType::Kind::unsigned_integer, bytes};
}

/// MetaIO would read a part of a file that is longer than its header says.
void require_size_of_data(const MetaImage& image, const Path& path, const Vec3& extents, double bytes_per_voxel) {
  const std::string file = image.ElementDataFileName();
  if (lower_case(file) == "local" || file.rfind("LIST", 0) == 0 || file.find('%') != std::string::npos) return;
  const Path data = path.parent_path() / file;
  require_readable(data, largest_geometry_file);
  if (image.CompressedData() || !image.BinaryData()) return;
  const double wanted = extents[0] * extents[1] * extents[2] * bytes_per_voxel;
  const double present = static_cast<double>(std::filesystem::file_size(data)) - std::max(image.HeaderSize(), 0);
  require(image.HeaderSize() < 0 ? present >= wanted : present == wanted,
          "{} has {:.0f} bytes of data, but the {:.0f} voxels that {} announces take {:.0f}", data.string(), present,
          fmt::join(extents.values, " × "), path.filename().string(), wanted);
}

}  // namespace

Voxels read_meta_image(const Path& path) {
  const ScratchFile scratch;
  // An .mha file has its voxels right behind the header.
  const bool is_header_alone = lower_case(path.extension().string()) == ".mhd";
  if (is_header_alone) append_to_file(scratch.path(), plain_header(path));
  const MetaComplaints complaints;
  const auto read_into = [&](MetaImage& image, void* buffer) {
    std::ifstream stream(is_header_alone ? Path(scratch.path()) : path, std::ios::binary);
    image.FileName(path.c_str());
    complaints.require_none(image.ReadStream(0, &stream, buffer != nullptr, buffer), path);
  };

  MetaImage header;
  read_into(header, nullptr);
  const int dimensions = header.NDims();
  require(dimensions == 2 || dimensions == 3, "{} has {} dimensions, and needs two or three", path.string(),
          dimensions);
  require(header.ElementNumberOfChannels() >= 1, "{} has no channels", path.string());
  const Vec3 extents{1.0 * header.DimSize(0), 1.0 * header.DimSize(1), dimensions == 3 ? header.DimSize(2) : 1.0};
  const SampleType type = element_type_of(header, path);
  require_size_of_data(header, path, extents, 1.0 * type.bytes * header.ElementNumberOfChannels());
  Voxels voxels(path.string(), extents, type, header.ElementNumberOfChannels());
  if (voxels.samples > 1) voxels.content = Voxels::Content::channels;
  MetaImage whole;
  read_into(whole, voxels.bytes.data());
  if (header.BinaryData() && header.BinaryDataByteOrderMSB()) voxels.swap_byte_order();

  Mask::Frame& frame = voxels.frame;
  frame.is_placed = true;
  frame.spacing = Vec3::filled(1);
  for (int axis = 0; axis < dimensions; ++axis) {
    const double direction = header.TransformMatrix(axis, axis);
    require(std::abs(std::abs(direction) - 1) < 1e-6, "{} is turned against the axes", path.string());
    if (direction < 0) voxels.mirror(axis);
    frame.spacing[axis] = header.ElementSpacing(axis);
    // The offset is that of the first voxel's centre.
    frame.corner[axis] = header.Position(axis) - (direction < 0 ? extents[axis] - 0.5 : 0.5) * frame.spacing[axis];
  }
  return voxels;
}

}  // namespace viscolb::detail::study
