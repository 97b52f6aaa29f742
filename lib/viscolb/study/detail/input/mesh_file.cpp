#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/mesh_formats.hpp>

namespace viscolb::detail::study {

std::vector<Facet> read_mesh(const Path& path) {
  const std::string name = path.string();
  const std::string ending = lower_case(path.extension().string());
  require(ending == ".stl" || ending == ".obj" || ending == ".ply",
          "{} is not a mesh: its name must end in .stl, .obj or .ply", name);
  require_mesh_within_limits(path);
  auto* const parse = ending == ".stl" ? parse_stl : ending == ".obj" ? parse_obj : parse_ply;
  std::vector<Facet> facets = parse(read_bytes(path, largest_geometry_file), name);
  require(!facets.empty(), "{} has no triangles", name);
  for (const Facet& facet : facets) {
    for (const auto& corner : facet.values)
      require(norm(convert<double, 3>(corner)) < 1e30, "{} has a vertex that is not finite", name);
  }
  return facets;
}

}  // namespace viscolb::detail::study
