// The viscolb program.
#include <viscolb/simulation/detail/checkpoint/hdf5_file.hpp>
#include <viscolb/study/detail/case/case_flow.hpp>

#include "cli/commands.hpp"
#include "cli/program.hpp"
#include "flows/flows.hpp"

int main(int argc, char** argv) {
  using namespace viscolb::drivers;
  viscolb::detail::skip_hdf5_clean_up();
  return run_program("viscolb", [&](const viscolb::Communicator& communicator) {
    const std::vector<Command> commands{
        poiseuille_command(),  couette_command(),    cavity_command(),  four_roll_command(), cylinder_command(),
        contraction_command(), towed_command(),      sheared_command(), sphere_command(),    squirmer_command(),
        snowman_command(),     suspension_command(), case_command()};
    std::vector<Syntax> syntaxes;
    syntaxes.reserve(commands.size() + 2);
    for (const Command& command : commands) syntaxes.push_back(syntax_of(command));
    syntaxes.push_back(resume_syntax());
    syntaxes.push_back(rheometer_syntax());
    const Syntax program{"viscolb",
                         "Viscoelastic flow: lattice Boltzmann for the solvent, finite volumes for the polymer stress",
                         cavity_command().example,
                         {}};
    const auto invocation = parse_command_line(argc, argv, program, syntaxes);
    if (!invocation) return 0;
    if (invocation->command == commands.size()) return resume(commands, invocation->arguments, communicator);
    if (invocation->command > commands.size()) return show_fluid(invocation->arguments, communicator);
    return start(commands[invocation->command], invocation->arguments, communicator);
  });
}
