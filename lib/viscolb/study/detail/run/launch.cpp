#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/output/pictures.hpp>
#include <viscolb/study/detail/run/launch.hpp>
#include <viscolb/study/detail/run/set_up.hpp>
#include <viscolb/study/detail/scheme_options.hpp>

namespace viscolb::detail::study {
namespace {

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options = command.options;
  for (const std::vector<Option>& group : {scheme_options(), run_options()})
    options.insert(options.end(), group.begin(), group.end());
  return options;
}

/// `given` is the command line, and `options` has a case's keys too.
void check_output_options(const Arguments& given, const Arguments& options) {
  for (const char* name :
       {"--overwrite", "--vtk-every", "--series-every", "--checkpoint-every", "--fields", "--average"}) {
    require(!given.has(name) || options.has("--output"), "{} needs --output", name);
  }
  for (const char* name : {"--average-from", "--average-every"})
    require(!options.has(name) || options.has("--average"), "{} needs --average", name);
  require(!options.has("--max-wall-time") || writes_checkpoints(options),
          "--max-wall-time needs --output, and a checkpoint there");
  for (const char* name : {"--vtk-every", "--fields", "--average"})
    require(!options.has(name) || !options.has("--output") || has_vtk(), "{} needs a build with VTK", name);
}

void check_steady(const Arguments& options, const Plan& plan) {
  if (!options.has("--steady")) return;
  require(!plan.duration, "--steady does not go with this flow, which is followed for a set time");
  require(std::isfinite(Schedule(options, plan).driving_rests_from),
          "--steady needs a driving that comes to rest, and this one keeps changing or feeds particles in");
  require(!options.has("--average"), "--steady leaves nothing to --average");
}

}  // namespace

Launch::Launch(const Command& command, const Arguments& arguments, Surroundings surroundings)
    : surroundings_(std::move(surroundings)),
      command_(command.name),
      flow_(command.make_flow(arguments, surroundings_)),
      options_(flow_->plan().run_defaults) {
  options_.override_with(arguments);
  check_output_options(arguments, options_);
  check_steady(options_, flow_->plan());
  require(flow_->preludes().empty() || !options_.has("--start-from"), "--start-from goes with one --size alone");
  if (output() && !arguments.has("--check") && surroundings_.communicator.rank() == 0)
    OutputFolder::check(*output(), arguments.has("--overwrite"));
  store_command(surroundings_.files.attachments(), command_, arguments);
}

Launch::Launch(const std::vector<Command>& commands, const char* others_need, const Path& checkpoint,
               const Arguments& arguments, Surroundings surroundings)
    : surroundings_(std::move(surroundings)), checkpoint_(checkpoint) {
  surroundings_.files = InputFiles(read_attachments(checkpoint));
  const Attachments& stored = surroundings_.files.attachments();
  surroundings_.resumes_format_1 = began_in_format_1(stored);
  command_ = stored_command(stored);
  const Command* const command = find_named(commands, command_);
  if (command == nullptr)
    throw FileError(fmt::format("the checkpoint is of the command {}, which takes {}", command_, others_need));

  const std::vector<Option> known = all_options(*command);
  Arguments of_flow = stored_flow_arguments(stored, known);
  // Runs of format 1 had none, and chose their speeds and steps to do without.
  if (surroundings_.resumes_format_1) of_flow.add(*find_named(known, "--added-viscosity"), "0");
  flow_ = command->make_flow(of_flow, surroundings_);
  options_ = flow_->plan().run_defaults;
  options_.override_with(stored_run_options(stored));
  options_.override_with(arguments);
  Arguments folder;
  folder.add(run_option("--output"), checkpoint.has_parent_path() ? checkpoint.parent_path().string() : ".");
  options_.override_with(folder);
  check_output_options(arguments, options_);
  check_steady(options_, flow_->plan());
}

Run& Launch::set_up() {
  store_run_options(surroundings_.files.attachments(), options_);
  for (const Prelude& prelude : flow_->preludes())
    check_set_up(prelude.flow->plan(), options_, surroundings_.communicator);
  run_ = make_run(*flow_);
  if (checkpoint_) {
    run_->resume(*checkpoint_, surroundings_.files.attachments());
  } else if (const auto seed = options_.text("--start-from")) {
    run_->start_from(find_checkpoint(*seed));
  }
  return *run_;
}

std::unique_ptr<Run> Launch::make_run(const Flow& flow) {
  return std::make_unique<Run>(command_, flow, options_, surroundings_);
}

}  // namespace viscolb::detail::study
