#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <map>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/triangle_mesh.hpp>
#include <viscolb/study/detail/input/geometry_files.hpp>
#include <viscolb/study/detail/input/mesh_formats.hpp>
#include <viscolb/study/detail/input/text.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

void require_few_enough(double triangles, const std::string& name) {
  require(triangles <= max_triangles, "{} has {:.0f} triangles, and the limit is {}", name, triangles, max_triangles);
}

using Corner = Facet::value_type;

Corner to_corner(Vec3 point) {
  // What is beyond single precision is refused later, and must get there.
  for (double& coordinate : point.values) coordinate = std::clamp(coordinate, -1e31, 1e31);
  return convert<float, 3>(point);
}

/// Polygons, whose corners are places in a list of vertices.
struct IndexedMesh {
  std::vector<Corner> vertices;
  std::vector<Vector<double, 3>> triangles;

  /// Where the fan of a concave polygon reaches beyond it, it does so twice, which encloses nothing.
  void add_polygon(const std::vector<double>& corners, const std::string& name) {
    for (std::size_t i = 2; i < corners.size(); ++i) triangles.push_back({corners[0], corners[i - 1], corners[i]});
    require(static_cast<Index>(triangles.size()) <= max_triangles, "{} has more than {} triangles, which is the limit",
            name, max_triangles);
  }

  std::vector<Facet> facets(const std::string& name) const {
    std::vector<Facet> all(triangles.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (int corner = 0; corner < 3; ++corner) {
        const double vertex = triangles[i][corner];
        require(vertex >= 0 && vertex < static_cast<double>(vertices.size()) && vertex == std::floor(vertex),
                "{} uses vertex {}, which it does not have", name, vertex);
        all[i][corner] = vertices[static_cast<std::size_t>(vertex)];
      }
    }
    return all;
  }
};

/// The words of a text, with the line that each is on.
class MeshWords {
 public:
  MeshWords(std::string_view text, const std::string& name, std::size_t first_line = 1)
      : rest_(text), name_(name), line_(first_line) {}

  /// Empty at the end.
  std::string_view next() {
    const auto is_space = [](char letter) { return static_cast<unsigned char>(letter) <= ' '; };
    for (; !rest_.empty() && is_space(rest_.front()); rest_.remove_prefix(1)) line_ += rest_.front() == '\n' ? 1 : 0;
    const std::string_view word = rest_.substr(0, std::find_if(rest_.begin(), rest_.end(), is_space) - rest_.begin());
    rest_.remove_prefix(word.size());
    return word;
  }

  void skip_line() { rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size())); }

  /// Exporters that follow the locale write decimal commas.
  double number() {
    std::string word(next());
    if (word.empty()) fail("a number is missing, so the file may be truncated");
    std::replace(word.begin(), word.end(), ',', '.');
    const std::optional<double> value = parse_number(word);
    if (!value) fail(fmt::format("'{:.40}' is not a finite number", word));
    return *value;
  }

  Corner point() { return to_corner({number(), number(), number()}); }

  [[noreturn]] void fail(const std::string& reason) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line_, reason));
  }

 private:
  std::string_view rest_;
  const std::string& name_;
  std::size_t line_;
};

std::vector<Facet> parse_text_stl(const std::string& text, const std::string& name) {
  MeshWords words(text, name);
  std::vector<Facet> facets;
  Facet facet{};
  int corners = 0;
  bool has_ended = false;
  for (std::string word; !(word = lower_case(std::string(words.next()))).empty();) {
    has_ended = word == "endsolid" || (has_ended && word != "solid" && word != "facet");
    if (word == "vertex") {
      if (corners == 3) words.fail("a facet must have three vertices");
      facet[corners++] = words.point();
    } else if (word == "endloop") {
      if (std::exchange(corners, 0) != 3) words.fail("a facet must have three vertices");
      facets.push_back(facet);
      require_few_enough(static_cast<double>(facets.size()), name);
    } else if ((word == "solid" || word == "endsolid") && text.find('\n') < text.size() - 1) {
      // The name may be any words.
      words.skip_line();
    }
  }
  require(has_ended && corners == 0, "{} is truncated: it does not end with endsolid", name);
  return facets;
}

struct PlyProperty {
  /// Empty unless it is a list.
  std::optional<SampleType> count_type;
  SampleType type;
  std::string name;
};

std::optional<SampleType> ply_type(std::string_view name) {
  using Kind = SampleType::Kind;
  const std::map<std::string_view, int> sizes{{"char", 1},  {"int8", 1}, {"short", 2},
                                              {"int16", 2}, {"int", 4},  {"int32", 4}};
  if (name == "float" || name == "float32") return SampleType{Kind::real, 4};
  if (name == "double" || name == "float64") return SampleType{Kind::real, 8};
  const bool is_unsigned = name.front() == 'u';
  const auto found = sizes.find(name.substr(is_unsigned ? 1 : 0));
  if (found == sizes.end()) return {};
  return SampleType{is_unsigned ? Kind::unsigned_integer : Kind::signed_integer, found->second};
}

