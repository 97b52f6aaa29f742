#include <viscolb/core/errors.hpp>

#include "input/voxels.hpp"

namespace viscolb::drivers {

Voxels read_bmp(const Path& path) {
  throw InputError("this build has no stb_image, and cannot read " + path.string() + ": save it as a PNG");
}

}  // namespace viscolb::drivers
