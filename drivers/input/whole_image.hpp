// VTK's readers hand out as much of a damaged picture as they could decode, and misread some kinds of TIFF, without a
// word. These throw InputError for such files.
#pragma once

#include "input/text.hpp"

namespace viscolb::drivers {

void require_whole_png(const Path& path);
void require_whole_tiff(const Path& path);

}  // namespace viscolb::drivers
