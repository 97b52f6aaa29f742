#include "run/launch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <viscolb/core/collective.hpp>
#include <viscolb/core/require.hpp>

#include "flows/fluid_options.hpp"
#include "output/console.hpp"
#include "output/geometry_view.hpp"
#include "output/pictures.hpp"
#include "run/interruption.hpp"
#include "run/run.hpp"

namespace viscolb::drivers {
namespace {

using detail::require;

constexpr int stopped_early = 5;

int threads_in(const Arguments& arguments) { return static_cast<int>(arguments.integer("--threads").value_or(0)); }

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options;
  for (const OptionGroup& group : syntax_of(command).groups)
    options.insert(options.end(), group.options.begin(), group.options.end());
  return options;
}

/// `given` is the command line, and `options` has a case's keys too.
void check_output_options(const Arguments& given, const Arguments& options) {
  for (const char* name : {"--overwrite", "--vtk-every", "--series-every", "--checkpoint-every"}) {
    require(!given.has(name) || options.has("--output"), "{} needs --output", name);
  }
  require(!options.has("--max-wall-time") || writes_checkpoints(options),
          "--max-wall-time needs --output, and a checkpoint there");
  require(!options.has("--vtk-every") || !options.has("--output") || has_vtk(), "--vtk-every needs a build with VTK");
}

class Launch {
 public:
  Launch(const std::string& command, Flow& flow, const Arguments& options, Surroundings& surroundings)
      : command_(command),
        flow_(flow),
        options_(options),
        surroundings_(surroundings),
        output_(options.text("--output")) {
    store_run_options(surroundings.files.attachments(), options);
    if (writes_checkpoints(options) && !options.has("--check")) catch_stop_signals();
  }

  Run make_run(const Flow& flow) const {
    return {command_, flow, options_, surroundings_.communicator, surroundings_.files.attachments()};
  }

  /// Runs the preludes, or what is left of them, and then the main run.
  int finish(Run& main_run) {
    for (Prelude& prelude : flow_.preludes()) {
      // So that the folder can be resumed before the main run has begun.
      main_run.write_checkpoint();
      Run run = make_run(*prelude.flow);
      const std::optional<Path> folder = output_ ? *output_ / prelude.folder : output_;
      if (folder &&
          detail::on_any_rank(surroundings_.communicator, std::filesystem::exists(*folder / checkpoint_name))) {
        run.resume(*folder / checkpoint_name, read_attachments(*folder / checkpoint_name));
      } else {
        run.begin(folder);
      }
      const std::optional<std::vector<Result>> results = run.go();
      if (!results) return stop();
      prelude.results = *results;
    }
    return main_run.go() ? 0 : stop();
  }

 private:
  int stop() const {
    print_line(fmt::format("\nTo go on: viscolb resume {}", output_->string()));
    return stopped_early;
  }

  const std::string& command_;
  Flow& flow_;
  const Arguments& options_;
  Surroundings& surroundings_;
  std::optional<Path> output_;
};

/// The geometry is drawn first, since the picture is of most use when the set-up is refused.
void draw_geometry(const Plan& plan, const Arguments& options) {
  const GeometryView planar(plan.settings, 2, text_view_columns);
  print_line(planar.as_text(plan.units));
  const std::optional<Path> folder(options.text("--output"));
  if (!folder || !has_vtk()) return;
  create_folder(*folder);
  write_geometry_picture(*folder / "geometry.png", plan.settings, plan.units, plan.title);
  print_line(fmt::format("The picture is in {}\n", (*folder / "geometry.png").string()));
}

}  // namespace

Syntax syntax_of(const Command& command) {
  const char* const title = command.name == "run" ? "Case" : "Flow, in lattice units";
  return {command.name,
          command.summary,
          command.example,
          {{title, command.options}, {"Scheme", scheme_options()}, {"Run", run_options()}}};
}