struct PlyElement {
  std::string name;
  double count;
  std::vector<PlyProperty> properties;

  bool has(const std::string& property, bool as_list) const {
    const auto is_it = [&](const PlyProperty& one) {
      return one.name == property && one.count_type.has_value() == as_list;
    };
    return std::any_of(properties.begin(), properties.end(), is_it);
  }
};

struct PlyHeader {
  std::string format;
  std::vector<PlyElement> elements;
  double faces = 0;

  PlyHeader(std::string_view text, const std::string& name) {
    for (const std::string_view line : split(text, '\n')) {
      const std::vector<std::string_view> words = words_of(line);
      // Some exporters write comments without the keyword.
      if (words.size() < 3 || (words[0] != "format" && words[0] != "element" && words[0] != "property")) continue;
      const std::string last(words.back() == "vertex_index" ? "vertex_indices" : words.back());
      const bool is_property = words[0] == "property" && !elements.empty();
      if (words[0] == "format") {
        format = words[1];
      } else if (words[0] == "element" && parse_number(words[2]).value_or(-1) >= 0) {
        elements.push_back({std::string(words[1]), *parse_number(words[2]), {}});
      } else if (is_property && words.size() == 3 && ply_type(words[1])) {
        elements.back().properties.push_back({{}, *ply_type(words[1]), last});
      } else if (is_property && words.size() == 5 && ply_type(words[2]) && ply_type(words[3])) {
        elements.back().properties.push_back({ply_type(words[2]), *ply_type(words[3]), last});
      } else {
        throw InputError(fmt::format("{}: cannot read the header line '{:.80}'", name, line));
      }
    }
    const auto has = [&](const char* element, const char* property, bool as_list) {
      const auto is_it = [&](const PlyElement& one) { return one.name == element && one.has(property, as_list); };
      return std::any_of(elements.begin(), elements.end(), is_it);
    };
    require(format == "ascii" || format == "binary_little_endian" || format == "binary_big_endian",
            "{} names no PLY format", name);
    require(has("vertex", "x", false) && has("vertex", "y", false) && has("vertex", "z", false), "{} has no vertices",
            name);
    require(has("face", "vertex_indices", true), "{} has no faces: a cloud of points encloses nothing", name);
    for (const PlyElement& element : elements) {
      require(!element.properties.empty(), "{}: element {} has no properties", name, element.name);
      if (element.name == "face") faces = element.count;
    }
    require_few_enough(faces, name);
  }
};

/// `next` gives the body's next number, which has that type.
std::vector<Facet> read_ply_body(const PlyHeader& header, const std::string& name,
                                 const std::function<double(SampleType)>& next) {
  IndexedMesh mesh;
  std::vector<double> list;
  for (const PlyElement& element : header.elements) {
    for (Index i = 0; static_cast<double>(i) < element.count; ++i) {
      Vec3 point{};
      for (const PlyProperty& property : element.properties) {
        const double count = property.count_type ? next(*property.count_type) : 1;
        require(count >= 0 && count <= 255 && count == std::floor(count), "{}: a list must have 0 to 255 entries",
                name);
        list.resize(static_cast<std::size_t>(count));
        for (double& entry : list) entry = next(property.type);
        if (element.name == "face" && property.name == "vertex_indices") mesh.add_polygon(list, name);
        if (!property.count_type && (property.name == "x" || property.name == "y" || property.name == "z"))
          point[property.name.front() - 'x'] = list.front();
      }
      if (element.name == "vertex") mesh.vertices.push_back(to_corner(point));
    }
  }
  return mesh.facets(name);
}

constexpr std::size_t title_size = 80;
constexpr std::size_t head_size = 84;
constexpr std::size_t facet_size = 50;
constexpr std::size_t longest_header = 1U << 16U;
constexpr std::string_view last_header_word = "end_header";

std::uint32_t announced_facets(const std::string& binary_stl) {
  std::uint32_t count = 0;
  if (binary_stl.size() >= head_size) std::memcpy(&count, binary_stl.data() + title_size, sizeof count);
  return count;
}

}  // namespace

