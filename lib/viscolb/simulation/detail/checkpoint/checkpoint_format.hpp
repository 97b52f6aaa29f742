// What the writer and the reader of checkpoints agree on.
#pragma once

#include <viscolb/grid/domain.hpp>
#include <viscolb/simulation/detail/checkpoint/hdf5_file.hpp>

namespace viscolb::detail::stored {

/// The version of the checkpoint format. Raise it with any change that an earlier release would misread, and keep
/// reading the earlier ones.
constexpr Index version = 2;

constexpr const char* version_name = "format_version";
/// Tells the files of one checkpoint from those of another.
constexpr const char* stamp_name = "stamp";
constexpr const char* grid_name = "grid";
constexpr const char* boxes_name = "part_boxes";
constexpr const char* cell_map_name = "cell_map";

inline std::string shared_name(const std::string& name) { return "shared/" + name; }
inline std::string field_name(const std::string& name) { return "fields/" + name; }
inline std::string keys_name(const std::string& name) { return "records/" + name + "/keys"; }
inline std::string values_name(const std::string& name) { return "records/" + name + "/values"; }
inline std::string attachment_name(std::size_t i) { return "attachments/" + std::to_string(i) + "/name"; }
inline std::string attachment_content(std::size_t i) { return "attachments/" + std::to_string(i) + "/content"; }

inline std::vector<Index> grid_of(const Domain& domain) {
  return {domain.dimensions,  domain.cells[0],    domain.cells[1],   domain.cells[2],
          domain.periodic[0], domain.periodic[1], domain.periodic[2]};
}

inline std::string part_prefix(const Path& checkpoint) { return checkpoint.filename().string() + ".part-"; }

inline Path part_path(const Path& checkpoint, Index stamp, std::size_t part) {
  if (part == 0) return checkpoint;
  return checkpoint.parent_path() / (part_prefix(checkpoint) + std::to_string(stamp) + "-" + std::to_string(part));
}

}  // namespace viscolb::detail::stored