Syntax resume_syntax() {
  return {"resume",
          "Take a run up again from its checkpoint",
          "viscolb resume out --steps 20000",
          {{"Run", resume_options()}}};
}

/// mpirun binds each of two ranks to one core, unless it is told otherwise. A batch system gives what was asked of it.
void note_idle_cores(const Arguments& arguments, const Communicator& communicator) {
  const bool is_chosen =
      arguments.has("--threads") || std::getenv("OMP_NUM_THREADS") != nullptr || std::getenv("SLURM_JOB_ID") != nullptr;
  if (communicator.size() == 1 || is_chosen || backend() != "openmp") return;
  if (const int idle = detail::cores_left_idle(detail::cores_on_node(communicator)); idle > 0)
    print_note(fmt::format(
        "the ranks are bound so that {} of the machine's cores stay idle: give mpirun --bind-to none", idle));
}

int start(const Command& command, const Arguments& arguments, const Communicator& communicator) {
  const Runtime runtime(threads_in(arguments), communicator);
  note_idle_cores(arguments, communicator);
  const SetUpProgress progress;
  Surroundings surroundings{communicator, {}};
  const std::unique_ptr<Flow> flow = command.make_flow(arguments, surroundings);
  Arguments options = flow->plan().run_defaults;
  options.override_with(arguments);
  check_output_options(arguments, options);
  require(flow->preludes().empty() || !options.has("--start-from"), "--start-from goes with one --size alone");
  const std::optional<Path> output(options.text("--output"));
  const bool only_checks = arguments.has("--check");
  if (output && !only_checks && communicator.rank() == 0) OutputFolder::check(*output, arguments.has("--overwrite"));
  if (only_checks && communicator.rank() == 0) draw_geometry(flow->plan(), options);

  // Whatever could refuse the set-up comes before the earlier run is removed.
  store_command(surroundings.files.attachments(), command.name, arguments);
  Launch launch(command.name, *flow, options, surroundings);
  for (const Prelude& prelude : flow->preludes()) launch.make_run(*prelude.flow);
  Run run = launch.make_run(*flow);
  if (const auto seed = options.text("--start-from")) run.start_from(find_checkpoint(*seed));
  if (only_checks) {
    run.print_set_up();
    print_line("The case is valid.");
    return 0;
  }
  run.begin(output);
  return launch.finish(run);
}

int resume(const std::vector<Command>& commands, const Arguments& arguments, const Communicator& communicator) {
  require(arguments.has("DIR"), "name the folder of a run: viscolb resume DIR");
  const Runtime runtime(threads_in(arguments), communicator);
  note_idle_cores(arguments, communicator);
  const SetUpProgress progress;
  const Path checkpoint = find_checkpoint(*arguments.text("DIR"));
  Surroundings surroundings{communicator, InputFiles(read_attachments(checkpoint))};
  const Attachments& stored = surroundings.files.attachments();
  surroundings.resumes_format_1 = began_in_format_1(stored);
  const std::string name = stored_command(stored);
  const auto command =
      std::find_if(commands.begin(), commands.end(), [&](const Command& one) { return one.name == name; });
  if (command == commands.end())
    throw FileError(fmt::format("the checkpoint is from a newer viscolb, which has the command {}", name));

  const std::unique_ptr<Flow> flow =
      command->make_flow(stored_flow_arguments(stored, all_options(*command)), surroundings);
  Arguments options = flow->plan().run_defaults;
  options.override_with(stored_run_options(stored));
  options.override_with(arguments);
  Arguments folder;
  folder.add(run_option("--output"), checkpoint.has_parent_path() ? checkpoint.parent_path().string() : ".");
  options.override_with(folder);
  check_output_options(arguments, options);

  Launch launch(name, *flow, options, surroundings);
  Run run = launch.make_run(*flow);
  run.resume(checkpoint, stored);
  return launch.finish(run);
}

}  // namespace viscolb::drivers
