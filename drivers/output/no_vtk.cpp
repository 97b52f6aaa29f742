#include "output/pictures.hpp"

namespace viscolb::drivers {

bool has_vtk() { return false; }

void write_vti(const Path& path, const Fields& /*fields*/, const Settings& /*settings*/) {
  fail_to_write(path, "this build has no VTK");
}

void write_vtp(const Path& path, const std::vector<ParticleState>& /*states*/, const Settings& /*settings*/) {
  fail_to_write(path, "this build has no VTK");
}

void write_preview(const Path& path, const Fields& /*fields*/, const Settings& /*settings*/,
                   const std::string& /*title*/) {
  fail_to_write(path, "this build has no VTK");
}

}  // namespace viscolb::drivers
