#include <fnmatch.h>

#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/slices.hpp>

namespace viscolb::detail::study {
namespace {

constexpr std::string_view digits = "0123456789";

std::string as_glob(std::string_view name) {
  std::string glob;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const std::size_t end = name.find_first_not_of(digits, i + 1);
    if (name[i] == '%' && end != std::string_view::npos && name[end] == 'd') {
      glob += "[0-9]*";
      i = end;
    } else {
      glob += name[i] == '[' ? std::string("\\[") : std::string(1, name[i]);
    }
  }
  return glob;
}

/// A name as the texts between its numbers, each with the number that follows it.
using NameParts = std::vector<std::pair<std::string, double>>;

NameParts parts_of(std::string_view name) {
  NameParts parts;
  while (!name.empty()) {
    const std::size_t start = std::min(name.find_first_of(digits), name.size());
    const std::size_t end = std::min(name.find_first_not_of(digits, start), name.size());
    parts.emplace_back(name.substr(0, start), parse_number(name.substr(start, end - start)).value_or(-1));
    name.remove_prefix(end);
  }
  return parts;
}

/// By how much the first number that differs has grown; 0 if the names differ in their text first.
double step_between(const NameParts& a, const NameParts& b) {
  const auto [before, after] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
  return before != a.end() && after != b.end() && before->first == after->first ? after->second - before->second : 0;
}

}  // namespace

Slices::Slices(const Path& pattern) {
  const std::string glob = as_glob(pattern.filename().string());
  std::error_code error;
  if (glob.find_first_of("*?") == std::string::npos || std::filesystem::exists(pattern, error)) {
    files = {pattern};
    return;
  }
  std::vector<std::pair<NameParts, Path>> found;
  for (const auto& entry :
       std::filesystem::directory_iterator(pattern.has_parent_path() ? pattern.parent_path() : ".", error)) {
    const std::string name = entry.path().filename().string();
    // Hidden files are left out, such as the ._ twins that macOS writes.
    if (fnmatch(glob.c_str(), name.c_str(), FNM_PERIOD) == 0)
      found.emplace_back(parts_of(name), pattern.parent_path() / name);
  }
  require(!found.empty(), "no file matches {}{}", pattern.string(), error ? ": " + error.message() : "");
  std::sort(found.begin(), found.end());
  for (std::size_t i = 0; i < found.size(); ++i) {
    files.push_back(found[i].second);
    if (i == 0 || note) continue;
    const double step = step_between(found[i - 1].first, found[i].first);
    if (step > 0 && step == step_between(found[0].first, found[1].first)) continue;
    note = fmt::format("the slices are not numbered evenly: {} follows {}. Is one missing, or one too many?",
                       files[i].filename().string(), files[i - 1].filename().string());
  }
}

}  // namespace viscolb::detail::study
