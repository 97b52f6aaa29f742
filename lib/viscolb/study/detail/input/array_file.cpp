// Arrays as they lie in memory: raw files, and NumPy's, which have a line of text before them.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

struct StoredType {
  SampleType type;
  bool is_big_endian;
};

/// By NumPy's name, such as uint16, or by its code, such as >u2.
std::optional<StoredType> type_named(std::string name) {
  const std::map<std::string, std::string> codes{
      {"bool", "u1"},    {"b1", "u1"},      {"uint8", "u1"},  {"int8", "i1"},   {"uint16", "u2"},
      {"int16", "i2"},   {"uint32", "u4"},  {"int32", "i4"},  {"uint64", "u8"}, {"int64", "i8"},
      {"float16", "f2"}, {"float32", "f4"}, {"float64", "f8"}};
  const bool is_big_endian = name.rfind('>', 0) == 0;
  name = lower_case(name.substr(name.find_first_of("<>|=") == 0 ? 1 : 0));
  for (const auto& [known, code] : codes) {
    if (name != known && name != code) continue;
    const SampleType::Kind integer =
        code[0] == 'u' ? SampleType::Kind::unsigned_integer : SampleType::Kind::signed_integer;
    return StoredType{{code[0] == 'f' ? SampleType::Kind::real : integer, code[1] - '0'}, is_big_endian};
  }
  return {};
}

/// The first of the extents runs fastest.
Voxels read_array(const Path& path, Index offset, const std::vector<double>& extents, const std::string& dtype,
                  const std::string& shape_as_given) {
  const std::string name = path.string();
  const std::optional<StoredType> stored = type_named(dtype);
  require(stored.has_value(),
          "{}: the type '{:.40}' is none of bool, uint8 to uint64, int8 to int64, and float16 to float64", name, dtype);
  const Vec3 voxels{extents[0], extents[1], extents.size() == 3 ? extents[2] : 1};
  const double count = voxels[0] * voxels[1] * voxels[2];
  const double bytes = static_cast<double>(std::filesystem::file_size(path)) - static_cast<double>(offset);
  require(count * stored->type.bytes == bytes, "{} has {:.0f} bytes of data, but {} voxels of {} take {:.0f}", name,
          bytes, shape_as_given, dtype, count * stored->type.bytes);
  Voxels array(name, voxels, stored->type);
  array.fill_from(path, offset);
  if (stored->is_big_endian) array.swap_byte_order();
  return array;
}

struct NpyHeader {
  explicit NpyHeader(const Path& path) {
    constexpr std::size_t longest = 1U << 16U;
    std::string head(longest, '\0');
    std::ifstream(path, std::ios::binary).read(head.data(), longest);
    require(head.rfind("\x93NUMPY", 0) == 0, "{} is not a NumPy array, whatever its name", path.string());
    const std::size_t start = head[6] == 1 ? 10 : 12;
    const std::size_t length = static_cast<unsigned char>(head[8]) + 256U * static_cast<unsigned char>(head[9]);
    size = static_cast<Index>(start + length);
    try {
      const nlohmann::json entries = nlohmann::json::parse(as_json(head.substr(start, length)));
      dtype = entries.at("descr").get<std::string>();
      is_fortran_order = entries.at("fortran_order").get<bool>();
      for (const auto& extent : entries.at("shape")) shape.push_back(static_cast<double>(extent.get<std::uint64_t>()));
    } catch (const nlohmann::json::exception&) {
      throw InputError(path.string() + " is damaged, or is not a plain array of numbers");
    }
  }

  /// From the Python dictionary that it is.
  static std::string as_json(const std::string& python) {
    std::string json;
    for (const char letter : lower_case(python)) {
      const bool closes = letter == ')' || letter == '}';
      if (closes && !json.empty() && json.back() == ',') json.pop_back();
      const std::size_t kind = std::string_view("'()").find(letter);
      if (letter != ' ') json += kind == std::string_view::npos ? letter : "\"[]"[kind];
    }
    return json;
  }

  Index size;
  std::string dtype;
  bool is_fortran_order;
  std::vector<double> shape;
};

bool has_proportions_of(const std::vector<double>& shape, const Cell& domain) {
  for (std::size_t axis = 1; axis < shape.size(); ++axis) {
    if (shape[axis] * domain[0] != shape[0] * domain[static_cast<int>(axis)]) return false;
  }
  return true;
}

}  // namespace

Voxels read_raw(const Path& path, const std::vector<double>& shape, const std::string& dtype) {
  require(
      !shape.empty() && !dtype.empty(),
      "{} has {} bytes and no header: give its shape, as [x, y, z] with x running fastest, and its dtype, as \"uint8\"",
      path.string(), std::filesystem::file_size(path));
  return read_array(path, 0, shape, dtype, fmt::format("{:.0f}", fmt::join(shape, " × ")));
}

NumberArray read_numbers(const Path& path) {
  require_readable(path, largest_geometry_file);
  const NpyHeader header(path);
  const std::vector<double>& shape = header.shape;
  const double count = std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies<>());
  const double first = shape.empty() ? 1 : std::max(shape.front(), 1.0);
  const Voxels stored = read_array(path, header.size, {first, count / first}, header.dtype,
                                   fmt::format("{:.0f}", fmt::join(shape, " × ")));
  require_room_for_voxels(path.string(), count, 2.0 * sizeof(double));
  NumberArray array{shape, std::vector<double>(static_cast<std::size_t>(count))};
  std::vector<Index> index(shape.size());
  for (Index i = 0; i < static_cast<Index>(count); ++i) {
    Index rest = i;
    Index in_fortran_order = 0;
    for (std::size_t axis = shape.size(); axis-- > 0;) {
      const auto extent = static_cast<Index>(shape[axis]);
      index[axis] = rest % extent;
      rest /= extent;
      in_fortran_order = in_fortran_order * extent + index[axis];
    }
    array.values[i] = stored.sample(header.is_fortran_order ? in_fortran_order : i, 0);
    if (!std::isfinite(array.values[i]))
      throw InputError(fmt::format("{} is not finite at [{}]", path.string(), fmt::join(index, ", ")));
  }
  return array;
}

Stack read_npy(const Path& path, const std::string& axes, const Cell& domain) {
  const NpyHeader header(path);
  const std::vector<double>& shape = header.shape;
  const std::string shape_text = fmt::format("{:.0f}", fmt::join(shape, " × "));
  require(shape.size() == 2 || shape.size() == 3, "{} has the shape ({}), and needs two or three axes", path.string(),
          shape_text);
  const std::vector<double> reversed(shape.rbegin(), shape.rend());
  Stack stack;
  Voxels& array = stack.blocks.emplace_back(
      read_array(path, header.size, header.is_fortran_order ? shape : reversed, header.dtype, shape_text));

  const bool fits_as_xyz = has_proportions_of(shape, domain);
  const bool fits_as_zyx = has_proportions_of(reversed, domain);
  const bool x_is_first = axes.empty() ? fits_as_xyz || !fits_as_zyx : axes == "xyz";
  if (x_is_first != header.is_fortran_order) array.swap_axes(0, static_cast<int>(shape.size()) - 1);
  if (axes.empty() && fits_as_xyz == fits_as_zyx) {
    stack.notes.push_back(
        fmt::format("the first index of {} is taken to be x. Say so with axes = \"xyz\", or give \"zyx\"",
                    path.filename().string()));
  }
  return stack;
}

}  // namespace viscolb::detail::study
