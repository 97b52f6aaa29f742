// A chart with two logarithmic axes.
#pragma once

#include <optional>
#include <viscolb/study/detail/output/canvas.hpp>

namespace viscolb::detail::study {

struct ChartCurve {
  std::string label;
  /// Those that are not positive leave a gap.
  std::vector<std::array<double, 2>> points;
};

struct LogChart {
  static constexpr int width = 460;
  static constexpr int height = 380;

  std::string title;
  std::string x_label;
  std::vector<ChartCurve> curves;
  /// A range along x to shade.
  std::optional<std::array<double, 2>> band = {};

  /// With its lower left corner there.
  void draw(Canvas& canvas, int left, int bottom) const;
};

}  // namespace viscolb::detail::study
