// Runs a case file from your own program, as the program does. It is in the library viscolb::study.
// All numbers are in the case's units, but for counts of steps and of cells.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>
#include <viscolb/viscolb.hpp>

namespace viscolb {

/// A case, and the keys that override it.
struct Case {
  /// The files that the case names are found from its folder. With `text`, it is only the name in messages.
  std::filesystem::path file;
  /// Each is KEY=VALUE, as the program's --set takes it.
  std::vector<std::string> set = {};
  /// The case itself, in TOML, in place of the file's content.
  std::optional<std::string> text = {};
};

/// The program's options of the same names. Each comes before the case's own key.
struct StudyOptions {
  /// The folder for the summary, series, fields, preview and checkpoint.
  std::optional<std::filesystem::path> output = {};
  /// Replaces the run that the folder holds.
  bool overwrite = false;
  /// Takes the first state from the checkpoint in this folder.
  std::optional<std::filesystem::path> start_from = {};
  /// Ends at this step, and not when the results have converged.
  std::optional<Index> steps = {};
  /// The relative change that counts as steady.
  std::optional<double> tolerance = {};
  /// Gets the header, the notes and the results as the program prints them.
  std::function<void(const std::string&)> print = {};
  /// Goes to the steady state by the fastest path, which is not the flow's own.
  bool steady = false;
};

/// A case that is being run. It needs a Runtime. On several ranks, each makes the same calls and gets the same answers.
class Study {
 public:
  /// Numbers in named columns.
  struct Table {
    std::vector<std::string> columns;
    std::vector<std::vector<double>> rows;
  };

  /// A field of the whole domain.
  struct Field {
    /// 3 for a vector. A tensor has xx, yy, zz, xy, yz and xz.
    int components;
    /// Those of a cell lie together, and the cells are in the order of Box::offset().
    std::vector<double> values;
  };

  /// What turns the lattice's cells and steps into the case's units.
  struct Scales {
    /// Otherwise the case is in lattice units.
    bool is_si;
    double cell_size;
    double time_step;
    /// The domain's lower corner.
    Vec3 origin;
  };

  /// Sets the case up at step 0. Throws InputError or FileError.
  explicit Study(const Case& input, const StudyOptions& options = {}, const Communicator& communicator = {});
  /// Takes up the run in a folder, and goes on writing there. Of the options it takes `steps`, `tolerance` and `print`.
  static Study resume(const std::filesystem::path& folder, const StudyOptions& options = {},
                      const Communicator& communicator = {});
  ~Study();
  Study(Study&& other) noexcept;
  Study& operator=(Study&& other) noexcept;

  /// Advances to the case's end, and finishes. Whatever advances may throw DivergenceError.
  void run();
  /// Advances by so many steps, wherever the case would end.
  void advance(Index steps);
  /// Advances for a tenth of a second at most, for a loop of your own. Slices change no result.
  void advance_briefly(Index max_steps = std::numeric_limits<Index>::max());
  /// Whether the run is steady, at its goal, at its last step or out of wall time.
  bool has_ended() const;
  /// An estimate of the steps until the run ends.
  double steps_left() const;
  /// Prints the results, and completes the output folder. `interruption` names what stopped it early, if anything did.
  void finish(const std::optional<std::string>& interruption = {});
  /// Writes a checkpoint into a folder, from which the program can resume too. Throws InputError if the folder holds
  /// another run, unless that may be overwritten.
  void save(const std::filesystem::path& folder, bool overwrite = false);

  /// The factors of the case's table `controls`.
  std::map<std::string, double> controls() const;
  /// Changes a factor of the table `controls`, from the next step on.
  void set_control(const std::string& name, double factor);

  /// The present value of each column of the series, and the extremes of the conformation.
  std::map<std::string, double> results();
  /// As summary.json would have it now.
  std::string summary_json();
  /// The rows of series.csv so far.
  const Table& series() const;
  /// The steps between the rows of the series.
  Index series_every() const;
  /// As trajectories.csv has them: a row for each particle and each row of the series.
  const Table& trajectories() const;
  /// The columns of trajectories() at present, with a row for each particle.
  Table particles() const;
  /// The case's lines, by name.
  std::map<std::string, Table> lines();
  /// All that field() knows, whether the case writes them or not.
  std::vector<std::string> field_names() const;
  /// Throws InputError if there is no such field.
  Field field(const std::string& name) const;

  Scales scales() const;
  /// The solver, in lattice units.
  const Simulation& simulation() const;

 private:
  struct State;
  explicit Study(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// What a rheometer would measure of a case's fluid, by the solver's own laws.
struct MaterialFunctions {
  /// shear_rate, shear_stress, viscosity, n1 and n2.
  Study::Table steady_shear;
  /// shear_rate, time, shear_stress, viscosity and n1, for a few rates one after another.
  Study::Table start_up;
  /// extension_rate, uniaxial_viscosity and planar_viscosity, as far as they are bounded.
  Study::Table extension;
  /// The angular frequency, g_prime and g_double_prime.
  Study::Table oscillation;
  /// The range that the case's flow will meet, if it has one.
  std::optional<std::array<double, 2>> case_shear_rates;
  /// Of a falling flow curve, or an unbounded extension.
  std::vector<std::string> warnings;
  /// As the program prints it.
  std::string report;
};

/// The case may hold nothing but its fluid and units. `output` is a folder for the tables and a picture. It needs a
/// Runtime, and runs on the calling rank alone. Throws InputError or FileError.
MaterialFunctions rheometer(const Case& input, const std::optional<std::filesystem::path>& output = {});

}  // namespace viscolb
