#include "input/plain_mesh.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <map>
#include <viscolb/core/memory.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/triangle_mesh.hpp>

#include "input/geometry_files.hpp"
#include "input/text.hpp"

namespace viscolb::drivers {
namespace {

using detail::require;

void require_few_enough(double triangles, const std::string& name) {
  require(triangles <= detail::most_triangles, "{} has {:.0f} triangles, and the limit is {}", name, triangles,
          detail::most_triangles);
}

/// The words of a text, with the line that each is on.
class Words {
 public:
  Words(std::string_view text, const std::string& name, std::size_t first_line = 1)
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

  std::string point() {
    const Vec3 p{number(), number(), number()};
    return fmt::format("{} {} {}\n", p[0], p[1], p[2]);
  }

  [[noreturn]] void fail(const std::string& reason) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line_, reason));
  }

 private:
  std::string_view rest_;
  const std::string& name_;
  std::size_t line_;
};

std::string plain_text_stl(const std::string& text, const std::string& name) {
  Words words(text, name);
  std::string plain = "solid mesh\n";
  int corners = 0;
  bool has_ended = false;
  for (std::string word; !(word = lower_case(std::string(words.next()))).empty();) {
    has_ended = word == "endsolid" || (has_ended && word != "solid" && word != "facet");
    if (word == "vertex") {
      if (corners++ == 0) plain += "facet normal 0 0 0\nouter loop\n";
      plain += "vertex " + words.point();
    } else if (word == "endloop") {
      if (std::exchange(corners, 0) != 3) words.fail("a facet must have three vertices");
      plain += "endloop\nendfacet\n";
    } else if ((word == "solid" || word == "endsolid") && text.find('\n') < text.size() - 1) {
      // The name may be any words.
      words.skip_line();
    }
  }
  require(has_ended && corners == 0, "{} is truncated: it does not end with endsolid", name);
  return plain + "endsolid mesh\n";
}

struct PlyProperty {
  /// 0 unless it is a list.
  int count_bytes;
  int value_bytes;
  std::string name;
};

struct PlyElement {
  std::string name;
  double count;
  std::vector<PlyProperty> properties;

  bool has(const std::string& property, bool as_list) const {
    const auto is_it = [&](const PlyProperty& one) { return one.name == property && (one.count_bytes > 0) == as_list; };
    return std::any_of(properties.begin(), properties.end(), is_it);
  }
};

struct PlyHeader {
  std::string format;
  std::vector<PlyElement> elements;
  double faces = 0;
  std::string plain = "ply\n";

