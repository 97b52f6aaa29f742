// The files of a scan that has one for each slice.
#pragma once

#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {

struct Slices {
  /// In a file's name, * stands for any text, ? for one letter, and %d or %04d for a number. A path without these, or
  /// that of a file which exists, is one slice. Throws InputError if no file matches.
  explicit Slices(const Path& pattern);

  /// In the order of their numbers, so that 9 comes before 10.
  std::vector<Path> files;
  /// Of a gap in the numbers.
  std::optional<std::string> note;
};

}  // namespace viscolb::detail::study
