// Options as data, and the values that the user gave them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>
#include <viscolb/core/detail/interval.hpp>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail::study {

struct Option {
  enum class Kind { flag, real, integer, duration, word, path, text };

  /// Without dashes, it stands for an operand.
  std::string name;
  Kind kind;
  std::string help;
  Interval range = {};
  /// The choices of a word, or what may stand in place of a number.
  std::vector<std::string> words = {};
  /// Whether it takes several values: repeated or, unless they are text, separated by commas.
  bool is_list = false;
};

class Arguments {
 public:
  /// Throws an InputError that names the option, unless it takes this value.
  void add(const Option& option, const std::string& text);

  /// Takes each option that the other has, in place of its own.
  void override_with(const Arguments& other);

  std::vector<std::string> names() const;
  bool has(const std::string& name) const { return texts_.count(name) != 0; }
  /// Empty also if a word stands in place of the number.
  std::optional<double> real(const std::string& name) const;
  std::optional<Index> integer(const std::string& name) const;
  std::optional<std::string> text(const std::string& name) const;
  std::vector<double> reals(const std::string& name) const;
  std::vector<std::string> words(const std::string& name) const;

  /// Throws InputError if both were given.
  void forbid_together(const std::string& first, const std::string& second) const;

 private:
  std::map<std::string, std::vector<std::string>> texts_;
  std::map<std::string, std::vector<double>> numbers_;
};

}  // namespace viscolb::detail::study
