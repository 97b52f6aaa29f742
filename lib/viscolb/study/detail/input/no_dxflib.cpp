#include <viscolb/core/errors.hpp>
#include <viscolb/study/detail/input/geometry_files.hpp>

namespace viscolb::detail::study {

std::vector<Outline> read_drawing(const Path& path, const std::vector<std::string>& /*layers*/) {
  throw InputError("this build has no dxflib, and cannot read " + path.string());
}

}  // namespace viscolb::detail::study
