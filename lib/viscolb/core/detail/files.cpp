#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <viscolb/core/detail/files.hpp>
#include <viscolb/core/errors.hpp>

namespace viscolb::detail {
namespace {

class OpenFile {
 public:
  OpenFile(const Path& path, int flags)
      : path_(path), descriptor_(open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666)) {
    check(descriptor_ >= 0);
  }
  ~OpenFile() { close(descriptor_); }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;

  void append(std::string_view content) const {
    const off_t old_size = lseek(descriptor_, 0, SEEK_END);
    while (!content.empty()) {
      const ssize_t written = write(descriptor_, content.data(), content.size());
      if (written >= 0) {
        content.remove_prefix(written);
      } else if (const int reason = errno; reason != EINTR) {
        check(ftruncate(descriptor_, old_size) == 0);
        fail_to_write(path_, std::strerror(reason));
      }
    }
  }

  // Network and copy-on-write file systems may notice only now that they are full.
  void sync() const { check(fsync(descriptor_) == 0); }

 private:
  void check(bool succeeded) const {
    if (!succeeded) fail_to_write(path_, std::strerror(errno));
  }

  Path path_;
  int descriptor_;
};

}  // namespace

void fail_to_write(const Path& path, std::string_view reason) {
  const Path name = path.extension() == temporary_suffix ? path.parent_path() / path.stem() : path;
  throw FileError(fmt::format("could not write {}: {}", name.string(), reason));
}

void replace_file(const Path& path, const std::function<void(const Path&)>& write) {
  const Path temporary = Path(path) += temporary_suffix;
  std::error_code error;
  try {
    write(temporary);
    sync_file(temporary);
    std::filesystem::rename(temporary, path, error);
    if (error) fail_to_write(path, error.message());
  } catch (...) {
    std::filesystem::remove(temporary, error);
    throw;
  }
}

void sync_file(const Path& path) { OpenFile(path, 0).sync(); }

void sync_folder(const Path& path) {
  const int descriptor = open(path.empty() ? "." : path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  // Some file systems cannot, and need not.
  fsync(descriptor);
  close(descriptor);
}

void write_file(const Path& path, std::string_view content) {
  replace_file(path, [&](const Path& temporary) { OpenFile(temporary, O_CREAT | O_TRUNC).append(content); });
}

void append_to_file(const Path& path, std::string_view content) { OpenFile(path, O_CREAT).append(content); }

}  // namespace viscolb::detail
