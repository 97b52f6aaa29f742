#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <viscolb/study/detail/case/comparisons.hpp>
#include <viscolb/study/detail/case/section.hpp>

namespace viscolb::detail::study {
namespace {

using Kind = Node::Kind;

const Node absent{};

Value as_written(const Node& node, const Formula& formula) {
  return formula.is_constant() ? Value(formula()) : Value(node.text);
}

}  // namespace

std::string Section::path_of(const std::string& key) const {
  return path_.empty() || key.empty() ? path_ + key : path_ + "." + key;
}

std::string Section::describe(const std::string& key) const {
  const Node* const child = node_->find(key);
  const std::string& place = child != nullptr ? child->where : node_->where;
  return fmt::format("{}: {}", place.empty() ? context_->file_name : place,
                     path_of(key).empty() ? "the case" : path_of(key));
}

void Section::fail(const std::string& key, const std::string& reason) const {
  throw InputError(describe(key) + " " + reason);
}

void Section::record(const std::string& key, Value value) const {
  context_->parameters.emplace_back(path_of(key), std::move(value));
}

const Node& Section::get(const std::string& key) const {
  if (!has(key)) fail(key, "is missing");
  return *node_->find(key);
}

Words Section::keys() const {
  Words all;
  for (const Node& child : node_->children) all.push_back(child.key);
  return all;
}

void Section::allow(const Words& known) const {
  for (const Node& child : node_->children) {
    if (std::count(known.begin(), known.end(), child.key) > 0) continue;
    throw InputError(fmt::format("{}: unknown key '{:.200}'; the nearest is '{}'. The keys here are {}", child.where,
                                 path_of(child.key), nearest_word(child.key, known), fmt::join(known, ", ")));
  }
}

bool Section::has_list(const std::string& key) const { return has(key) && get(key).kind == Kind::array; }

bool Section::has_any_text(const std::string& key) const { return has(key) && get(key).kind == Kind::text; }

bool Section::has_text(const std::string& key, const std::string& text) const {
  return has(key) && get(key).kind == Kind::text && lower_case(get(key).text) == text;
}

std::string Section::choose(const Words& alternatives, bool is_needed) const {
  std::string chosen;
  for (const std::string& key : alternatives) {
    if (has(key) && !chosen.empty()) fail(key, fmt::format("and {} contradict each other: give one of them", chosen));
    if (has(key)) chosen = key;
  }
  if (chosen.empty() && is_needed) fail("", fmt::format("needs one of {}", fmt::join(alternatives, ", ")));
  return chosen;
}

void Section::forbid(const Words& keys, const std::string& reason) const {
  for (const std::string& key : keys) {
    if (has(key)) fail(key, reason);
  }
}

Formula Section::formula_of(const Node& node, const std::string& key, Varies varies) const {
  if (node.kind == Kind::number && std::isfinite(node.number)) return Formula(node.number);
  if (node.kind != Kind::text) fail(key, "must be a finite number, or a formula in quotes");
  Formula formula(context_->has_format_1_rules ? node.text : unchain_comparisons(node.text), context_->constants,
                  fmt::format("{}: {}", node.where, path_of(key)));
  if (formula.uses_space() && varies != Varies::in_space && varies != Varies::in_both)
    fail(key, "cannot depend on x, y or z");
  if (formula.uses_time() && varies != Varies::in_time && varies != Varies::in_both) fail(key, "cannot depend on t");
  return formula;
}

double Section::number_of(const Node& node, const std::string& key, const Interval& range, bool is_whole) const {
  constexpr double round_off = 1e-12;
  double value = formula_of(node, key, Varies::never)();
  if (is_whole && std::abs(value - std::rint(value)) <= round_off * std::abs(value)) value = std::rint(value);
  if (!range.contains(value) || (is_whole && value != std::rint(value))) {
    fail(key, fmt::format("must be {}, not {}", range.describe(is_whole), value));
  }
  return value;
}

double Section::number(const std::string& key, const Interval& range, std::optional<double> fallback) const {
  const double value = !has(key) && fallback ? *fallback : number_of(get(key), key, range, false);
  record(key, value);
  return value;
}

std::optional<double> Section::number_if_given(const std::string& key, const Interval& range) const {
  if (!has(key)) return {};
  return number(key, range);
}

Index Section::integer(const std::string& key, const Interval& range, std::optional<Index> fallback) const {
  const Index value = !has(key) && fallback ? *fallback : static_cast<Index>(number_of(get(key), key, range, true));
  record(key, value);
  return value;
}

bool Section::flag(const std::string& key, bool fallback) const {
  if (has(key) && get(key).kind != Kind::flag) fail(key, "must be true or false, without quotes");
  const bool value = has(key) ? get(key).number != 0 : fallback;
  record(key, value);
  return value;
}

std::string Section::text(const std::string& key, const std::optional<std::string>& fallback) const {
  if (!has(key) && fallback) return *fallback;
  const Node& node = get(key);
  const auto is_control = [](char letter) { return static_cast<unsigned char>(letter) < ' ' || letter == '\x7f'; };
  if (node.kind != Kind::text || node.text.empty()) fail(key, "must be some text, in quotes");
  if (std::any_of(node.text.begin(), node.text.end(), is_control)) {
    fail(key, "has a control character. Between double quotes a backslash makes one: use single quotes");
  }
  record(key, node.text);
  return node.text;
}

Words Section::texts(const std::string& key) const {
  if (!has_list(key)) return has(key) ? Words{text(key)} : Words{};
  Words values;
  for (const Node& node : get(key).children) {
    if (node.kind != Kind::text) fail(key, "must be a list of texts, in quotes");
    values.push_back(node.text);
  }
  record(key, fmt::to_string(fmt::join(values, ",")));
  return values;
}

std::string Section::choice_of(const Node& node, const std::string& key, const Words& choices) const {
  const auto plain = [](std::string word) {
    std::replace(word.begin(), word.end(), '_', '-');
    return lower_case(std::string(trimmed(word)));
  };
  for (const std::string& choice : choices) {
    if (node.kind == Kind::text && plain(choice) == plain(node.text)) return choice;
  }
  fail(key, fmt::format("must be one of {}{}", fmt::join(choices, ", "),
                        node.kind == Kind::text ? fmt::format("; not '{:.80}'", node.text) : ", in quotes"));
}

std::string Section::word(const std::string& key, const Words& choices,
                          const std::optional<std::string>& fallback) const {
  if (!has(key) && !fallback) fail(key, fmt::format("is missing: it is one of {}", fmt::join(choices, ", ")));
  std::string value = has(key) ? choice_of(get(key), key, choices) : *fallback;
  record(key, value);
  return value;
}

Words Section::words(const std::string& key, const Words& choices) const {
  Words values;
  if (has(key)) {
    for (const Node& node : has_list(key) ? get(key).children : std::vector<Node>{get(key)})
      values.push_back(choice_of(node, key, choices));
  }
  record(key, fmt::to_string(fmt::join(values, ",")));
  return values;
}

Path Section::path(const std::string& key) const {
  std::string written = text(key);
  // So that a case from Windows works as it is.
  std::replace(written.begin(), written.end(), '\\', '/');
  return Path(context_->file_name).parent_path() / written;
}

std::string Section::name(const std::optional<std::string>& fallback) const {
  constexpr std::size_t longest = 64;
  std::string value = text("name", fallback);
  if (value.size() > longest) fail("name", fmt::format("may have {} bytes at most", longest));
  if (!context_->names.insert(value).second)
    fail("name", fmt::format("'{}' is taken: give each thing a name of its own", value));
  return value;
}

std::vector<double> Section::numbers(const std::string& key, const Interval& range) const {
  if (get(key).kind != Kind::array) fail(key, "must be a list in brackets");
  std::vector<double> values;
  for (const Node& node : get(key).children) values.push_back(number_of(node, key, range, false));
  record(key, values);
  return values;
}

const std::vector<Node>& Section::components(const std::string& key) const {
  const Node& node = get(key);
  const auto count = static_cast<int>(node.children.size());
  const bool has_idle_z = count == 3 && node.children[2].kind == Kind::number && node.children[2].number == 0;
  if (node.kind != Kind::array || (count != units().dimensions && !has_idle_z)) {
    fail(key, fmt::format("must be a list of {} components, in brackets", units().dimensions));
  }
  return node.children;
}

Vec3 Section::vector(const std::string& key, std::optional<Vec3> fallback) const {
  Vec3 value = fallback.value_or(Vec3{});
  for (int axis = 0; axis < units().dimensions && (has(key) || !fallback); ++axis) {
    value[axis] = number_of(components(key)[axis], key, {}, false);
  }
  record(key, std::vector<double>(value.values, value.values + units().dimensions));
  return value;
}

Vec3 Section::axial_vector(const std::string& key) const {
  if (units().dimensions == 3) return vector(key, Vec3{});
  if (!has_list(key)) return {0, 0, number(key, {}, 0)};
  const std::vector<double> values = numbers(key);
  if (values.size() != 3 || values[0] != 0 || values[1] != 0)
    fail(key, "must be one number in a planar flow: that about z");
  return {0, 0, values[2]};
}

Formula Section::formula(const std::string& key, Varies varies, std::optional<double> fallback) const {
  Formula value = !has(key) && fallback ? Formula(*fallback) : formula_of(get(key), key, varies);
  record(key, as_written(has(key) ? get(key) : absent, value));
  return value;
}

Vector<Formula, 3> Section::formulas(const std::string& key, Varies varies) const {
  auto values = Vector<Formula, 3>::filled(Formula(0));
  for (int axis = 0; axis < units().dimensions; ++axis) {
    values[axis] = formula_of(components(key)[axis], key, varies);
    record(fmt::format("{}.{}", key, "xyz"[axis]), as_written(components(key)[axis], values[axis]));
  }
  return values;
}

Section Section::table(const std::string& key) const {
  if (has(key) && get(key).kind != Kind::table) fail(key, "must be one table");
  return {has(key) ? get(key) : absent, path_of(key), *context_};
}

std::vector<Section> Section::tables(const std::string& key) const {
  if (!has(key)) return {};
  if (!has_list(key)) return {table(key)};
  std::vector<Section> sections;
  for (const Node& node : get(key).children) {
    if (node.kind != Kind::table) fail(key, "must be a list of tables");
    sections.emplace_back(node, fmt::format("{}.{}", path_of(key), sections.size()), *context_);
  }
  return sections;
}

}  // namespace viscolb::detail::study
