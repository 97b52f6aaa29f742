#include "support/program.hpp"

#include <sys/wait.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "support/catch.hpp"

namespace viscolb::test {
namespace {

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

}  // namespace

std::map<std::string, double> results_of(const JsonLeaves& summary) {
  const std::string prefix = "results/";
  std::map<std::string, double> results;
  for (const auto& [name, value] : summary.numbers) {
    if (name.rfind(prefix, 0) == 0) results[name.substr(prefix.size())] = value;
  }
  return results;
}

std::string notes_of(const JsonLeaves& summary) {
  std::string notes;
  for (const auto& [path, text] : summary.words) notes += path.rfind("notes/", 0) == 0 ? text : "";
  return notes;
}

Workspace::Workspace() {
  std::string name = (std::filesystem::temp_directory_path() / "viscolb-test-XXXXXX").string();
  REQUIRE(mkdtemp(name.data()) != nullptr);
  folder_ = name;
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

Outcome Workspace::run(const std::string& command) const {
  const std::string line = "cd '" + folder_.string() +
                           "' && SOURCE='" VISCOLB_SOURCE "' PATH='" VISCOLB_BIN "':\"$PATH\" && (" + command +
                           ") 2>&1";
  FILE* const pipe = popen(line.c_str(), "r");
  REQUIRE(pipe != nullptr);
  std::string output;
  for (int letter = std::fgetc(pipe); letter != EOF; letter = std::fgetc(pipe)) output += static_cast<char>(letter);
  const int status = pclose(pipe);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, output};
}

JsonLeaves Workspace::simulate(const std::string& arguments) const {
  const Outcome outcome = run("viscolb " + arguments + " --output out --overwrite");
  INFO(outcome.text);
  REQUIRE(outcome.status == 0);
  // CTest hides this for a test that passes, and scripts/validate shows it.
  const std::string table = outcome.text.substr(outcome.text.rfind('\n', outcome.text.rfind(" after ")));
  std::printf("viscolb %s%s\n", arguments.c_str(), table.c_str());
  std::fflush(stdout);
  return json("out/summary.json");
}

std::map<std::string, double> Workspace::steady_results(const std::string& arguments) const {
  const JsonLeaves summary = simulate(arguments);
  INFO(arguments);
  REQUIRE(summary.words.at("converged") == "true");
  std::map<std::string, double> results = results_of(summary);
  results["steps"] = summary.numbers.at("steps");
  return results;
}

void Workspace::write(const std::string& name, const std::string& content) const {
  std::filesystem::create_directories(path(name).parent_path());
  REQUIRE((std::ofstream(path(name), std::ios::binary) << content).flush().good());
}

std::string Workspace::text(const std::string& name) const {
  INFO(name);
  REQUIRE(has(name));
  std::ostringstream content;
  content << std::ifstream(path(name), std::ios::binary).rdbuf();
  return content.str();
}

JsonLeaves Workspace::json(const std::string& name) const {
  JsonLeaves leaves;
  const auto flat = nlohmann::json::parse(text(name)).flatten();
  for (const auto& leaf : flat.items()) {
    const std::string key = leaf.key().substr(1);
    if (leaf.value().is_number()) {
      leaves.numbers[key] = leaf.value().get<double>();
    } else {
      leaves.words[key] = leaf.value().is_string() ? leaf.value().get<std::string>() : leaf.value().dump();
    }
  }
  return leaves;
}

std::map<std::string, std::vector<double>> Workspace::csv(const std::string& name) const {
  const std::string content = text(name);
  REQUIRE(content.back() == '\n');
  const std::vector<std::string> lines = split(content, '\n');
  const std::vector<std::string> names = split(lines.front(), ',');
  std::map<std::string, std::vector<double>> columns;
  for (std::size_t row = 1; row < lines.size(); ++row) {
    const std::vector<std::string> values = split(lines[row], ',');
    REQUIRE(values.size() == names.size());
    for (std::size_t i = 0; i < names.size(); ++i) columns[names[i]].push_back(std::strtod(values[i].c_str(), nullptr));
  }
  return columns;
}

}  // namespace viscolb::test
