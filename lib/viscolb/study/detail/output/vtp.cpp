#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkXMLPolyDataWriter.h>

#include <cmath>
#include <viscolb/study/detail/output/pictures.hpp>
#include <viscolb/study/detail/output/vtk_file.hpp>

namespace viscolb::detail::study {
namespace {

template <int N>
void append(vtkPointData& data, const char* name, const Vector<double, N>& value) {
  if (data.HasArray(name) == 0) {
    vtkNew<vtkDoubleArray> array;
    array->SetName(name);
    array->SetNumberOfComponents(N);
    data.AddArray(array);
  }
  data.GetArray(name)->InsertNextTuple(value.values);
}

}  // namespace

void write_vtp(const Path& path, const std::vector<ParticleState>& states, const Settings& settings,
               const Units& units) {
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkCellArray> vertices;
  vtkNew<vtkPolyData> spheres;
  vtkPointData& data = *spheres->GetPointData();
  for (std::size_t i = 0; i < states.size(); ++i) {
    const ParticleState& state = states[i];
    const Quaternion& q = state.orientation;
    for (const Sphere& sphere : settings.particles[i].spheres) {
      const Vec3 lever = q.rotate(sphere.center);
      const vtkIdType point =
          points->InsertNextPoint(units.position(settings.domain.wrap_point(state.position + lever)).values);
      vertices->InsertNextCell(1, &point);
      append<1>(data, "particle", {static_cast<double>(i)});
      append<1>(data, "radius", {units.length * sphere.radius});
      append(data, "velocity", units.speed() * (state.velocity + cross(state.angular_velocity, lever)));
      append(data, "angular_velocity", units.rate() * state.angular_velocity);
      append<4>(data, "orientation", {q.scalar, q.vector[0], q.vector[1], q.vector[2]});
      append(data, "axis", q.rotate(sphere.slip.axis));
    }
  }
  data.SetActiveScalars("radius");
  spheres->SetPoints(points);
  spheres->SetVerts(vertices);

  vtkNew<PaddedWriter<vtkXMLPolyDataWriter>> writer;
  writer->SetInputData(spheres);
  write_vtk_file(path, *writer);
}

}  // namespace viscolb::detail::study
