#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <viscolb/core/require.hpp>

namespace viscolb::drivers {
namespace {

using detail::require;

std::optional<double> parse_number(const std::string& text) {
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  if (text.empty() || *end != '\0' || !std::isfinite(value)) return {};
  return value;
}

bool contains(const Interval& range, double value) {
  return (range.includes_lower ? value >= range.lower : value > range.lower) &&
         (range.includes_upper ? value <= range.upper : value < range.upper);
}

std::string describe_number(const Option& option) {
  const Interval& range = option.range;
  std::string text = option.kind == Option::Kind::integer ? "a whole number" : "a finite number";
  if (std::isfinite(range.lower))
    text += fmt::format(" {} {:g}", range.includes_lower ? "of at least" : "above", range.lower);
  if (std::isfinite(range.upper))
    text += fmt::format(" and {} {:g}", range.includes_upper ? "at most" : "below", range.upper);
  for (const std::string& word : option.words) text += fmt::format(", or '{}'", word);
  return text;
}

}  // namespace

void Arguments::add(const Option& option, const std::string& text) {
  require(option.is_list || !has(option.name), "{} is given more than once", option.name);
  const bool is_listed = std::find(option.words.begin(), option.words.end(), text) != option.words.end();
  if (option.kind == Option::Kind::word) {
    require(is_listed, "{} must be one of {}; not '{}'", option.name, fmt::to_string(fmt::join(option.words, ", ")),
            text);
  } else if (option.kind == Option::Kind::path) {
    require(!text.empty(), "{} needs a path", option.name);
  } else if (option.kind != Option::Kind::flag && !is_listed) {
    const std::optional<double> value = parse_number(text);
    const bool fits =
        value && contains(option.range, *value) && (option.kind == Option::Kind::real || *value == std::floor(*value));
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

}  // namespace viscolb::drivers
