// One table of a case file, read with checks. Each error names its line and key, and each value that is read,
// default or not, is recorded for the summary.
#pragma once

#include <optional>
#include <set>
#include <viscolb/core/errors.hpp>
#include <viscolb/study/detail/arguments.hpp>
#include <viscolb/study/detail/case/node.hpp>
#include <viscolb/study/detail/case/time_course.hpp>
#include <viscolb/study/detail/input/input_files.hpp>
#include <viscolb/study/detail/record.hpp>
#include <viscolb/study/detail/units.hpp>

namespace viscolb::detail::study {

/// What the sections of one case share.
struct CaseContext {
  InputFiles& files;
  std::string file_name;
  /// A run that goes on from a checkpoint of format 1 reads its case as the release that wrote it did.
  bool has_format_1_rules = false;
  Constants constants = {};
  /// While the case is read, the unit of time is the user's and the density is the true one.
  Units units = {};
  /// Formulas in t are searched for their peaks up to this time.
  double horizon = 0;
  /// Those of the formulas that drive the flow.
  std::vector<TimeCourse> courses = {};
  Cell cells{};
  /// The typical speed of the run that this one starts from, in cells a second.
  double inherited_speed = 0;
  Index open_edges = 0;
  Record parameters = {};
  Description description = {};
  std::vector<std::string> notes = {};
  std::set<std::string> names = {};
};

using Words = std::vector<std::string>;

/// In the order in which a tensor is stored.
inline const Words stress_components{"xx", "yy", "zz", "xy", "yz", "xz"};

/// What a formula may depend on.
enum class Varies { never, in_space, in_time, in_both };

class Section {
 public:
  Section(const Node& node, std::string path, CaseContext& context)
      : node_(&node), path_(std::move(path)), context_(&context) {}

  CaseContext& context() const { return *context_; }
  const Units& units() const { return context_->units; }
  const std::string& key_path() const { return path_; }
  const std::string& where() const { return node_->where; }
  Words keys() const;

  /// Call it first: a misspelt key should be named as that, and not as one that is missing.
  void allow(const Words& known) const;
  bool has(const std::string& key) const { return node_->find(key) != nullptr; }
  bool has_list(const std::string& key) const;
  bool has_any_text(const std::string& key) const;
  /// The one of these that is there, or "" if none is and none is needed.
  std::string choose(const Words& alternatives, bool is_needed = true) const;
  /// For keys that would have no effect.
  void forbid(const Words& keys, const std::string& reason) const;

  /// Without a default, a key must be there. A number may be written as a formula of the constants.
  double number(const std::string& key, const Interval& range = {}, std::optional<double> fallback = {}) const;
  std::optional<double> number_if_given(const std::string& key, const Interval& range = {}) const;
  Index integer(const std::string& key, const Interval& range, std::optional<Index> fallback = {}) const;
  bool flag(const std::string& key, bool fallback) const;
  std::string text(const std::string& key, const std::optional<std::string>& fallback = {}) const;
  bool has_text(const std::string& key, const std::string& text) const;
  /// None, one, or a list of them.
  Words texts(const std::string& key) const;
  std::string word(const std::string& key, const Words& choices, const std::optional<std::string>& fallback = {}) const;
  /// None, one, or a list of them.
  Words words(const std::string& key, const Words& choices) const;
  /// Relative to the case file.
  Path path(const std::string& key) const;
  /// The key "name". No two things have the same.
  std::string name(const std::optional<std::string>& fallback = {}) const;

  std::vector<double> numbers(const std::string& key, const Interval& range = {}) const;
  /// One component for each dimension.
  Vec3 vector(const std::string& key, std::optional<Vec3> fallback = {}) const;
  /// Three components, or in a planar flow the one about z.
  Vec3 axial_vector(const std::string& key) const;
  /// These two are in cells.
  Vec3 position(const std::string& key) const { return units().cell_position(vector(key)); }
  double length(const std::string& key) const { return units().cells(number(key, Interval::above(0))); }

  Formula formula(const std::string& key, Varies varies, std::optional<double> fallback = {}) const;
  Vector<Formula, 3> formulas(const std::string& key, Varies varies) const;

  /// Empty if it is not there.
  Section table(const std::string& key) const;
  /// An array of tables, or one.
  std::vector<Section> tables(const std::string& key) const;

  /// The reason follows the key's name. An empty key stands for the whole table.
  [[noreturn]] void fail(const std::string& key, const std::string& reason) const;

  /// Gives the errors of the library, or of a file's reader, this place.
  template <class Work>
  auto locating(const std::string& key, const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      throw InputError(describe(key) + ": " + error.what());
    }
  }

 private:
  std::string path_of(const std::string& key) const;
  std::string describe(const std::string& key) const;
  const Node& get(const std::string& key) const;
  Formula formula_of(const Node& node, const std::string& key, Varies varies) const;
  double number_of(const Node& node, const std::string& key, const Interval& range, bool is_whole) const;
  std::string choice_of(const Node& node, const std::string& key, const Words& choices) const;
  const std::vector<Node>& components(const std::string& key) const;
  void record(const std::string& key, Value value) const;

  const Node* node_;
  std::string path_;
  CaseContext* context_;
};

}  // namespace viscolb::detail::study
