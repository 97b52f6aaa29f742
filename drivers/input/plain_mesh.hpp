// VTK's mesh readers expect one layout, and trust the counts that a file gives. These functions check a file's bytes,
// and return them in that layout. They throw InputError, with the file's `name`.
#pragma once

#include <string>

#include "input/text.hpp"

namespace viscolb::drivers {

/// Reads no more than the head of the file.
void require_mesh_within_limits(const Path& path);

std::string plain_stl(std::string bytes, const std::string& name);
std::string plain_obj(std::string bytes, const std::string& name);
std::string plain_ply(std::string bytes, const std::string& name);

}  // namespace viscolb::drivers
