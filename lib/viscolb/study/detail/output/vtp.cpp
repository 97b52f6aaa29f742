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

/// With the position and the velocity that it has in the domain's own frame.
ParticleState wrapped(ParticleState state, const Simulation& simulation) {
  const Images images = simulation.settings().domain.images(simulation.shear_offset());
  state.position -= simulation.window_origin();
  state.velocity -= images.velocity(images.periods_of(state.position));
  return state;
}

void write_poly_data(const Path& path, vtkPolyData* data) {
  vtkNew<PaddedWriter<vtkXMLPolyDataWriter>> writer;
  writer->SetInputData(data);
  write_vtk_file(path, *writer);
}

/// The unit sphere in rings about x, or the unit disc.
struct Template {
  static constexpr int meridians = 24;
  std::vector<Vec3> points;
  std::vector<std::vector<vtkIdType>> polygons;

  explicit Template(int dimensions) {
    const int rings = dimensions == 3 ? meridians * 3 / 4 : 0;
    const auto azimuth = [](int i) { return 2 * pi * i / meridians; };
    for (int i = 0; i < 2 * meridians && dimensions == 2; ++i) {
      points.push_back({std::cos(azimuth(i) / 2), std::sin(azimuth(i) / 2), 0});
      polygons.resize(1);
      polygons.front().push_back(i);
    }
    for (int ring = 0; ring <= rings && dimensions == 3; ++ring) {
      const double polar = pi * ring / rings;
      for (int i = 0; i < meridians; ++i) {
        points.push_back(
            {std::cos(polar), std::sin(polar) * std::cos(azimuth(i)), std::sin(polar) * std::sin(azimuth(i))});
        const vtkIdType first = vtkIdType{ring} * meridians;
        const int next = (i + 1) % meridians;
        if (ring < rings)
          polygons.push_back({first + i, first + meridians + i, first + meridians + next, first + next});
      }
    }
  }
};

}  // namespace

void write_vtp(const Path& path, const std::vector<ParticleState>& states, const Simulation& simulation,
               const Units& units) {
  const Settings& settings = simulation.settings();
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkCellArray> vertices;
  vtkNew<vtkPolyData> spheres;
  vtkPointData& data = *spheres->GetPointData();
  for (std::size_t i = 0; i < states.size(); ++i) {
    const ParticleState state = wrapped(states[i], simulation);
    const Quaternion& q = state.orientation;
    if (state.has_left()) continue;
    const Particle model = particle_of(settings, i, state);
    for (const Sphere& sphere : model.spheres) {
      const Vec3 lever = q.rotate(sphere.center);
      const vtkIdType point = points->InsertNextPoint(
          units.position(settings.domain.images(simulation.shear_offset()).wrap(state.position + lever)).values);
      vertices->InsertNextCell(1, &point);
      append<1>(data, "particle", {static_cast<double>(i)});
      append<1>(data, "radius", {units.length * sphere.radius});
      append(data, "semi_axes", units.length * sphere.radius * sphere.proportions);
      append(data, "velocity", units.speed() * (state.velocity + cross(state.angular_velocity, lever)));
      append(data, "angular_velocity", units.rate() * state.angular_velocity);
      append<4>(data, "orientation", {q.scalar, q.vector[0], q.vector[1], q.vector[2]});
      append(data, "axis", q.rotate(sphere.slip.axis));
    }
  }
  data.SetActiveScalars("radius");
  spheres->SetPoints(points);
  spheres->SetVerts(vertices);

  write_poly_data(path, spheres);
}

void write_surfaces(const Path& path, const std::vector<ParticleState>& states, const Simulation& simulation,
                    const Units& units) {
  const Settings& settings = simulation.settings();
  const Template unit(settings.domain.dimensions);
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkCellArray> polygons;
  vtkNew<vtkPolyData> surfaces;
  vtkPointData& data = *surfaces->GetPointData();
  for (std::size_t i = 0; i < states.size(); ++i) {
    const ParticleState state = wrapped(states[i], simulation);
    if (state.has_left()) continue;
    const Particle model = particle_of(settings, i, state);
    for (const Sphere& sphere : model.spheres) {
      for (const std::vector<vtkIdType>& polygon : unit.polygons) {
        polygons->InsertNextCell(static_cast<int>(polygon.size()));
        for (const vtkIdType corner : polygon) polygons->InsertCellPoint(points->GetNumberOfPoints() + corner);
      }
      const Vec3 lever = state.orientation.rotate(sphere.center);
      const Vec3 center = settings.domain.images(simulation.shear_offset()).wrap(state.position + lever);
      const Vec3 a = sphere.radius * sphere.proportions;
      for (const Vec3& p : unit.points) {
        const Vec3 out = state.orientation.rotate({a[0] * p[0], a[1] * p[1], a[2] * p[2]});
        points->InsertNextPoint(units.position(center + out).values);
        append<1>(data, "particle", {static_cast<double>(i)});
        append(data, "velocity", units.speed() * (state.velocity + cross(state.angular_velocity, lever + out)));
      }
    }
  }
  surfaces->SetPoints(points);
  surfaces->SetPolys(polygons);
  write_poly_data(path, surfaces);
}

}  // namespace viscolb::detail::study
