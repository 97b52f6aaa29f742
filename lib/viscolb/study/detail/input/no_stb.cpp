#include <viscolb/core/errors.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {

Voxels read_bmp(const Path& path) {
  throw InputError("this build has no stb_image, and cannot read " + path.string() + ": save it as a PNG");
}

}  // namespace viscolb::detail::study
