#include "cli/commands.hpp"

#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/case/case_flow.hpp>
#include <viscolb/study/detail/output/geometry_view.hpp>
#include <viscolb/study/detail/output/pictures.hpp>
#include <viscolb/study/detail/output/screen_text.hpp>
#include <viscolb/study/detail/run/launch.hpp>
#include <viscolb/study/detail/scheme_options.hpp>

#include "cli/console.hpp"
#include "cli/signals.hpp"

namespace viscolb::drivers {
namespace {

int threads_in(const Arguments& arguments) { return static_cast<int>(arguments.integer("--threads").value_or(0)); }

/// mpirun binds each of two ranks to one core, unless it is told otherwise. A batch system gives what was asked of it.
void note_idle_cores(const Arguments& arguments, const Communicator& communicator) {
  const bool is_chosen =
      arguments.has("--threads") || std::getenv("OMP_NUM_THREADS") != nullptr || std::getenv("SLURM_JOB_ID") != nullptr;
  if (communicator.size() == 1 || is_chosen || backend() != "openmp") return;
  if (const int idle = detail::cores_left_idle(detail::cores_on_node(communicator)); idle > 0)
    print(note_text(fmt::format(
        "the ranks are bound so that {} of the machine's cores stay idle: give mpirun --bind-to none", idle)));
}

/// The geometry is drawn before the set-up, since the picture is of most use when that is refused.
void check_case(Launch& launch, const Communicator& communicator) {
  const Plan& plan = launch.flow().plan();
  if (communicator.rank() == 0) print(GeometryView(plan.settings, 2, text_view_columns).as_text(plan.units) + "\n");
  if (const auto folder = launch.output(); folder && has_vtk() && communicator.rank() == 0) {
    create_folder(*folder);
    write_geometry_picture(*folder / "geometry.png", plan.settings, plan.units, plan.title);
    print(fmt::format("The picture is in {}\n\n", (*folder / "geometry.png").string()));
  }
  launch.set_up().print_set_up();
  print("The case is valid.\n");
}

Summary run_to_end(Run& run) {
  run.open();
  if (!run.folder()) print(note_text("no files are written without --output"));
  std::optional<std::string> signal;
  for (ProgressBar bar(run.work()); !run.has_ended();) {
    signal = caught_signal(run.simulation().communicator());
    if (signal) break;
    run.advance_briefly();
    bar.update(run.work(), run.steps_left(), run.mlups());
  }
  return run.finish(signal);
}

/// Runs the preludes, or what is left of them, and then the main run. Returns false if it was stopped early.
bool run_all(Launch& launch, Run& main_run) {
  for (Prelude& prelude : launch.flow().preludes()) {
    // So that the folder can be resumed before the main run has begun.
    main_run.write_checkpoint();
    const std::unique_ptr<Run> run = launch.make_run(*prelude.flow);
    const auto folder = launch.output() ? *launch.output() / prelude.folder : launch.output();
    if (folder &&
        detail::on_any_rank(run->simulation().communicator(), std::filesystem::exists(*folder / checkpoint_name))) {
      run->resume(*folder / checkpoint_name, read_attachments(*folder / checkpoint_name));
    } else {
      run->begin(folder);
    }
    const Summary summary = run_to_end(*run);
    if (summary.interruption) return false;
    prelude.results = summary.results;
  }
  return !run_to_end(main_run).interruption;
}

int set_up_and_run(Launch& launch, bool is_new) {
  constexpr int stopped_early = 5;
  if (writes_checkpoints(launch.options())) catch_stop_signals();
  Run& run = launch.set_up();
  // Whatever could refuse the set-up has come before this, which removes an earlier run.
  if (is_new) run.begin(launch.output());
  if (run_all(launch, run)) return 0;
  print(fmt::format("\nTo go on: viscolb resume {}\n", launch.output()->string()));
  return stopped_early;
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

Syntax rheometer_syntax() {
  const std::vector<Option> of_case = case_command().options;
  return {"rheometer",
          "The viscosity, normal stresses, start-up, extension and moduli of a case's fluid",
          "viscolb rheometer cases/tutorial.toml --output out",
          {{"Case",
            {*detail::find_named(of_case, "CASE"),
             *detail::find_named(of_case, "--set"),
             {"--output", Option::Kind::path, "Folder for the tables and the picture"}}}}};
}

int show_fluid(const Arguments& arguments, const Communicator& communicator) {
  detail::require(arguments.has("CASE"), "name a case file: viscolb rheometer CASE.toml");
  const Runtime runtime(0, communicator);
  if (communicator.rank() != 0) return 0;
  const std::optional<std::string> output = arguments.text("--output");
  print(rheometer({*arguments.text("CASE"), arguments.words("--set")}, output).report + "\n");
  print(output ? fmt::format("The tables and the picture are in {}\n", *output)
               : note_text("no files are written without --output"));
  return 0;
}

int start(const Command& command, const Arguments& arguments, const Communicator& communicator) {
  Surroundings surroundings{communicator, print};
  const Runtime runtime(threads_in(arguments), communicator);
  note_idle_cores(arguments, communicator);
  const SetUpProgress progress;
  Launch launch(command, arguments, std::move(surroundings));
  if (!arguments.has("--check")) return set_up_and_run(launch, true);
  check_case(launch, communicator);
  return 0;
}

int resume(const std::vector<Command>& commands, const Arguments& arguments, const Communicator& communicator) {
  detail::require(arguments.has("DIR"), "name the folder of a run: viscolb resume DIR");
  Surroundings surroundings{communicator, print};
  const Runtime runtime(threads_in(arguments), communicator);
  note_idle_cores(arguments, communicator);
  const SetUpProgress progress;
  Launch launch(commands, "a newer viscolb", find_checkpoint(*arguments.text("DIR")), arguments,
                std::move(surroundings));
  return set_up_and_run(launch, false);
}

}  // namespace viscolb::drivers
