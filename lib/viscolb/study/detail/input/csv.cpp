#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/csv.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {
namespace {

using Words = std::vector<std::string>;

bool is_among(const std::string& word, const Words& words) { return std::count(words.begin(), words.end(), word) > 0; }

/// Word processors and some locales put these for a space and a minus.
std::string in_ascii(std::string_view line) {
  std::string text(line);
  for (const auto& [fancy, plain] :
       {std::pair{"\u00a0", " "}, {"\u202f", " "}, {"\u200b", ""}, {"\ufeff", ""}, {"\u2212", "-"}}) {
    for (std::size_t at = text.find(fancy); at != std::string::npos; at = text.find(fancy, at)) {
      text.replace(at, std::string_view(fancy).size(), plain);
    }
  }
  return text;
}

/// In lower case, and without their quotes. Empty ones at the end are dropped.
Words fields_of(std::string_view line, char separator) {
  Words fields(1);
  bool is_quoted = false;
  for (const char letter : lower_case(in_ascii(line))) {
    const bool separates = separator == ' ' ? letter == ' ' || letter == '\t' : letter == separator;
    if (letter == '"') {
      is_quoted = !is_quoted;
    } else if (is_quoted || !separates) {
      fields.back() += letter;
    } else if (separator != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) field = std::string(trimmed(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// A spreadsheet's errors begin with # too, as #N/A does.
bool is_comment(std::string_view line) {
  line = trimmed(line);
  return line.rfind('#', 0) == 0 && (line.size() == 1 || std::isupper(static_cast<unsigned char>(line[1])) == 0);
}

struct Header {
  std::size_t index;
  char separator;
  Words columns;
};

Header find_header(const std::vector<std::string_view>& lines, const std::string& name, const Words& required) {
  constexpr std::size_t max_title_lines = 50;
  for (std::size_t i = 0; i < std::min(lines.size(), max_title_lines); ++i) {
    // NumPy writes the header as a comment.
    const std::string_view line = lines[i].substr(lines[i].rfind('#', 0) == 0 ? 1 : 0);
    for (const char separator : {';', '\t', ',', '|', ' '}) {
      const Words columns = fields_of(line, separator);
      const auto is_there = [&](const std::string& column) { return is_among(column, columns); };
      if (std::all_of(required.begin(), required.end(), is_there)) return {i, separator, columns};
    }
  }
  throw InputError(fmt::format("{} has no header line that names the columns {}", name, fmt::join(required, ", ")));
}

/// A file has one decimal mark, so that no point or comma can be one that groups thousands.
class NumberReader {
 public:
  double read(std::string field, const std::string& where) {
    const std::string original = field;
    const std::size_t at = field.find_first_of(".,");
    const char mark = at == std::string::npos ? mark_ : std::exchange(field[at], '.');
    const std::optional<double> value = parse_number(field);
    require(value.has_value(), "{}: '{}' is not a plain number", where, original);
    require(mark_ == 0 || mark == mark_, "{}: '{}' has another decimal mark than the numbers before it", where,
            original);
    mark_ = mark;
    return *value;
  }

 private:
  char mark_ = 0;
};

}  // namespace

std::vector<CsvRow> parse_csv(const std::string& text, const std::string& name, const Words& required,
                              const Words& optional, const Words& labels) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const auto [first, separator, columns] = find_header(lines, name, required);
  Words known = required;
  known.insert(known.end(), optional.begin(), optional.end());
  for (const std::string& column : columns) {
    require(!is_among(column, known) || std::count(columns.begin(), columns.end(), column) == 1,
            "{}:{}: column '{}' comes twice", name, first + 1, column);
  }

  std::vector<CsvRow> rows;
  NumberReader numbers;
  for (std::size_t i = first + 1; i < lines.size(); ++i) {
    const Words fields = fields_of(lines[i], separator);
    if (fields.empty() || fields == columns || is_comment(lines[i])) continue;
    const std::string where = fmt::format("{}:{}", name, i + 1);
    require(fields.size() <= columns.size(), "{}: {} values for {} columns{}", where, fields.size(), columns.size(),
            separator == ',' ? ". With decimal commas, separate the values by semicolons" : "");
    require(separator != ' ' || fields.size() == columns.size(), "{}: {} values for {} columns", where, fields.size(),
            columns.size());
    CsvRow& row = rows.emplace_back(CsvRow{static_cast<int>(i + 1), {}});
    for (std::size_t c = 0; c < fields.size(); ++c) {
      if (fields[c].empty() || is_among(columns[c], labels)) continue;
      if (is_among(columns[c], known)) {
        row.values[columns[c]] = numbers.read(fields[c], where);
      } else if (parse_number(fields[c].substr(0, fields[c].find(',')))) {
        throw InputError(fmt::format("{}:{}: unknown column '{}'; the nearest is '{}'", name, first + 1, columns[c],
                                     nearest_word(columns[c], known)));
      }
    }
    for (const std::string& column : required)
      require(row.values.count(column) != 0, "{}: {} is missing", where, column);
  }
  require(!rows.empty(), "{} has no rows below its header", name);
  return rows;
}

}  // namespace viscolb::detail::study
