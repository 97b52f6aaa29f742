
#include <vtkCellArray.h>
#include <vtkIdList.h>
#include <vtkOBJReader.h>
#include <vtkPLYReader.h>
#include <vtkPolyData.h>
#include <vtkSTLReader.h>
#include <vtkSmartPointer.h>

#include <viscolb/geometry/triangle_mesh.hpp>

#include "input/geometry_files.hpp"
#include "input/plain_mesh.hpp"
#include "input/scratch_file.hpp"
#include "input/vtk_reading.hpp"

namespace viscolb::drivers {
namespace {

using detail::require;

template <class Reader>
vtkSmartPointer<vtkPolyData> read_with(const Path& path, std::string (*make_plain)(std::string, const std::string&)) {
  const ScratchFile scratch;
  detail::append_to_file(scratch.path(), make_plain(read_bytes(path, largest_geometry_file), path.string()));
  const VtkComplaints complaints;
  vtkNew<Reader> reader;
  // The library joins the corners itself, and faster.
  if constexpr (std::is_same_v<Reader, vtkSTLReader>) reader->MergingOff();
  if constexpr (std::is_same_v<Reader, vtkPLYReader>) reader->SetDuplicatePointsForFaceTexture(false);
  reader->SetFileName(scratch.path().c_str());
  reader->Update();
  complaints.require_none(path);
  return reader->GetOutput();
}

vtkSmartPointer<vtkPolyData> read_polygons(const Path& path) {
  const std::string ending = lower_case(path.extension().string());
  require(ending == ".stl" || ending == ".obj" || ending == ".ply",
          "{} is not a mesh: its name must end in .stl, .obj or .ply", path.string());
  require_mesh_within_limits(path);
  if (ending == ".stl") return read_with<vtkSTLReader>(path, plain_stl);
  if (ending == ".obj") return read_with<vtkOBJReader>(path, plain_obj);

  return read_with<vtkPLYReader>(path, plain_ply);
}

}  // namespace

std::vector<Facet> read_mesh(const Path& path) {
  const vtkSmartPointer<vtkPolyData> mesh = read_polygons(path);
  const std::string name = path.string();
  vtkNew<vtkIdList> polygon;
  const auto corner = [&](vtkIdType i) {
    const vtkIdType vertex = polygon->GetId(i);
    require(vertex >= 0 && vertex < mesh->GetNumberOfPoints(), "{} uses vertex {}, which it does not have", name,
            vertex);
    Vec3 point{};
    mesh->GetPoint(vertex, point.values);
    require(norm(point) < 1e30, "{} has a vertex that is not finite", name);
    return detail::convert<float, 3>(point);
  };
  std::vector<Facet> facets;
  for (vtkIdType p = 0; p < mesh->GetNumberOfPolys(); ++p) {
    mesh->GetPolys()->GetCellAtId(p, polygon);
    // Where the fan of a concave polygon reaches beyond it, it does so twice, which encloses nothing.
    for (vtkIdType i = 2; i < polygon->GetNumberOfIds(); ++i) facets.push_back({corner(0), corner(i - 1), corner(i)});
    require(static_cast<Index>(facets.size()) <= detail::most_triangles,
            "{} has more than {} triangles, which is the limit", name, detail::most_triangles);
  }
  require(!facets.empty(), "{} has no triangles", name);
  return facets;
}

}  // namespace viscolb::drivers
