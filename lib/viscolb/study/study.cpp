#include <fstream>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/simulation/detail/engine.hpp>
#include <viscolb/study.hpp>
#include <viscolb/study/detail/case/case_flow.hpp>
#include <viscolb/study/detail/case/controls.hpp>
#include <viscolb/study/detail/case/node.hpp>
#include <viscolb/study/detail/case/observer.hpp>
#include <viscolb/study/detail/output/series_rows.hpp>
#include <viscolb/study/detail/run/launch.hpp>

namespace viscolb {
namespace {

namespace study = detail::study;
using detail::require;

study::Arguments arguments_for(const StudyOptions& options) {
  study::Arguments arguments;
  const auto add = [&](const char* name, const std::string& text) { arguments.add(study::run_option(name), text); };
  if (options.output) add("--output", options.output->string());
  if (options.overwrite) add("--overwrite", "true");
  if (options.start_from) add("--start-from", options.start_from->string());
  if (options.steps) add("--steps", fmt::to_string(*options.steps));
  if (options.tolerance) add("--tolerance", fmt::to_string(*options.tolerance));
  if (options.steady) add("--steady", "true");
  return arguments;
}

/// The rows that the first rank finds in a table of the output folder.
std::vector<std::vector<double>> rows_written(const detail::Path& path, std::size_t columns,
                                              const Communicator& communicator) {
  std::vector<double> numbers;
  std::ifstream file(path);
  std::string line;
  for (std::getline(file, line); communicator.rank() == 0 && std::getline(file, line);) {
    const std::vector<std::string_view> words = study::split(line, ',');
    if (words.size() != columns)
      throw FileError(fmt::format("{} has been changed: its rows need {} columns", path.string(), columns));
    // Only the gap of a lone particle is not finite.
    for (const std::string_view word : words)
      numbers.push_back(study::parse_number(word).value_or(word == "inf" ? HUGE_VAL : NAN));
  }
  numbers = detail::gather(communicator, numbers);
  std::vector<std::vector<double>> rows;
  for (std::size_t i = 0; i < numbers.size(); i += columns) rows.emplace_back(&numbers[i], &numbers[i] + columns);
  return rows;
}

}  // namespace

struct Study::State {
  template <class... Arguments>
  explicit State(Arguments&&... arguments) : launch(std::forward<Arguments>(arguments)...), run(launch.set_up()) {
    study::Sample blank{};
    for (const std::string& name : observer().names()) blank.measurements.push_back({name, 0});
    series.columns = study::series_columns(blank);
    trajectories.columns = study::trajectory_columns(launch.flow().plan());
    run.on_row = [this](const study::Sample& sample, const std::vector<ParticleState>& particles) {
      const Index last_step = series.rows.empty() ? -1 : static_cast<Index>(series.rows.back().front());
      if (sample.step == last_step) return;
      series.rows.push_back(study::series_row(sample));
      for (auto& row : study::trajectory_rows(last_step, sample.step, particles, launch.flow().plan()))
        trajectories.rows.push_back(std::move(row));
    };
  }

  const study::Observer& observer() { return study::observer_of(launch.flow()); }
  const study::Units& units() { return launch.flow().plan().units; }
  study::Controls& controls() { return *launch.flow().plan().controls; }

  /// An error on one rank is thrown on all.
  void together(const std::function<void()>& body) const { detail::together(run.simulation().communicator(), body); }

