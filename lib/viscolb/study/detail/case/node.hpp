// A case file as a tree. toml++ stays behind this header.
#pragma once

#include <string>
#include <vector>

namespace viscolb::detail::study {

constexpr double largest_case_file = 16e6;
constexpr int deepest_nesting = 64;

struct Node {
  enum class Kind { table, array, number, text, flag };

  Kind kind = Kind::table;
  /// "FILE:LINE", or the option that set it.
  std::string where;
  /// Empty in an array.
  std::string key;
  /// A flag is 0 or 1.
  double number = 0;
  std::string text;
  /// In the order of the file.
  std::vector<Node> children;

  /// Null if there is none.
  const Node* find(const std::string& name) const;
  Node* find(const std::string& name);
};

/// These throw InputError.
Node parse_toml(const std::string& text, const std::string& file_name);

/// "KEY=VALUE". An entry of an array is picked by its number or its name, and an empty value removes the key.
void apply_override(Node& root, const std::string& assignment);

}  // namespace viscolb::detail::study
