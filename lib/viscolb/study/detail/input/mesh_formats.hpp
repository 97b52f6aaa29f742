// STL, OBJ and PLY. VTK's readers trust the counts in a file, and misread decimal commas and UTF-16, so checking a file
// for them took as much as reading it. These throw InputError, with the file's `name`.
#pragma once

#include <string>
#include <viscolb/study/detail/input/geometry_files.hpp>

namespace viscolb::detail::study {

/// Reads no more than the head of the file.
void require_mesh_within_limits(const Path& path);

std::vector<Facet> parse_stl(std::string bytes, const std::string& name);
std::vector<Facet> parse_obj(std::string bytes, const std::string& name);
std::vector<Facet> parse_ply(std::string bytes, const std::string& name);

}  // namespace viscolb::detail::study
