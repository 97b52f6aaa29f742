#include <toml++/toml.h>

#include <algorithm>
#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/case/node.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {
namespace {

Index line_at(const std::string& text, std::size_t place) {
  return 1 + std::count(text.data(), text.data() + place, '\n');
}

/// toml++ 3.3 assumes that a name follows a table's bracket, and may crash otherwise.
void require_table_name(const std::string& text, std::size_t bracket, const std::string& file_name) {
  const std::size_t start = text.find_first_not_of(" \t", bracket + (text.compare(bracket, 2, "[[") == 0 ? 2 : 1));
  const auto letter = static_cast<unsigned char>(start == std::string::npos ? ' ' : text[start]);
  if (std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == '"' || letter == '\'') return;
  throw InputError(fmt::format("{}:{}: a table's name must follow the bracket", file_name, line_at(text, bracket)));
}

/// The parser recurses once for each bracket and each dot of a key, so they are counted first. Returns the
/// place of the first letter beyond ASCII that is neither quoted nor in a comment, on some of which toml++ 3.3 crashes.
std::size_t scan_ahead(const std::string& text, const std::string& file_name) {
  int brackets = 0;
  int dots = 0;
  bool is_line_blank = true;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (static_cast<unsigned char>(letter) > 127) return i;
    if (letter == '#') i = std::min(text.find('\n', i), text.size()) - 1;
    if (letter == '"' || letter == '\'') {
      const std::string quote(text.compare(i, 3, std::string(3, letter)) == 0 ? 3 : 1, letter);
      for (i += quote.size(); i < text.size() && text.compare(i, quote.size(), quote) != 0; ++i) {
        if (letter == '"' && text[i] == '\\') ++i;
      }
      // A long string may end in quotes of its own.
      while (quote.size() == 3 && i + 1 < text.size() && text[i + 1] == letter) ++i;
    }
    if (letter == '[' && brackets == 0 && is_line_blank) require_table_name(text, i, file_name);
    is_line_blank = letter == '\n' || (is_line_blank && (letter == ' ' || letter == '\t'));
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') --brackets;
    dots = letter == ',' || letter == '=' || letter == '\n' ? 0 : dots + (letter == '.' ? 1 : 0);
    if (brackets <= deepest_nesting && dots <= deepest_nesting) continue;
    throw InputError(fmt::format("{}:{}: the nesting is deeper than {}, which is the limit", file_name,
                                 line_at(text, i), deepest_nesting));
  }
  return std::string::npos;
}

/// `origin` is a file's name, or an option, which has no lines.
Node convert(const toml::node& source, const std::string& origin, bool has_lines, int depth) {
  Node node;
  node.where =
      has_lines ? fmt::format("{}:{}", origin, std::max<int>(1, static_cast<int>(source.source().begin.line))) : origin;
  require(depth <= deepest_nesting, "{}: the nesting is deeper than {}, which is the limit", node.where,
          deepest_nesting);
  if (const toml::table* table = source.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [key, value] : *table) entries.emplace_back(&key, &value);
    std::sort(entries.begin(), entries.end(),
              [](const auto& a, const auto& b) { return a.first->source().begin < b.first->source().begin; });
    for (const auto& [key, value] : entries)
      node.children.emplace_back(convert(*value, origin, has_lines, depth + 1)).key = key->str();
  } else if (const toml::array* array = source.as_array()) {
    node.kind = Node::Kind::array;
    for (const toml::node& item : *array) node.children.push_back(convert(item, origin, has_lines, depth + 1));
  } else if (source.is_string()) {
    node.kind = Node::Kind::text;
    node.text = source.as_string()->get();
    require(node.text.find(unknown_letter) == std::string::npos,
            "{}: this text is in an unknown code page: save the file as UTF-8", node.where);
  } else if (source.is_boolean()) {
    node.kind = Node::Kind::flag;
    node.number = source.as_boolean()->get() ? 1 : 0;
  } else {
    require(source.is_number(), "{}: no key takes a date or a time of day", node.where);
    node.kind = Node::Kind::number;
    node.number =
        source.is_integer() ? static_cast<double>(source.as_integer()->get()) : source.as_floating_point()->get();
  }
  return node;
}

