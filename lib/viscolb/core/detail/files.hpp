// Writing that leaves a whole file or none. Everything here throws FileError.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace viscolb::detail {

using Path = std::filesystem::path;

/// Lets `write` fill a temporary file, and gives that the final name once it is on the disk.
void replace_file(const Path& path, const std::function<void(const Path& temporary)>& write);

void write_file(const Path& path, std::string_view content);

/// Creates the file if need be. If the content does not fit, the file is cut back to what it was.
void append_to_file(const Path& path, std::string_view content);

/// These return once a file, or the names in a folder, would outlast a loss of power.
void sync_file(const Path& path);
void sync_folder(const Path& path);

[[noreturn]] void fail_to_write(const Path& path, std::string_view reason);

/// What replace_file() appends to a name while it writes.
constexpr std::string_view temporary_suffix = ".partial";

}  // namespace viscolb::detail
