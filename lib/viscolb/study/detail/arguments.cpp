#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/arguments.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {
namespace {

/// In seconds, from 90, 15m, 2h, 1d, 1:30 or 1:30:00.
std::optional<double> parse_duration(std::string_view text) {
  for (const auto& [letter, seconds] : {std::pair{'s', 1}, {'m', 60}, {'h', 3600}, {'d', 86400}}) {
    if (text.empty() || text.back() != letter) continue;
    const std::optional<double> count = parse_number(text.substr(0, text.size() - 1));
    return count ? *count * seconds : count;
  }
  const std::vector<std::string_view> parts = split(text, ':');
  double total = 0;
  for (const std::string_view part : parts) {
    if (parts.size() > 3 || parse_number(part).value_or(-1) < 0) return {};
    total = 60 * total + *parse_number(part);
  }
  return total;
}

std::string describe_number(const Option& option) {
  if (option.kind == Option::Kind::duration) return "a time such as 90, 15m, 2h or 1:30:00";
  std::string text = option.range.describe(option.kind == Option::Kind::integer);
  for (const std::string& word : option.words) text += fmt::format(", or '{}'", word);
  return text;
}

}  // namespace

void Arguments::override_with(const Arguments& other) {
  for (const auto& [name, texts] : other.texts_) {
    texts_[name] = texts;
    numbers_.erase(name);
  }
  numbers_.insert(other.numbers_.begin(), other.numbers_.end());
}

std::vector<std::string> Arguments::names() const {
  std::vector<std::string> all;
  all.reserve(texts_.size());
  for (const auto& entry : texts_) all.push_back(entry.first);
  return all;
}

void Arguments::add(const Option& option, const std::string& text) {
  require(option.is_list || !has(option.name), "{} is given more than once", option.name);
  const bool is_listed = std::find(option.words.begin(), option.words.end(), text) != option.words.end();
  if (option.kind == Option::Kind::word) {
    require(is_listed, "{} must be one of {}; not '{}'", option.name, fmt::to_string(fmt::join(option.words, ", ")),
            text);
  } else if (option.kind == Option::Kind::path) {
    require(!text.empty(), "{} needs a path", option.name);
  } else if (option.kind != Option::Kind::flag && option.kind != Option::Kind::text && !is_listed) {
    const std::optional<double> value =
        option.kind == Option::Kind::duration ? parse_duration(text) : parse_number(trimmed(text));
    const bool fits = value && option.range.contains(*value) &&
                      (option.kind != Option::Kind::integer || *value == std::floor(*value));
    require(fits, "{} must be {}, not '{}'", option.name, describe_number(option), text);
    numbers_[option.name].push_back(*value);
  }
  texts_[option.name].push_back(text);
}

std::optional<double> Arguments::real(const std::string& name) const {
  const auto found = numbers_.find(name);
  if (found == numbers_.end()) return {};
  return found->second.front();
}

std::vector<double> Arguments::reals(const std::string& name) const {
  if (numbers_.count(name) == 0) return {};
  return numbers_.at(name);
}

std::optional<Index> Arguments::integer(const std::string& name) const {
  const std::optional<double> value = real(name);
  if (!value) return {};
  return static_cast<Index>(*value);
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  if (!has(name)) return {};
  return texts_.at(name).front();
}

std::vector<std::string> Arguments::words(const std::string& name) const {
  if (!has(name)) return {};
  return texts_.at(name);
}

void Arguments::forbid_together(const std::string& first, const std::string& second) const {
  require(!has(first) || !has(second), "{} and {} contradict each other: give one of them", first, second);
}

}  // namespace viscolb::detail::study
