// Runs a case that is given as text.
#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

namespace viscolb::test {

class CaseFile {
 public:
  explicit CaseFile(const std::string& text) { workspace.write("c.toml", text); }

  Outcome run(const std::string& options = "") const { return workspace.run("viscolb run c.toml " + options); }

  /// The results of a run that must succeed, with "steps" and "time_step".
  std::map<std::string, double> results(const std::string& options = "") const {
    const JsonLeaves summary = workspace.simulate("run c.toml " + options);
    std::map<std::string, double> values = results_of(summary);
    values["steps"] = summary.numbers.at("steps");
    values["time_step"] = summary.numbers.at("parameters/time_step");
    return values;
  }

  std::map<std::string, double> steady(const std::string& options = "") const {
    return workspace.steady_results("run c.toml " + options);
  }

  /// The message of a run that must be refused.
  std::string refusal(const std::string& options = "") const {
    const Outcome outcome = run(options);
    INFO(outcome.text);
    CHECK(outcome.status == 2);
    return outcome.text;
  }

  const Workspace workspace;
};

}  // namespace viscolb::test
