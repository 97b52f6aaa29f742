// Runs the programs as a user would, in a folder of their own.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace viscolb::test {

/// The leaves of a JSON file, by paths such as "results/psi_min".
struct JsonLeaves {
  std::map<std::string, double> numbers;
  /// Strings without their quotes, and true, false and null.
  std::map<std::string, std::string> words;
};

/// The numbers in `results`, by their own names.
std::map<std::string, double> results_of(const JsonLeaves& summary);
/// All its notes, in one text.
std::string notes_of(const JsonLeaves& summary);

struct Outcome {
  int status;
  /// Standard output and standard error.
  std::string text;
};

class Workspace {
 public:
  Workspace();
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// A shell command, with the programs on the PATH and the project's folder in $SOURCE.
  Outcome run(const std::string& command) const;

  /// Runs `viscolb ARGUMENTS` into the folder "out", requires success, and returns the summary.
  JsonLeaves simulate(const std::string& arguments) const;

  /// The same for a run that must converge, returning the numbers in its results, and "steps".
  std::map<std::string, double> steady_results(const std::string& arguments) const;

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  bool has(const std::string& name) const { return std::filesystem::exists(path(name)); }
  void write(const std::string& name, const std::string& content) const;
  std::string text(const std::string& name) const;
  JsonLeaves json(const std::string& name) const;
  /// The columns of a CSV file. Requires that every row is whole.
  std::map<std::string, std::vector<double>> csv(const std::string& name) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace viscolb::test
