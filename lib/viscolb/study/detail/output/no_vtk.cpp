#include <viscolb/study/detail/output/pictures.hpp>

namespace viscolb::detail::study {
namespace {

[[noreturn]] void refuse(const Path& path) { fail_to_write(path, "this build has no VTK"); }

}  // namespace

bool has_vtk() { return false; }

void write_vti(const Path& path, const Box& /*box*/, const std::vector<NamedField>& /*fields*/,
               const Settings& /*settings*/, const Units& /*units*/) {
  refuse(path);
}

void write_surfaces(const Path& path, const std::vector<ParticleState>& /*states*/, const Simulation& /*simulation*/,
                    const Units& /*units*/) {
  refuse(path);
}

void write_vtp(const Path& path, const std::vector<ParticleState>& /*states*/, const Simulation& /*simulation*/,
               const Units& /*units*/) {
  refuse(path);
}

void write_preview(const Path& path, const Simulation& /*simulation*/, const Units& /*units*/,
                   const std::string& /*title*/) {
  refuse(path);
}

void write_geometry_picture(const Path& path, const Settings& /*settings*/, const Units& /*units*/,
                            const std::string& /*title*/) {
  refuse(path);
}

void write_material_picture(const Path& path, const MaterialFunctions& /*functions*/, const std::string& /*title*/,
                            bool /*is_si*/) {
  refuse(path);
}

}  // namespace viscolb::detail::study