void require_mesh_within_limits(const Path& path) {
  // The file, the triangles, their topology and their tree.
  constexpr double memory_per_triangle = 350;
  constexpr double memory_per_byte = 3;
  require_readable(path, largest_geometry_file);
  const std::string name = path.string();
  const auto size = static_cast<double>(std::filesystem::file_size(path));
  std::string head(static_cast<std::size_t>(std::min<double>(size, longest_header)), '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  double triangles = 0;
  const double facets = announced_facets(head);
  if (std::abs(size - head_size - facet_size * facets) < facet_size) triangles = facets;
  const std::size_t end = head.find(last_header_word);
  if (head.rfind("ply", 0) == 0 && end != std::string::npos)
    triangles = PlyHeader(decode_text(head.substr(0, end)), name).faces;
  require_few_enough(triangles, name);
  const double needed = std::max(memory_per_triangle * std::min(triangles, size), memory_per_byte * size);
  require(needed <= available_host_bytes(), "{} needs {:.3g} GB of memory, and {:.3g} GB are available", name,
          needed / 1e9, available_host_bytes() / 1e9);
}

std::vector<Facet> parse_stl(std::string bytes, const std::string& name) {
  const std::uint32_t count = announced_facets(bytes);
  const std::size_t binary_size = head_size + facet_size * count;

  // Binary files too may begin with "solid", so the length decides, and then the content.
  if (binary_size != bytes.size()) {
    const std::string start = lower_case(decode_text(bytes.substr(0, 4096)));
    const bool is_text = start.find("solid") != std::string::npos && start.find('\0') == std::string::npos;
    if (is_text) return parse_text_stl(decode_text(std::move(bytes)), name);
    require(bytes.size() >= head_size, "{} is not an STL file", name);
    require_few_enough(count, name);
    require(bytes.size() > binary_size, "{} is truncated: its {} triangles take {} bytes, and it has {}", name, count,
            binary_size, bytes.size());
    require(bytes.size() < binary_size + facet_size, "{} announces {} triangles, and holds more", name, count);
  }
  require_few_enough(count, name);
  std::vector<Facet> facets(count);
  // The corners follow the normal.
  for (std::size_t i = 0; i < count; ++i)
    std::memcpy(&facets[i], bytes.data() + head_size + i * facet_size + sizeof(Corner), sizeof(Facet));
  return facets;
}

std::vector<Facet> parse_obj(std::string bytes, const std::string& name) {
  std::string text = decode_text(std::move(bytes));
  for (std::size_t at = text.find("\\\n"); at != std::string::npos; at = text.find("\\\n", at))
    text.replace(at, 2, "  ");
  IndexedMesh mesh;
  double highest = 0;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    MeshWords words(line.substr(0, line.find('#')), name, ++number);
    const std::string keyword = lower_case(std::string(words.next()));
    if (keyword == "v") mesh.vertices.push_back(words.point());
    if (keyword != "f") continue;
    std::vector<double> corners;
    for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
      // A negative number counts back from the latest vertex.
      double vertex = parse_number(word.substr(0, word.find('/'))).value_or(0);
      if (vertex < 0) vertex += static_cast<double>(mesh.vertices.size()) + 1;
      if (vertex < 1 || vertex != std::floor(vertex)) words.fail(fmt::format("'{:.40}' names no vertex", word));
      highest = std::max(highest, vertex);
      corners.push_back(vertex - 1);
    }
    if (corners.size() < 3) words.fail("a face needs three corners");
    mesh.add_polygon(corners, name);
  }
  require(!mesh.triangles.empty(), "{} has no faces", name);
  require(highest <= static_cast<double>(mesh.vertices.size()), "{} uses vertex {:.0f}, and has {}", name, highest,
          mesh.vertices.size());
  return mesh.facets(name);
}

std::vector<Facet> parse_ply(std::string bytes, const std::string& name) {
  if (bytes.substr(0, longest_header).find("format binary") == std::string::npos) bytes = decode_text(std::move(bytes));
  const std::size_t end = std::string_view(bytes).substr(0, longest_header).find(last_header_word);
  require(trimmed(bytes).substr(0, 3) == "ply" && end != std::string::npos,
          "{} is not a PLY file, or its header is truncated", name);
  const std::string_view head = std::string_view(bytes).substr(0, end);
  std::string_view body = std::string_view(bytes).substr(std::min(bytes.find('\n', end), bytes.size() - 1) + 1);
  const PlyHeader header(head, name);
  if (header.format == "ascii") {
    MeshWords words(body, name, 2 + std::count(head.begin(), head.end(), '\n'));
    std::vector<Facet> facets = read_ply_body(header, name, [&](SampleType /*type*/) { return words.number(); });
    if (!words.next().empty()) words.fail("there are more numbers than the header announces");
    return facets;
  }
  const bool is_big_endian = header.format == "binary_big_endian";
  return read_ply_body(header, name, [&](SampleType type) {
    const auto size = static_cast<std::size_t>(type.bytes);
    require(size <= body.size(), "{} is truncated: it holds less than its header announces", name);
    std::array<unsigned char, sizeof(double)> number{};
    std::memcpy(number.data(), body.data(), size);
    body.remove_prefix(size);
    if (is_big_endian) std::reverse(number.begin(), number.begin() + size);
    return type.value_at(number.data());
  });
}

}  // namespace viscolb::detail::study
