#include <vector>
#include <viscolb/study/detail/case/comparisons.hpp>

namespace viscolb::detail::study {
namespace {

/// The text within one pair of parentheses, as far as it has been read.
class Level {
 public:
  void add(const std::string& text) { parts_.back() += text; }
  void add_comparison(const std::string& sign) { parts_.insert(parts_.end(), {sign, ""}); }

  /// At anything that binds less tightly than a comparison.
  const std::string& end_chain(const std::string& with) {
    if (parts_.size() <= 3) {
      for (const std::string& part : parts_) done_ += part;
    } else {
      for (std::size_t i = 1; i < parts_.size(); i += 2)
        done_ += (i == 1 ? "(" : "&&") + parts_[i - 1] + parts_[i] + parts_[i + 1];
      done_ += ')';
    }
    parts_ = {""};
    return done_ += with;
  }

 private:
  std::string done_;
  /// Operands and signs in turn.
  std::vector<std::string> parts_{""};
};

}  // namespace

std::string unchain_comparisons(const std::string& formula) {
  // Each nested chain may double the text. muParser refuses one that is this long.
  constexpr std::size_t longest = 100'000;
  std::vector<Level> levels(1);
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const std::string letter(1, formula[i]);
    const auto is_among = [&](const char* letters) { return letter.find_first_of(letters) == 0; };
    if (letter == "(") {
      levels.emplace_back();
    } else if (letter == ")" && levels.size() > 1) {
      const std::string inner = "(" + levels.back().end_chain(")");
      if (inner.size() > longest) return std::string(longest, '(');
      levels.pop_back();
      levels.back().add(inner);
    } else if (is_among("<>=!")) {
      levels.back().add_comparison(formula[i + 1] == '=' ? letter + formula[++i] : letter);
    } else if (is_among(",?:&|")) {
      levels.back().end_chain(letter);
    } else {
      levels.back().add(letter);
    }
  }
  return levels.size() == 1 ? levels.back().end_chain("") : formula;
}

}  // namespace viscolb::detail::study
