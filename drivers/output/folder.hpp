// The folder that receives one run.
#pragma once

#include <string>
#include <vector>

#include "flow.hpp"
#include "output/files.hpp"
#include "output/summary.hpp"

namespace viscolb::drivers {

class OutputFolder {
 public:
  /// Throws InputError if the folder holds another run that may not be overwritten. Touches nothing.
  static void check(const Path& path, bool overwrite);

  /// Creates the folder, and removes the files of an earlier run and no others.
  explicit OutputFolder(Path path);

  void add_to_series(const Sample& sample, const std::vector<ParticleState>& particles);
  /// The fields and the particles. Does nothing if this step's are there already.
  void add_frame(const Simulation& simulation, const Fields& fields);
  void write_table(const Table& table) const;
  void write_summary(const Summary& summary) const;

  const Path& path() const { return path_; }

 private:
  Path path_;
  Index last_series_step_ = -1;
  std::vector<Index> frame_steps_;
};

}  // namespace viscolb::drivers
