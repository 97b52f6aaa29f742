#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPNGReader.h>
#include <vtkPointData.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTIFFReader.h>
#include <vtkXMLImageDataReader.h>

#include <algorithm>
#include <array>
#include <viscolb/core/memory.hpp>

#include "input/geometry_files.hpp"
#include "input/vtk_reading.hpp"
#include "input/whole_image.hpp"

namespace viscolb::drivers {
namespace {

using detail::require;

template <class Reader>
vtkSmartPointer<vtkImageData> read_with(const Path& path) {
  require_readable(path, largest_geometry_file);
  const VtkComplaints complaints;
  vtkNew<Reader> reader;
  require(reader->CanReadFile(path.c_str()) != 0, "{} is damaged, or is not what its name says", path.string());
  reader->SetFileName(path.c_str());
  reader->UpdateInformation();
  complaints.require_none(path);

  std::array<int, 6> extent{};
  reader->GetOutputInformation(0)->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), extent.data());
  double voxels = 1;
  for (std::size_t i = 0; i < extent.size(); i += 2) voxels *= 1.0 + extent[i + 1] - extent[i];
  require(voxels <= most_voxels, "{} has {:.3g} voxels, and the limit is {:g}", path.string(), voxels, most_voxels);
  require(voxels <= detail::available_host_bytes(), "{} has {:.3g} voxels, which do not fit in memory", path.string(),
          voxels);
  reader->Update();
  complaints.require_none(path);
  return reader->GetOutput();
}

struct Voxels {
  vtkSmartPointer<vtkDataArray> values;
  Mask::Frame frame;
  bool runs_downwards = false;
};

Voxels read_picture(const Path& path, bool is_png) {
  (is_png ? require_whole_png : require_whole_tiff)(path);
  const auto image = is_png ? read_with<vtkPNGReader>(path) : read_with<vtkTIFFReader>(path);
  Voxels voxels{image->GetPointData()->GetScalars(), {}, !is_png};
  image->GetDimensions(voxels.frame.voxels.values);
  return voxels;
}

Voxels read_vti(const Path& path, const std::string& wanted) {
  const auto image = read_with<vtkXMLImageDataReader>(path);
  require(image->GetDirectionMatrix()->IsIdentity(), "{} is turned against the axes", path.string());
  Voxels voxels{};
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
      voxels.values = array;
      is_on_points = data == image->GetPointData();
      ++matches;
    }
  }
  require(matches == 1, "{}: name one of its scalar arrays with `array`. It has {}", path.string(),
          names.empty() ? "none" : names);

  Mask::Frame& frame = voxels.frame;
  frame.is_placed = true;
  for (int axis = 0; axis < 3; ++axis) {
    const int points = image->GetDimensions()[axis];
    frame.voxels[axis] = is_on_points ? points : std::max(points - 1, 1);
    frame.spacing[axis] = image->GetSpacing()[axis];
    frame.corner[axis] = image->GetOrigin()[axis] +
                         (image->GetExtent()[Index{2} * axis] - (is_on_points ? 0.5 : 0)) * frame.spacing[axis];
    require(frame.spacing[axis] > 0 && std::isfinite(frame.corner[axis]), "{} has no positive spacing", path.string());
  }
  return voxels;
}

/// Grey or colour, with or without opacity.
class Shades {
 public:
  Shades(vtkDataArray& values, const MaskOptions& options, const std::string& name) : values_(values) {
    // Channels are opaque at the top of their type's range.
    half_opaque_ =
        values.GetDataType() == VTK_FLOAT || values.GetDataType() == VTK_DOUBLE ? 0.5 : values.GetDataTypeMax() / 2;
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    bool has_clear = false;
    for (Index i = 0; i < values.GetNumberOfTuples(); ++i) {
      has_clear = has_clear || is_clear(i);
      if (is_clear(i)) continue;
      require(std::isfinite(brightness(i)), "{} has a value that is not finite", name);
      lowest = std::min(lowest, brightness(i));
      highest = std::max(highest, brightness(i));
    }
    // A drawing on a clear ground may be all of one shade, which must then be judged against white.
    const bool is_one_shade = has_clear && (highest < half_opaque_ || lowest > half_opaque_);
    threshold_ = options.threshold.value_or(is_one_shade ? half_opaque_ : lowest / 2 + highest / 2);
    require(lowest < highest || (has_clear && lowest == highest), "{} is the same all over, and shows no shape", name);
    const bool has_both = lowest < threshold_ && highest >= threshold_;
    require(has_both || has_clear, "the threshold {:g} divides nothing: {} has values from {:g} to {:g}", threshold_,
            name, lowest, highest);
    require(
        !has_clear || !has_both || options.transparent_is_dark,
        "{} has dark, light and transparent pixels: say what the last are, with transparent = \"dark\" or \"light\"",
        name);
    clear_is_dark_ = options.transparent_is_dark.value_or(lowest >= threshold_);
  }

  bool is_dark(Index i) const { return is_clear(i) ? clear_is_dark_ : brightness(i) < threshold_; }

 private:
  bool is_clear(Index i) const {
    const int channels = values_.GetNumberOfComponents();
    return channels % 2 == 0 && values_.GetComponent(i, channels - 1) < half_opaque_;
  }

  double brightness(Index i) const {
    if (values_.GetNumberOfComponents() < 3) return values_.GetComponent(i, 0);
    return (299 * values_.GetComponent(i, 0) + 587 * values_.GetComponent(i, 1) + 114 * values_.GetComponent(i, 2)) /
           1000;
  }

  vtkDataArray& values_;
  double half_opaque_;
  double threshold_;
  bool clear_is_dark_;
};

}  // namespace

Mask read_mask(const Path& path, const MaskOptions& options) {
  const std::string name = path.string();
  const std::string ending = lower_case(path.extension().string());
  require(ending == ".png" || ending == ".tif" || ending == ".tiff" || ending == ".vti",
          "{} is not an image: its name must end in .png, .tif, .tiff or .vti", name);
  require(ending == ".vti" || options.array.empty(), "only a VTI file has arrays, and not {}", name);
  const Voxels voxels = ending == ".vti" ? read_vti(path, options.array) : read_picture(path, ending == ".png");
  Mask mask{voxels.frame, {}};
  const Box box = mask.box();
  require(voxels.values != nullptr && box.size() > 0 && voxels.values->GetNumberOfTuples() == box.size(),
          "{} holds no whole image", name);

  const Shades shades(*voxels.values, options, name);
  mask.bits.resize((box.size() + 7) / 8);
  for_each_cell(box, [&](const Cell& voxel) {
    const Cell stored{voxel[0], voxels.runs_downwards ? box.upper[1] - 1 - voxel[1] : voxel[1], voxel[2]};
    if (shades.is_dark(box.offset(stored)) != options.dark_is_solid) return;
    char& byte = mask.bits[box.offset(voxel) / 8];
    byte = static_cast<char>(static_cast<unsigned char>(byte) | 1U << (box.offset(voxel) % 8));
  });
  return mask;
}

}  // namespace viscolb::drivers
