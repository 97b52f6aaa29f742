// Turns a command line into Arguments. CLI11 is slow to compile, so it stays behind this header.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/names.hpp"

namespace viscolb::drivers {

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

struct Syntax {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<OptionGroup> groups;
};

struct Invocation {
  /// Which of the commands was chosen.
  std::size_t command = 0;
  Arguments arguments;
  std::vector<std::string> operands;
};

/// Returns nothing if it has printed the help or the version. Throws InputError.
/// Words that belong to no option are an error unless `operands_help` describes them.
std::optional<Invocation> parse_command_line(int argc, const char* const* argv, const Syntax& program,
                                             const std::vector<Syntax>& commands,
                                             const std::string& operands_help = "");

}  // namespace viscolb::drivers
