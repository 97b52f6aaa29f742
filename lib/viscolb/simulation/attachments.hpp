// What a program stores with a checkpoint, beside the state: its own input, for instance.
#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace viscolb {

/// Any bytes, by name.
using Attachments = std::map<std::string, std::string>;

/// Throws FileError.
Attachments read_attachments(const std::filesystem::path& checkpoint);

}  // namespace viscolb
