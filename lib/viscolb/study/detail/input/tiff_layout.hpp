// What the pages of a TIFF file stand for, by the description that ImageJ, OME or tifffile has put into it.
#pragma once

#include <string>
#include <vector>
#include <viscolb/core/vector.hpp>

namespace viscolb::detail::study {

struct TiffLayout {
  /// Throws InputError if the description does not fit the pages, or if they run along both z and time.
  /// Programs that write a stack often call its pages channels, which is let pass if a stack is expected.
  TiffLayout(const std::string& name, const std::string& description, Index listed_pages, int samples,
             bool expects_stack);

  /// Above 4 GB, ImageJ lists one page only, and the others follow its pixels.
  Index pages;
  Index channels = 1;
  /// The pages from one channel to the next.
  Index channel_stride = 1;
  std::vector<std::string> notes;

  /// From 1.
  Index channel_of(Index page) const { return 1 + page / channel_stride % channels; }
};

}  // namespace viscolb::detail::study
