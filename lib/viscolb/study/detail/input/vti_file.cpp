// VTK's images.
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkXMLImageDataReader.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <viscolb/study/detail/input/voxels.hpp>
#include <viscolb/study/detail/input/vtk_reading.hpp>

namespace viscolb::detail::study {
namespace {

vtkSmartPointer<vtkImageData> read_image_data(const Path& path) {
  const VtkComplaints complaints;
  vtkNew<vtkXMLImageDataReader> reader;
  require(reader->CanReadFile(path.c_str()) != 0, "{} is damaged, or is not what its name says", path.string());
  reader->SetFileName(path.c_str());
  reader->UpdateInformation();
  complaints.require_none(path);

  std::array<int, 6> extent{};
  reader->GetOutputInformation(0)->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), extent.data());
  double voxels = 1;
  for (std::size_t i = 0; i < extent.size(); i += 2) voxels *= 1.0 + extent[i + 1] - extent[i];
  require_room_for_voxels(path.string(), voxels, 2);
  reader->Update();
  complaints.require_none(path);
  return reader->GetOutput();
}

SampleType sample_type_of(vtkDataArray& values) {
  if (values.GetDataType() == VTK_BIT) return {};
  if (values.GetDataType() == VTK_FLOAT || values.GetDataType() == VTK_DOUBLE)
    return {SampleType::Kind::real, values.GetDataTypeSize()};
  return {values.GetDataTypeMin() < 0 ? SampleType::Kind::signed_integer : SampleType::Kind::unsigned_integer,
          values.GetDataTypeSize()};
}

}  // namespace

Voxels read_vti(const Path& path, const std::string& wanted) {
  const auto image = read_image_data(path);
  require(image->GetDirectionMatrix()->IsIdentity(), "{} is turned against the axes", path.string());
  vtkDataArray* values = nullptr;
  bool is_on_points = false;
  std::string names;
  int matches = 0;
  for (vtkFieldData* data : std::array<vtkFieldData*, 2>{image->GetCellData(), image->GetPointData()}) {
    for (int i = 0; i < data->GetNumberOfArrays(); ++i) {
      vtkDataArray* const array = data->GetArray(i);
      if (array == nullptr || array->GetNumberOfComponents() != 1) continue;
      const std::string name = array->GetName() == nullptr ? "" : array->GetName();
      names += fmt::format("{}'{}'", names.empty() ? "" : ", ", name);
      if (!wanted.empty() && name != wanted) continue;
      values = array;
      is_on_points = data == image->GetPointData();
      ++matches;
    }
  }
  if (values == nullptr || matches > 1) {
    throw InputError(fmt::format("{}: name one of its scalar arrays with `array`. It has {}", path.string(),
                                 names.empty() ? "none" : names));
  }

  Vec3 extents{};
  for (int axis = 0; axis < 3; ++axis)
    extents[axis] = std::max(image->GetDimensions()[axis] - (is_on_points ? 0 : 1), 1);
  Voxels voxels(path.string(), extents, sample_type_of(*values));
  Mask::Frame& frame = voxels.frame;
  frame.is_placed = true;
  for (int axis = 0; axis < 3; ++axis) {
    frame.spacing[axis] = image->GetSpacing()[axis];
    frame.corner[axis] = image->GetOrigin()[axis] +
                         (image->GetExtent()[Index{2} * axis] - (is_on_points ? 0.5 : 0)) * frame.spacing[axis];
  }
  const Index count = Box{{}, frame.voxels}.size();
  require(values->GetNumberOfTuples() == count, "{} holds no whole image", path.string());
  if (values->GetDataType() == VTK_BIT) {
    for (Index i = 0; i < count; ++i) voxels.bytes[i] = values->GetComponent(i, 0) != 0 ? 1 : 0;
  } else {
    std::memcpy(voxels.bytes.data(), values->GetVoidPointer(0), voxels.bytes.size());
  }
  return voxels;
}

}  // namespace viscolb::detail::study
