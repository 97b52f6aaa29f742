#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkXMLImageDataWriter.h>

#include "output/pictures.hpp"
#include "output/vtk_file.hpp"

namespace viscolb::drivers {
namespace {

template <class Quantity>
vtkSmartPointer<vtkDataArray> make_array(const char* name, int type, const Fields& fields, const Quantity& quantity) {
  auto array = vtkSmartPointer<vtkDataArray>::Take(vtkDataArray::CreateDataArray(type));
  array->SetName(name);
  array->SetNumberOfComponents(sizeof(quantity(CellState{})) / sizeof(double));
  array->SetNumberOfTuples(fields.box.size());
  for (Index i = 0; i < fields.box.size(); ++i) array->SetTuple(i, quantity(fields.cells[i]).values);
  return array;
}

}  // namespace

bool has_vtk() { return true; }

void write_vti(const Path& path, const Fields& fields, const Settings& settings, const Units& units) {
  using Scalar = Vector<double, 1>;
  const int real = settings.scheme.precision == Precision::single_precision ? VTK_FLOAT : VTK_DOUBLE;
  vtkNew<vtkImageData> image;
  image->SetExtent(vtk_extent(fields.box, settings.domain.dimensions).data());
  image->SetOrigin(units.origin.values);
  image->SetSpacing(Vec3::filled(units.length).values);
  const double speed = units.speed();
  const double stress = units.stress();
  vtkCellData& data = *image->GetCellData();
  data.SetVectors(make_array("velocity", real, fields, [=](const CellState& cell) { return speed * cell.velocity; }));
  data.SetScalars(
      make_array("pressure", real, fields, [=](const CellState& cell) { return Scalar{stress * cell.pressure}; }));
  data.SetTensors(make_array("polymer_stress", real, fields,
                             [=](const CellState& cell) { return stress * cell.stress.components; }));
  data.AddArray(make_array("cell_map", VTK_INT, fields,
                           [](const CellState& cell) { return Scalar{static_cast<double>(cell.owner)}; }));

  vtkNew<PaddedWriter<vtkXMLImageDataWriter>> writer;
  writer->SetInputData(image);
  write_vtk_file(path, *writer);
}

}  // namespace viscolb::drivers
