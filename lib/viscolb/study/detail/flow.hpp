// A flow builds settings and measures the solution. Running it and writing it down are the same for all.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>
#include <viscolb/simulation/detail/rheology.hpp>
#include <viscolb/study/detail/arguments.hpp>
#include <viscolb/study/detail/input/input_files.hpp>
#include <viscolb/study/detail/record.hpp>
#include <viscolb/study/detail/rounding.hpp>
#include <viscolb/study/detail/units.hpp>
#include <viscolb/viscolb.hpp>

namespace viscolb::detail::study {

/// One column of series.csv.
struct Measurement {
  std::string name;
  double value;
  /// The flow is steady when the value changes little beside this. 0 keeps it out of that decision.
  double scale = 0;
};

struct Sample {
  Index step;
  std::vector<Measurement> measurements;

  /// The measurement must exist.
  double operator[](const std::string& name) const {
    const auto is_it = [&](const Measurement& measurement) { return measurement.name == name; };
    return std::find_if(measurements.begin(), measurements.end(), is_it)->value;
  }
};

struct Report {
  std::vector<Result> results;
  std::vector<Table> tables = {};
  std::vector<std::string> notes = {};

  void drop_references() {
    for (Result& result : results) result.reference.reset();
  }
};

/// What the dimensionless numbers are built from.
struct Scales {
  double length = 0;
  double speed = 0;
  double weissenberg = 0;
  /// For the Mach number, where it is above `speed`.
  double top_speed = 0;
};

class Controls;

struct Plan {
  Settings settings;
  Scales scales;
  /// The flow's own resolved options.
  Record parameters;
  /// Things that the user should know about the set-up.
  std::vector<std::string> notes;
  /// The slowest decay time that the flow is expected to have, in steps.
  double settling_time = 0;
  /// The steps between the samples that decide on steadiness; if 0, it follows from the settling time.
  Index sample_interval = 0;
  /// What stands in for --tolerance and --steps, for a flow that needs its own.
  std::optional<double> tolerance;
  std::optional<Index> duration;
  /// The run goes on until this step, however steady it looks.
  double earliest_stop = 0;
  /// It stops here if it is not steady by then. Without this, it is taken to be unsteady once it has gone on for
  /// `patience` times as long as its settling time predicts.
  std::optional<Index> latest_stop;
  double patience = 5;
  /// Otherwise only the last settling time of it is kept, so that a long run does not fill the memory.
  bool needs_whole_history = true;

  /// The rest is for a case file.
  Units units;
  std::string source;
  std::string title;
  /// Stands in for the lines of the header that follow from the parameters.
  Description description;
  /// Options that the command line may override.
  Arguments run_defaults;
  std::shared_ptr<Controls> controls;
  /// Whether the trajectories have a column for the outlet.
  bool lists_departures = false;

  /// The step after which the driving changes by less than a tolerance. It is infinite if it never does.
  std::function<double(double tolerance)> driving_rests_from = [](double /*tolerance*/) { return 0; };
  /// Whether the flow should have caught up with the start, and with the last jump of its driving.
  std::function<bool(Index step)> is_past_start_up = [](Index /*step*/) { return false; };
};

/// In lattice units. A solvent that thins counts at the shear rate of a channel's wall.
inline double nominal_viscosity(const Plan& plan) {
  return detail::nominal_viscosity(plan.settings.fluid, wall_shear_rate(plan.scales.speed, plan.scales.length));
}

class Flow;

/// A run whose results another one needs. It goes first, into a subfolder.
struct Prelude {
  std::string folder;
  std::unique_ptr<Flow> flow;
  std::vector<Result> results = {};
};

/// On several ranks, all call each function together.
class Flow {
 public:
  virtual ~Flow() = default;

  const Plan& plan() const { return plan_; }
  std::vector<Prelude>& preludes() { return preludes_; }
  /// The history ends before the present state.
  virtual std::vector<Measurement> measure(const Simulation& simulation, const std::vector<Sample>& history) const = 0;
  virtual bool has_reached_goal(const Sample& /*sample*/) const { return false; }
  /// In place of the library's, which knows only lattice units.
  virtual std::optional<std::string> remedy_for_divergence() const { return {}; }

  /// The history ends with the present state.
  virtual Report report(const Simulation& simulation, const std::vector<Sample>& history) const = 0;

 protected:
  Plan plan_;
  std::vector<Prelude> preludes_;
};

/// What a flow and its run need beside their options.
struct Surroundings {
  Communicator communicator;
  /// Gets what the run has to say. It may be empty.
  std::function<void(const std::string&)> print;
  InputFiles files = {};
  /// The limit on wall time counts from here.
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  /// Whether the run goes on from a checkpoint of format 1.
  bool resumes_format_1 = false;
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  /// The physical options, whose meaning and defaults are the flow's own.
  std::vector<Option> options;
  std::function<std::unique_ptr<Flow>(const Arguments&, Surroundings&)> make_flow;
};

}  // namespace viscolb::detail::study
