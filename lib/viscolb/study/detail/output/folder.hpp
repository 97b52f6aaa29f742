// The folder that receives one run. All ranks call its functions, and the first writes what they share.
#pragma once

#include <viscolb/study/detail/flow.hpp>
#include <viscolb/study/detail/output/frames.hpp>
#include <viscolb/study/detail/output/growing_table.hpp>
#include <viscolb/study/detail/output/summary.hpp>

namespace viscolb::detail::study {

void create_folder(const Path& path);
/// As a CSV file with its name.
void write_table(const Path& folder, const Table& table);

/// Those whose names a run would give, and none of the user's own.
std::vector<Path> files_of_run(const Path& folder);
/// A folder stays if the user has put something of their own in it.
void remove_run_file(const Path& file);

class OutputFolder {
 public:
  /// Throws InputError if the folder holds another run that may not be overwritten. Touches nothing.
  static void check(const Path& path, bool overwrite);

  /// Creates the folder. Throws InputError if a run is going on in it.
  OutputFolder(Path path, const Units& units, const Communicator& communicator);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// Removes the files of an earlier run.
  void clear();
  /// Keeps what an earlier part of this run wrote up to a step, and removes the rest.
  void cut_back_to(Index step);

  void add_to_series(const Sample& sample, const std::vector<ParticleState>& particles, const Plan& plan);
  /// Does nothing if this step's is there already.
  void add_frame(const Simulation& simulation, const FieldOutput& fields) { frames_.add(simulation, fields); }
  void write_table(const Table& table) const;
  void write_summary(const Summary& summary);

  /// After the summary, lets other runs have the folder while this object lives on.
  void release();
  /// Takes it back before anything more is written. Throws InputError if another run has had it.
  void reclaim();

  /// So that no checkpoint gets to the disk ahead of the rows before it.
  void sync() const;

  const Path& path() const { return path_; }

 private:
  void lock();
  bool is_writer() const { return communicator_.rank() == 0; }

  Path path_;
  Communicator communicator_;
  GrowingTable series_;
  GrowingTable trajectories_;
  Frames frames_;
  int lock_ = -1;
  /// When the summary was written, while the folder is released.
  std::optional<std::filesystem::file_time_type> released_;
};

}  // namespace viscolb::detail::study