/// What is not a TOML value is text, so that a word or a formula needs no second pair of quotes.
Node parse_value(const std::string& text, const std::string& where) {
  const std::string assignment = "value = " + text;
  if (scan_ahead(assignment, where) != std::string::npos) {
    require(text.front() != '[' && text.front() != '{', "{}: a letter beyond ASCII needs quotes around it", where);
    return {Node::Kind::text, where, "", 0, text, {}};
  }
  try {
    const toml::table table = toml::parse(assignment);
    if (table.size() == 1) return convert(*table.get("value"), where, false, 0);
  } catch (const toml::parse_error& error) {
    require(text.front() != '[' && text.front() != '{', "{}: {}", where, error.description());
  }
  return {Node::Kind::text, where, "", 0, text, {}};
}

Node* entry_of(Node& array, const std::string& label) {
  for (std::size_t i = 0; i < array.children.size(); ++i) {
    const Node* const name = array.children[i].find("name");
    if (label == std::to_string(i) || (name != nullptr && name->text == label)) return &array.children[i];
  }
  return nullptr;
}

}  // namespace

const Node* Node::find(const std::string& name) const {
  const auto found =
      std::find_if(children.begin(), children.end(), [&](const Node& child) { return child.key == name; });
  return found == children.end() ? nullptr : &*found;
}

Node* Node::find(const std::string& name) { return const_cast<Node*>(std::as_const(*this).find(name)); }

Node parse_toml(const std::string& text, const std::string& file_name) {
  if (const std::size_t at = scan_ahead(text, file_name); at != std::string::npos) {
    throw InputError(
        fmt::format("{}:{}: a letter beyond ASCII, such as µ, a curly quote or a no-break space, may stand only within "
                    "quotes or in a comment",
                    file_name, line_at(text, at)));
  }
  try {
    // A name such as <dict> stands for a text that the user has never seen.
    return convert(toml::parse(text), file_name, file_name.rfind('<', 0) != 0, 0);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    throw InputError(
        fmt::format("{}:{}: {}\n  {:.200}", file_name, line, error.description(), trimmed(lines[line - 1])));
  }
}

void apply_override(Node& root, const std::string& assignment) {
  const std::string where = fmt::format("--set {:.80}", assignment);
  const std::size_t equals = assignment.find('=');
  require(equals != std::string::npos, "{}: write KEY=VALUE", where);
  std::string path(trimmed(assignment.substr(0, equals)));
  std::replace(path.begin(), path.end(), '[', '.');
  path.erase(std::remove(path.begin(), path.end(), ']'), path.end());
  const std::vector<std::string_view> steps = split(path, '.');
  require(steps.size() <= deepest_nesting, "{}: the nesting is deeper than {}, which is the limit", where,
          deepest_nesting);

  Node* parent = nullptr;
  Node* node = &root;
  for (const std::string_view step : steps) {
    const std::string label(step);
    // The only table of an array need not be named.
    if (node->kind == Node::Kind::array && node->children.size() == 1 && entry_of(*node, label) == nullptr &&
        !parse_number(label)) {
      node = &node->children.front();
    }
    parent = node;
    node = parent->kind == Node::Kind::array ? entry_of(*parent, label) : parent->find(label);
    if (node != nullptr) continue;
    require(parent->kind == Node::Kind::table && !label.empty(), "{}: there is no entry '{}'", where, label);
    require(parent->key != "constants", "{}: the case has no constant '{}', so nothing would use it", where, label);
    node = &parent->children.emplace_back(Node{Node::Kind::table, where, label, 0, "", {}});
  }

  const std::string value(trimmed(assignment.substr(equals + 1)));
  if (value.empty()) {
    require(node->where != where, "{}: there is no such key to remove", where);
    parent->children.erase(parent->children.begin() + (node - parent->children.data()));
    return;
  }
  const std::string key = node->key;
  *node = parse_value(value, where);
  node->key = key;
}

}  // namespace viscolb::detail::study
