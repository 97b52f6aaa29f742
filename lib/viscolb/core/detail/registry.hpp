// A table that grows by one #include for each entry. One source file includes the headers of all entries and reads the
// table, so they are registered in the order of those lines, and no linker can leave one out.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace viscolb::detail {

template <class Entry>
class Registration {
 public:
  explicit Registration(Entry entry) { entries().push_back(std::move(entry)); }

  static std::vector<Entry>& entries() {
    static std::vector<Entry> all;
    return all;
  }
};

template <class Entry>
std::vector<std::string> names_of(const std::vector<Entry>& entries) {
  std::vector<std::string> names(entries.size());
  std::transform(entries.begin(), entries.end(), names.begin(), [](const Entry& entry) { return entry.name; });
  return names;
}

/// Null if there is none.
template <class Entry>
const Entry* find_named(const std::vector<Entry>& entries, const std::string& name) {
  const auto found = std::find_if(entries.begin(), entries.end(), [&](const Entry& one) { return one.name == name; });
  return found == entries.end() ? nullptr : &*found;
}

}  // namespace viscolb::detail
