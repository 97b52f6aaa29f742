#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkXMLImageDataWriter.h>

#include <viscolb/study/detail/output/pictures.hpp>
#include <viscolb/study/detail/output/vtk_file.hpp>

namespace viscolb::detail::study {
namespace {

vtkSmartPointer<vtkDataArray> make_array(const NamedField& named, Precision precision) {
  const FieldValues& field = named.field;
  vtkSmartPointer<vtkDataArray> array = vtkSmartPointer<vtkDoubleArray>::New();
  array->SetNumberOfComponents(field.components);
  // VTK only reads the values, and does not free them.
  array->SetVoidArray(const_cast<double*>(field.values.data()), static_cast<vtkIdType>(field.values.size()), 1);
  if (named.is_label || precision == Precision::single_precision) {
    const auto narrow =
        vtkSmartPointer<vtkDataArray>::Take(vtkDataArray::CreateDataArray(named.is_label ? VTK_INT : VTK_FLOAT));
    narrow->DeepCopy(array);
    array = narrow;
  }
  array->SetName(named.name.c_str());
  return array;
}

}  // namespace

bool has_vtk() { return true; }

void write_vti(const Path& path, const Box& box, const std::vector<NamedField>& fields, const Settings& settings,
               const Units& units) {
  vtkNew<vtkImageData> image;
  image->SetExtent(vtk_extent(box, settings.domain.dimensions).data());
  image->SetOrigin(units.origin.values);
  image->SetSpacing(Vec3::filled(units.length).values);
  vtkCellData& data = *image->GetCellData();
  for (const NamedField& field : fields) data.AddArray(make_array(field, settings.scheme.precision));
  data.SetActiveVectors("velocity");
  data.SetActiveScalars("pressure");
  data.SetActiveTensors("polymer_stress");

  vtkNew<PaddedWriter<vtkXMLImageDataWriter>> writer;
  writer->SetInputData(image);
  write_vtk_file(path, *writer);
}

}  // namespace viscolb::detail::study