  study::Launch launch;
  study::Run& run;
  Table series;
  Table trajectories;
};

Study::Study(std::unique_ptr<State> state) : state_(std::move(state)) {}

Study::Study(const Case& input, const StudyOptions& options, const Communicator& communicator) {
  require(detail::has_runtime(), "create a viscolb::Runtime before the first Study");
  detail::together(communicator, [&] {
    study::Surroundings surroundings{communicator, options.print};
    study::Arguments arguments = study::arguments_of(input, surroundings);
    arguments.override_with(arguments_for(options));
    state_ = std::make_unique<State>(study::case_command(), arguments, std::move(surroundings));
    state_->run.begin(state_->launch.output());
    state_->run.open();
  });
}

Study Study::resume(const std::filesystem::path& folder, const StudyOptions& options,
                    const Communicator& communicator) {
  require(detail::has_runtime(), "create a viscolb::Runtime before the first Study");
  require(!options.output && !options.overwrite && !options.start_from && !options.steady,
          "a resumed run stays in its folder, and takes no output, overwrite, start_from or steady");
  std::unique_ptr<State> state;
  detail::together(communicator, [&] {
    state = std::make_unique<State>(std::vector<study::Command>{study::case_command()}, "the viscolb program",
                                    study::find_checkpoint(folder), arguments_for(options),
                                    study::Surroundings{communicator, options.print});
    const detail::Path& output = state->run.folder()->path();
    state->series.rows = rows_written(output / "series.csv", state->series.columns.size(), communicator);
    state->trajectories.rows =
        rows_written(output / "trajectories.csv", state->trajectories.columns.size(), communicator);
    state->run.open();
  });
  return Study(std::move(state));
}

Study::~Study() = default;
Study::Study(Study&& other) noexcept = default;
Study& Study::operator=(Study&& other) noexcept = default;

void Study::run() {
  while (!has_ended()) advance_briefly();
  finish();
}

void Study::advance(Index steps) {
  require(steps >= 0 && steps <= static_cast<Index>(study::max_steps), "a study cannot advance by {} steps", steps);
  for (const Index last = simulation().step() + steps; simulation().step() < last;)
    advance_briefly(last - simulation().step());
}

void Study::advance_briefly(Index max_steps) {
  require(max_steps >= 0, "a study cannot advance by {} steps", max_steps);
  const Index last_step = simulation().step() + std::min(max_steps, static_cast<Index>(study::max_steps));
  if (max_steps > 0) state_->together([&] { state_->run.advance_briefly(last_step); });
}

bool Study::has_ended() const { return state_->run.has_ended(); }
double Study::steps_left() const { return state_->run.steps_left(); }

void Study::finish(const std::optional<std::string>& interruption) {
  state_->together([&] { state_->run.finish(interruption); });
}

void Study::save(const std::filesystem::path& folder, bool overwrite) {
  state_->together([&] { state_->run.save_into(folder, overwrite); });
}

std::map<std::string, double> Study::controls() const { return state_->controls().factors(); }

void Study::set_control(const std::string& name, double factor) {
  const std::map<std::string, double> before = controls();
  state_->controls().set(name, factor, simulation().step());
  if (controls() != before) state_->run.replan();
}

std::map<std::string, double> Study::results() {
  std::map<std::string, double> values;
  for (const study::Result& result : state_->run.readings()) values[result.name] = std::get<double>(result.value);
  return values;
}

std::string Study::summary_json() { return to_json(state_->run.summary()); }
const Study::Table& Study::series() const { return state_->series; }
Index Study::series_every() const { return state_->run.schedule().series_every; }
const Study::Table& Study::trajectories() const { return state_->trajectories; }

Study::Table Study::particles() const {
  Table table{state_->trajectories.columns, {}};
  for (const ParticleState& particle : simulation().particles())
    table.rows.push_back(
        study::trajectory_row(simulation().step(), table.rows.size(), particle, state_->launch.flow().plan()));
  return table;
}

std::map<std::string, Study::Table> Study::lines() {
  std::map<std::string, Table> tables;
  for (const study::Table& table : state_->observer().sample_lines(simulation()))
    tables[table.name.substr(table.name.find('_') + 1)] = {table.columns, table.rows};
  return tables;
}

std::vector<std::string> Study::field_names() const { return state_->run.fields().names(); }

Study::Field Study::field(const std::string& name) const {
  study::FieldValues own = state_->run.fields().field(simulation(), name).field;
  const detail::Partition& partition = detail::engine_of(simulation()).partition();
  return {own.components, partition.gather_box(partition.domain().box(), std::move(own.values), own.components)};
}

Study::Scales Study::scales() const {
  const study::Units& units = state_->units();
  return {units.is_si, units.length, units.time, units.origin};
}

const Simulation& Study::simulation() const { return state_->run.simulation(); }

}  // namespace viscolb
