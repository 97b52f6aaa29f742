// Checkpoints on the disk. docs/checkpoints.md describes the format.
//
// Each rank writes a file of its own. That of the first rank also holds what all share, names the others, and is
// renamed into place last, so a checkpoint is replaced at one stroke.
#pragma once

#include <functional>
#include <viscolb/core/detail/files.hpp>
#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/simulation/attachments.hpp>

namespace viscolb::detail {

class CheckpointReader : public Archive {
 public:
  /// Writes into the owned cells of a map on the host.
  virtual void read_cell_map(std::vector<Owner>& owners) = 0;

  /// From now on, a record that is not there keeps its values.
  virtual void allow_missing_records() = 0;
};

/// `owners` is the cell map, by flat index.
void write_checkpoint(const Path& path, const Partition& partition, const Layout& layout,
                      const std::vector<Owner>& owners, const Attachments& attachments,
                      const std::function<void(Archive&)>& fill);

/// Throws InputError if the checkpoint is of another grid.
void read_checkpoint(const Path& path, const Partition& partition, const Layout& layout,
                     const std::function<void(CheckpointReader&)>& take);

}  // namespace viscolb::detail
