#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <viscolb/study/detail/output/log_chart.hpp>

namespace viscolb::detail::study {
namespace {

/// Those of Okabe and Ito (2008), which the colour-blind can tell apart.
constexpr std::array<Color, 4> curve_colors{{{0, 114, 178}, {213, 94, 0}, {0, 158, 115}, {204, 121, 167}}};
constexpr Color grid_color{222, 222, 222};
constexpr Color band_color{255, 243, 200};
constexpr int chart_font = 13;

struct LogAxis {
  int first_pixel;
  int pixels;
  /// Powers of ten.
  int lowest = 1000;
  int highest = -1000;

  bool is_empty() const { return lowest > highest; }
  void include(double value) {
    constexpr double round_off = 1e-6;
    lowest = std::min(lowest, static_cast<int>(std::floor(std::log10(value) + round_off)));
    highest = std::max(highest, static_cast<int>(std::ceil(std::log10(value) - round_off)));
  }
  void widen_if_flat() {
    if (lowest < highest) return;
    --lowest;
    ++highest;
  }
  int pixel(double value) const {
    const double part = (std::log10(value) - lowest) / (highest - lowest);
    return first_pixel + static_cast<int>(std::lround(pixels * std::clamp(part, 0.0, 1.0)));
  }

  /// Calls visit(pixel, label) for each power. The label is empty where it would touch its neighbour's.
  template <class Visitor>
  void for_each_tick(const Visitor& visit) const {
    const int stride = (highest - lowest) / 8 + 1;
    for (int power = lowest; power <= highest; ++power) {
      const double value = std::pow(10, power);
      const std::string label = std::abs(power) < 3 ? fmt::format("{:g}", value) : fmt::format("1e{}", power);
      visit(pixel(value), power % stride == 0 ? label : "");
    }
  }
};

bool is_drawn(const std::array<double, 2>& point) { return point[0] > 0 && point[1] > 0 && std::isfinite(point[1]); }

void draw_segment(Canvas& canvas, int x0, int y0, int x1, int y1, const Color& color) {
  const int steps = std::max({std::abs(x1 - x0), std::abs(y1 - y0), 1});
  for (int i = 0; i <= steps; ++i) canvas.fill(x0 + (x1 - x0) * i / steps, y0 + (y1 - y0) * i / steps, 2, 2, color);
}

}  // namespace

void LogChart::draw(Canvas& canvas, int left, int bottom) const {
  LogAxis x{left + 60, width - 85};
  LogAxis y{bottom + 55, height - 115};
  canvas.print(title, x.first_pixel, bottom + height - 18, chart_font + 2, 0);
  for (const ChartCurve& curve : curves) {
    for (const auto& point : curve.points) {
      if (!is_drawn(point)) continue;
      x.include(point[0]);
      y.include(point[1]);
    }
  }
  if (x.is_empty()) return canvas.print("none in this fluid", x.first_pixel, bottom + height / 2, chart_font, 0);
  x.widen_if_flat();
  y.widen_if_flat();

  if (band)
    canvas.fill(x.pixel((*band)[0]), y.first_pixel, x.pixel((*band)[1]) - x.pixel((*band)[0]), y.pixels, band_color);
  x.for_each_tick([&](int pixel, const std::string& label) {
    canvas.fill(pixel, y.first_pixel, 1, y.pixels + 1, grid_color);
    if (!label.empty()) canvas.print(label, pixel, y.first_pixel - 12, chart_font, 0.5);
  });
  y.for_each_tick([&](int pixel, const std::string& label) {
    canvas.fill(x.first_pixel, pixel, x.pixels + 1, 1, grid_color);
    if (!label.empty()) canvas.print(label, x.first_pixel - 6, pixel, chart_font, 1);
  });
  canvas.print(x_label, x.first_pixel + x.pixels / 2, y.first_pixel - 34, chart_font, 0.5);

  for (std::size_t c = 0; c < curves.size(); ++c) {
    const Color& color = curve_colors[c % curve_colors.size()];
    const auto& points = curves[c].points;
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (!is_drawn(points[i - 1]) || !is_drawn(points[i])) continue;
      draw_segment(canvas, x.pixel(points[i - 1][0]), y.pixel(points[i - 1][1]), x.pixel(points[i][0]),
                   y.pixel(points[i][1]), color);
    }
    if (curves[c].label.empty()) continue;
    const int key = x.first_pixel + static_cast<int>(c) * x.pixels / 4;
    canvas.fill(key, bottom + height - 44, 16, 3, color);
    canvas.print(curves[c].label, key + 21, bottom + height - 42, chart_font, 0);
  }
}

}  // namespace viscolb::detail::study
