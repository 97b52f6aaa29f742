#include <vtkFreeTypeTools.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPNGWriter.h>
#include <vtkTextProperty.h>
#include <vtkUnsignedCharArray.h>

#include <cstring>
#include <viscolb/study/detail/output/canvas.hpp>

namespace viscolb::detail::study {

Canvas::Canvas(int width, int height)
    : width_(width), height_(height), pixels_(static_cast<std::size_t>(width) * height, {255, 255, 255}) {}

Color* Canvas::pixel(int x, int y) {
  if (x < 0 || x >= width_ || y < 0 || y >= height_) return nullptr;
  return &pixels_[static_cast<std::size_t>(y) * width_ + x];
}

void Canvas::fill(int x, int y, int width, int height, const Color& color) {
  for (int row = y; row < y + height; ++row) {
    for (int column = x; column < x + width; ++column) {
      if (Color* const target = pixel(column, row)) *target = color;
    }
  }
}

void Canvas::print(const std::string& text, int x, int y, int font_size, double anchor) {
  constexpr int points_per_inch = 72;
  vtkNew<vtkTextProperty> style;
  style->SetFontSize(font_size);
  vtkNew<vtkImageData> glyphs;
  std::array<int, 2> size{};
  if (!vtkFreeTypeTools::GetInstance()->RenderString(style, text, points_per_inch, glyphs, size.data())) return;
  const int* const extent = glyphs->GetExtent();
  const int left = x - static_cast<int>(anchor * size[0]);
  for (int row = 0; row < size[1]; ++row) {
    for (int column = 0; column < size[0]; ++column) {
      Color* const target = pixel(left + column, y - size[1] / 2 + row);
      if (target == nullptr) continue;
      const double opacity = glyphs->GetScalarComponentAsDouble(extent[0] + column, extent[2] + row, 0, 3) / 255;
      for (unsigned char& channel : *target) channel = static_cast<unsigned char>(channel * (1 - opacity));
    }
  }
}

void Canvas::write_png(const Path& path) const {
  vtkNew<vtkImageData> image;
  image->SetDimensions(width_, height_, 1);
  image->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
  std::memcpy(image->GetScalarPointer(), pixels_.data(), pixels_.size() * sizeof(Color));
  vtkNew<vtkPNGWriter> writer;
  writer->SetInputData(image);
  writer->WriteToMemoryOn();
  writer->Write();
  vtkUnsignedCharArray* const bytes = writer->GetResult();
  if (bytes == nullptr) fail_to_write(path, "VTK could not encode the picture");
  write_file(
      path, {static_cast<const char*>(bytes->GetVoidPointer(0)), static_cast<std::size_t>(bytes->GetNumberOfValues())});
}

}  // namespace viscolb::detail::study
