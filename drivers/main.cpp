// The viscolb program.
#include "cli/parser.hpp"
#include "flows/fluid_options.hpp"
#include "run.hpp"

int main(int argc, char** argv) {
  using namespace viscolb::drivers;
  return report_errors("viscolb", [&] {
    const std::vector<Command> commands{
        poiseuille_command(),  couette_command(), cavity_command(),   four_roll_command(), cylinder_command(),
        contraction_command(), sphere_command(),  squirmer_command(), snowman_command(),   suspension_command()};
    std::vector<Syntax> syntaxes;
    syntaxes.reserve(commands.size());
    for (const Command& command : commands) {
      syntaxes.push_back(
          {command.name,
           command.summary,
           command.example,
           {{"Flow, in lattice units", command.options}, {"Scheme", scheme_options()}, {"Run", run_options()}}});
    }
    const Syntax program{"viscolb",
                         "Viscoelastic flow: lattice Boltzmann for the solvent, finite volumes for the polymer stress",
                         cavity_command().example,
                         {}};
    if (const auto invocation = parse_command_line(argc, argv, program, syntaxes)) {
      run(commands[invocation->command], invocation->arguments);
    }
  });
}
