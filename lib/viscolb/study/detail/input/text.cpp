#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <numeric>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view white_space = " \t\n\r\f\v";

struct Encoding {
  const char* name;
  std::size_t unit;
};

Encoding encoding_of(std::string_view bytes) {
  const auto starts_with = [&](std::string_view mark) { return bytes.substr(0, mark.size()) == mark; };
  if (starts_with("\xff\xfe\0\0"sv)) return {"UTF-32LE", 4};
  if (starts_with("\0\0\xfe\xff"sv)) return {"UTF-32BE", 4};
  // Without a mark, UTF-16 shows in the zero that goes with a first letter from ASCII.
  const bool is_long = bytes.size() >= 2;
  if (starts_with("\xff\xfe") || (is_long && bytes[0] != 0 && bytes[1] == 0)) return {"UTF-16LE", 2};
  if (starts_with("\xfe\xff") || (is_long && bytes[0] == 0 && bytes[1] != 0)) return {"UTF-16BE", 2};
  return {"UTF-8", 1};
}

std::string to_utf8(std::string& bytes) {
  const Encoding encoding = encoding_of(bytes);
  const iconv_t converter = iconv_open("UTF-8", encoding.name);
  require(reinterpret_cast<std::intptr_t>(converter) != -1, "this system cannot read {}: save the file as UTF-8",
          encoding.name);
  std::string text;
  std::array<char, 4096> buffer{};
  char* next = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* end = buffer.data();
    std::size_t room = buffer.size();
    const bool is_stuck = iconv(converter, &next, &left, &end, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    text.append(buffer.data(), end);
    if (!is_stuck) continue;
    text += unknown_letter;
    const std::size_t skipped = std::min(left, encoding.unit);
    next += skipped;
    left -= skipped;
  }
  iconv_close(converter);
  return text;
}

std::size_t slips_between(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

}  // namespace

void require_readable(const Path& path, double max_bytes) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  require(!error, "cannot open {}: {}", path.string(), error.message());
  require(std::filesystem::is_regular_file(status), "{} is not a plain file", path.string());
  const auto size = static_cast<double>(std::filesystem::file_size(path, error));
  require(size <= max_bytes, "{} has {:.0f} MB, and the limit is {:.0f} MB", path.string(), size / 1e6,
          max_bytes / 1e6);
  require(size > 0, "{} is empty", path.string());
  const bool opens = std::ifstream(path).is_open();
  require(opens, "cannot open {}: {}", path.string(), std::strerror(errno));
}

std::string read_bytes(const Path& path, double max_bytes) {
  require_readable(path, max_bytes);
  std::string bytes(std::filesystem::file_size(path), '\0');
  const bool is_whole =
      std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size())).good();
  require(is_whole, "could not read all of {}", path.string());
  return bytes;
}

std::string decode_text(std::string bytes) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  const std::string decoded = to_utf8(bytes);
  std::string_view rest = decoded;
  while (rest.substr(0, byte_order_mark.size()) == byte_order_mark) rest.remove_prefix(byte_order_mark.size());
  // Some programs pad a file with zeros, or end it with Ctrl-Z.
  rest = rest.substr(0, rest.find_last_not_of("\0\x1a"sv) + 1);
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r') {
      text += rest[i];
    } else if (i + 1 == rest.size() || rest[i + 1] != '\n') {
      text += '\n';
    }
  }
  return text;
}

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(white_space), text.size()));
  return text.substr(0, text.find_last_not_of(white_space) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size()))) {
    words.push_back(text.substr(0, text.find_first_of(white_space)));
  }
  return words;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.size() > 1 && text.front() == '+' && text[1] != '-') text.remove_prefix(1);
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return {};
#else
  // libc++, as on macOS, has no from_chars for a double before version 20.
  const std::string copy(text);
  char* end = nullptr;
  const double value = std::strtod(copy.c_str(), &end);
  const bool is_decimal =
      !copy.empty() && copy.front() != '+' && copy.find_first_not_of("0123456789+-.eE") == std::string::npos;
  if (!is_decimal || end != copy.c_str() + copy.size() || !std::isfinite(value)) return {};
#endif
  return value;
}

std::string nearest_word(const std::string& word, const std::vector<std::string>& choices) {
  constexpr std::size_t longest = 100;
  const std::string plain = lower_case(word.substr(0, longest));
  // A word that is part of a choice, as "viscosity" of "solvent_viscosity", is nearer than its length suggests.
  const auto distance = [&](const std::string& choice) {
    const std::size_t slips = slips_between(plain, choice);
    return plain.size() > 3 && choice.find(plain) != std::string::npos ? std::min<std::size_t>(slips, 2) : slips;
  };
  return *std::min_element(choices.begin(), choices.end(),
                           [&](const std::string& a, const std::string& b) { return distance(a) < distance(b); });
}

}  // namespace viscolb::detail::study