  PlyHeader(std::string_view text, const std::string& name) {
    const std::map<std::string_view, int> sizes{{"char", 1},  {"uchar", 1},  {"int8", 1},    {"uint8", 1},
                                                {"short", 2}, {"ushort", 2}, {"int16", 2},   {"uint16", 2},
                                                {"int", 4},   {"uint", 4},   {"int32", 4},   {"uint32", 4},
                                                {"float", 4}, {"double", 8}, {"float32", 4}, {"float64", 8}};
    for (const std::string_view line : split(text, '\n')) {
      const std::vector<std::string_view> words = words_of(line);
      // Some exporters write comments without the keyword.
      if (words.size() < 3 || (words[0] != "format" && words[0] != "element" && words[0] != "property")) continue;
      const auto size_of = [&](std::size_t i) { return sizes.count(words[i]) != 0 ? sizes.at(words[i]) : 0; };
      const std::string last(words.back() == "vertex_index" ? "vertex_indices" : words.back());
      const bool is_property = words[0] == "property" && !elements.empty();
      if (words[0] == "format") {
        format = words[1];
      } else if (words[0] == "element" && parse_number(words[2]).value_or(-1) >= 0) {
        elements.push_back({std::string(words[1]), *parse_number(words[2]), {}});
      } else if (is_property && words.size() == 3 && size_of(1) > 0) {
        elements.back().properties.push_back({0, size_of(1), last});
      } else if (is_property && words.size() == 5 && size_of(2) * size_of(3) > 0) {
        elements.back().properties.push_back({size_of(2), size_of(3), last});
      } else {
        throw InputError(fmt::format("{}: cannot read the header line '{:.80}'", name, line));
      }
      for (std::size_t i = 0; i + 1 < words.size(); ++i) plain += fmt::format("{} ", words[i]);
      plain += last + "\n";
    }
    plain += "end_header\n";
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

std::string plain_text_ply(const PlyHeader& header, Words words) {
  std::string plain = header.plain;
  for (const PlyElement& element : header.elements) {
    for (Index i = 0; static_cast<double>(i) < element.count; ++i) {
      for (const PlyProperty& property : element.properties) {
        const double first = words.number();
        plain += fmt::format("{} ", first);
        if (property.count_bytes > 0 && (first < 0 || first > 255 || first != std::floor(first)))
          words.fail("a list must have 0 to 255 entries");
        for (int entry = 0; property.count_bytes > 0 && entry < first; ++entry)
          plain += fmt::format("{} ", words.number());
      }
      plain += '\n';
    }
  }
  if (!words.next().empty()) words.fail("there are more numbers than the header announces");
  return plain;
}

void require_whole_binary_ply(const PlyHeader& header, std::string_view body, const std::string& name) {
  const auto take = [&](std::size_t size) {
    require(size <= body.size(), "{} is truncated: it holds less than its header announces", name);
    return std::exchange(body, body.substr(size)).substr(0, size);
  };
  for (const PlyElement& element : header.elements) {
    for (Index i = 0; static_cast<double>(i) < element.count; ++i) {
      for (const PlyProperty& property : element.properties) {
        std::string count(take(property.count_bytes));
        if (header.format == "binary_big_endian") std::reverse(count.begin(), count.end());
        require(count.find_first_not_of('\0', 1) == std::string::npos, "{}: a list must have 0 to 255 entries", name);
        take(static_cast<std::size_t>(property.value_bytes) *
             (count.empty() ? 1 : static_cast<unsigned char>(count[0])));
      }
    }
  }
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
  // The file, its plain copy, VTK's mesh, the triangles and their tree.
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
  require(needed <= detail::available_host_bytes(), "{} needs {:.3g} GB of memory, and {:.3g} GB are available", name,
          needed / 1e9, detail::available_host_bytes() / 1e9);
}

std::string plain_stl(std::string bytes, const std::string& name) {
  const std::uint32_t count = announced_facets(bytes);
  const std::size_t binary_size = head_size + facet_size * count;

  // Binary files too may begin with "solid", so the length decides, and then the content.
  if (binary_size != bytes.size()) {
    const std::string start = lower_case(decode_text(bytes.substr(0, 4096)));
    const bool is_text = start.find("solid") != std::string::npos && start.find('\0') == std::string::npos;
    if (is_text) return plain_text_stl(decode_text(std::move(bytes)), name);
    require(bytes.size() >= head_size, "{} is not an STL file", name);
    require_few_enough(count, name);
    require(bytes.size() > binary_size, "{} is truncated: its {} triangles take {} bytes, and it has {}", name, count,
            binary_size, bytes.size());
    require(bytes.size() < binary_size + facet_size, "{} announces {} triangles, and holds more", name, count);
  }
  require_few_enough(count, name);
  bytes.resize(binary_size);
  std::fill_n(bytes.begin(), title_size, '\xff');
  return bytes;
}

std::string plain_obj(std::string bytes, const std::string& name) {
  std::string text = decode_text(std::move(bytes));
  for (std::size_t at = text.find("\\\n"); at != std::string::npos; at = text.find("\\\n", at))
    text.replace(at, 2, "  ");
  std::string vertices;
  std::string faces;
  double vertex_count = 0;
  double highest = 0;
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    Words words(line.substr(0, line.find('#')), name, ++number);
    const std::string keyword = lower_case(std::string(words.next()));
    if (keyword == "v") {
      vertices += "v " + words.point();
      ++vertex_count;
    }
    if (keyword != "f") continue;
    faces += 'f';
    int corners = 0;
    for (std::string_view word = words.next(); !word.empty(); word = words.next(), ++corners) {
      // A negative number counts back from the latest vertex.
      double vertex = parse_number(word.substr(0, word.find('/'))).value_or(0);
      if (vertex < 0) vertex += vertex_count + 1;
      if (vertex < 1 || vertex != std::floor(vertex)) words.fail(fmt::format("'{:.40}' names no vertex", word));
      highest = std::max(highest, vertex);
      faces += fmt::format(" {:.0f}", vertex);
    }
    if (corners < 3) words.fail("a face needs three corners");
    faces += '\n';
  }
  require(!faces.empty(), "{} has no faces", name);
  require(highest <= vertex_count, "{} uses vertex {:.0f}, and has {:.0f}", name, highest, vertex_count);
  return vertices + faces;
}

std::string plain_ply(std::string bytes, const std::string& name) {
  if (bytes.substr(0, longest_header).find("format binary") == std::string::npos) bytes = decode_text(std::move(bytes));
  const std::size_t end = std::string_view(bytes).substr(0, longest_header).find(last_header_word);
  require(trimmed(bytes).substr(0, 3) == "ply" && end != std::string::npos,
          "{} is not a PLY file, or its header is truncated", name);
  const std::string_view head = std::string_view(bytes).substr(0, end);
  const std::string_view body = std::string_view(bytes).substr(std::min(bytes.find('\n', end), bytes.size() - 1) + 1);
  const PlyHeader header(head, name);
  if (header.format == "ascii")
    return plain_text_ply(header, Words(body, name, 2 + std::count(head.begin(), head.end(), '\n')));
  require_whole_binary_ply(header, body, name);
  return header.plain + std::string(body);
}

}  // namespace viscolb::drivers
