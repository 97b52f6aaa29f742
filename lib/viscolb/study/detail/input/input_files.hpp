// All that a run has read from files. It goes into the checkpoints, so that resuming needs none of them.
#pragma once

#include <functional>
#include <viscolb/simulation/attachments.hpp>
#include <viscolb/study/detail/input/geometry_files.hpp>

namespace viscolb::detail::study {

class InputFiles {
 public:
  InputFiles() = default;
  /// Takes those of a checkpoint, in place of the disk.
  explicit InputFiles(Attachments attachments) : stored_(std::move(attachments)) {}

  const std::string& text(const Path& path, double max_bytes);
  /// It stands in for the content of that file.
  void provide_text(const Path& path, const std::string& content, double max_bytes);
  NumberArray numbers(const Path& path);
  std::vector<Facet> mesh(const Path& path);
  std::vector<Outline> drawing(const Path& path, const std::vector<std::string>& layers);
  Mask mask(const Path& path, const MaskOptions& options);

  /// The run adds its own, whose names do not begin with "input/".
  Attachments& attachments() { return stored_; }

 private:
  const std::string& remember(const std::string& key, const std::function<std::string()>& read);
  template <class Reader>
  auto remember_list(const std::string& key, const Reader& read);

  Attachments stored_;
};

}  // namespace viscolb::detail::study
