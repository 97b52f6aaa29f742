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

void write_vti(const Path& path, const Fields& fields, const Settings& settings) {
  using Scalar = Vector<double, 1>;
  const Box& box = fields.box;
  const int real = settings.scheme.precision == Precision::single_precision ? VTK_FLOAT : VTK_DOUBLE;
  vtkNew<vtkImageData> image;
  image->SetExtent(box.lower[0], box.upper[0], box.lower[1], box.upper[1], box.lower[2],
                   settings.domain.dimensions == 3 ? box.upper[2] : box.lower[2]);
  vtkCellData& data = *image->GetCellData();
  data.SetVectors(make_array("velocity", real, fields, [](const CellState& cell) { return cell.velocity; }));
  data.SetScalars(make_array("pressure", real, fields, [](const CellState& cell) { return Scalar{cell.pressure}; }));
  data.SetTensors(
      make_array("polymer_stress", real, fields, [](const CellState& cell) { return cell.stress.components; }));
  data.AddArray(make_array("cell_map", VTK_INT, fields,
                           [](const CellState& cell) { return Scalar{static_cast<double>(cell.owner)}; }));

  vtkNew<vtkXMLImageDataWriter> writer;
  writer->SetInputData(image);
  write_vtk_file(path, *writer);
}

}  // namespace viscolb::drivers
