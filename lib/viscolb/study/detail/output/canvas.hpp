// A picture to paint on, with no need of a display. y runs upwards.
#pragma once

#include <array>
#include <string>
#include <vector>
#include <viscolb/core/detail/files.hpp>

namespace viscolb::detail::study {

using Color = std::array<unsigned char, 3>;

class Canvas {
 public:
  /// White.
  Canvas(int width, int height);

  void fill(int x, int y, int width, int height, const Color& color);

  /// The text is centred on y. `anchor` is the point of it that lies at x: 0 its left end, 1 its right.
  void print(const std::string& text, int x, int y, int font_size, double anchor);

  void write_png(const Path& path) const;

 private:
  Color* pixel(int x, int y);

  int width_;
  int height_;
  std::vector<Color> pixels_;
};

}  // namespace viscolb::detail::study
