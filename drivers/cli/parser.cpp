#include "cli/parser.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/runtime.hpp>

namespace viscolb::drivers {
namespace {

std::string placeholder(const Option& option) {
  std::vector<std::string> forms = option.words;
  if (option.kind == Option::Kind::real) forms.emplace_back("X");
  if (option.kind == Option::Kind::integer) forms.emplace_back("N");
  if (option.kind == Option::Kind::path) forms.emplace_back("PATH");
  if (option.kind == Option::Kind::duration) forms.emplace_back("TIME");
  if (option.kind == Option::Kind::text) forms.emplace_back("KEY=VALUE");
  return fmt::to_string(fmt::join(forms, "|"));
}

void declare(CLI::App& app, const Syntax& syntax) {
  app.footer("Example:\n  " + syntax.example);
  for (const OptionGroup& group : syntax.groups) {
    for (const Option& option : group.options) {
      const std::string& help = option.help;
      if (option.kind == Option::Kind::flag) {
        app.add_flag(option.name, help)->disable_flag_override()->group(group.title);
      } else {
        CLI::Option* const added =
            app.add_option(option.name, help)->type_name(placeholder(option))->group(group.title);
        if (option.is_list) added->take_all();
        if (option.is_list && option.kind != Option::Kind::text)
          added->delimiter(',')->expected(1, -1)->allow_extra_args();
      }
    }
  }
}

Arguments collect(const CLI::App& app, const Syntax& syntax) {
  Arguments arguments;
  for (const OptionGroup& group : syntax.groups) {
    for (const Option& option : group.options) {
      for (const std::string& text : app.get_option(option.name)->results()) arguments.add(option, text);
    }
  }
  return arguments;
}

}  // namespace

std::optional<Invocation> parse_command_line(int argc, const char* const* argv, const Syntax& program,
                                             const std::vector<Syntax>& commands, const std::string& operands_help) {
  constexpr std::size_t help_column = 36;
  Invocation invocation;
  CLI::App app(program.summary, program.name);
  app.get_formatter()->column_width(help_column);
  app.set_version_flag(
      "--version", fmt::format("{} {} ({}), commit {}", program.name, version(), backend(), detail::source_commit()));
  app.require_subcommand(0, 1);
  std::vector<std::string> names;
  for (const Syntax& command : commands) {
    declare(*app.add_subcommand(command.name, command.summary), command);
    names.push_back(command.name);
  }
  declare(app, program);
  if (!operands_help.empty()) app.add_option("FILE", invocation.operands, operands_help);

  const std::string choices = commands.empty() ? "" : fmt::format("the commands are {}; ", fmt::join(names, ", "));
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    throw InputError(chosen.empty()
                         ? fmt::format("{} ({}see {} --help)", error.what(), choices, program.name)
                         : fmt::format("{} (see {} {} --help)", error.what(), program.name, chosen[0]->get_name()));
  }

  if (commands.empty()) {
    invocation.arguments = collect(app, program);
    return invocation;
  }
  detail::require(!app.get_subcommands().empty(), "choose a command ({}see {} --help)", choices, program.name);
  const CLI::App& chosen = *app.get_subcommands().front();
  while (commands[invocation.command].name != chosen.get_name()) ++invocation.command;
  invocation.arguments = collect(chosen, commands[invocation.command]);
  return invocation;
}

}  // namespace viscolb::drivers
