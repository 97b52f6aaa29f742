// A temporary file, for readers that cannot take their input from memory.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {

class ScratchFile {
 public:
  /// Throws FileError.
  ScratchFile() {
    const char* const folder = std::getenv("TMPDIR");
    path_ = (Path(folder != nullptr ? folder : "/tmp") / "viscolb-input-XXXXXX").string();
    const int descriptor = mkstemp(path_.data());
    if (descriptor < 0) fail_to_write(path_, std::strerror(errno));
    close(descriptor);
  }

  ~ScratchFile() { unlink(path_.c_str()); }
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace viscolb::detail::study
