#include <fmt/format.h>
#include <vtkColorSeries.h>
#include <vtkNew.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <viscolb/study/detail/output/canvas.hpp>
#include <viscolb/study/detail/output/pictures.hpp>

namespace viscolb::detail::study {
namespace {

constexpr int panel_edge = 520;
constexpr int margin = 30;
constexpr int bar_height = 16;
constexpr int below_panel = 100;
constexpr int above_panel = 60;
constexpr Color black{0, 0, 0};
constexpr Color solid_color{128, 128, 128};
constexpr Color not_finite_color{255, 0, 255};

struct Quantity {
  std::string label;
  const char* unit;
  double (*of)(const CellState&);
  vtkColorSeries::ColorSchemes colors;
};

/// The plane that is drawn: all of a planar flow, or the x–z plane through the middle of a box.
class Slice {
 public:
  Slice(const Simulation& simulation, const Units& units) {
    const Settings& settings = simulation.settings();
    const Cell& cells = settings.domain.cells;
    const int vertical = settings.domain.dimensions == 3 ? 2 : 1;
    const std::vector<Face>& planes = settings.openings.symmetry_planes;
    const Index mirrored_rows =
        std::count(planes.begin(), planes.end(), face_of(vertical, 0)) > 0 ? cells[vertical] : 0;
    const Index all_rows = mirrored_rows + cells[vertical];
    // A short periodic axis is repeated until the picture is square.
    const Index all_columns = settings.domain.periodic[0] ? std::max<Index>(cells[0], all_rows) : cells[0];
    // No more cells are fetched than there are pixels.
    const Index stride = 1 + std::max(all_columns, all_rows) / (2 * panel_edge + margin);
    places_.upper = {static_cast<int>((all_columns + stride - 1) / stride),
                     static_cast<int>((all_rows + stride - 1) / stride), 1};

    std::vector<Cell> wanted;
    for_each_cell(places_, [&](const Cell& place) {
      const Index row = place[1] * stride;
      Cell& cell = wanted.emplace_back(Cell{static_cast<int>(place[0] * stride % cells[0]), cells[1] / 2, 0});
      cell[vertical] = static_cast<int>(row < mirrored_rows ? mirrored_rows - 1 - row : row - mirrored_rows);
    });
    states_ = simulation.cells(wanted);
    for (CellState& state : states_) {
      state = {units.speed() * state.velocity, units.stress() * state.pressure, units.stress() * state.stress,
               state.owner};
    }
  }

  int columns() const { return places_.extent(0); }
  int rows() const { return places_.extent(1); }
  const CellState& operator()(int column, int row) const { return states_[places_.offset({column, row, 0})]; }

 private:
  Box places_;
  std::vector<CellState> states_;
};

/// Where a panel lies, with its colour bar below it. The slice fills `width` and `height`, in the middle of `room`.
struct Panel {
  int left;
  int bottom;
  int room;
  int width;
  int height;
};

class ColorScale {
 public:
  ColorScale(const Slice& slice, const Quantity& quantity) {
    series_->SetColorScheme(quantity.colors);
    std::vector<double> values;
    for_each_cell({{}, {slice.columns(), slice.rows(), 1}}, [&](const Cell& at) {
      const CellState& cell = slice(at[0], at[1]);
      if (cell.owner == fluid && std::isfinite(quantity.of(cell))) values.push_back(quantity.of(cell));
    });
    if (values.empty()) return;
    std::sort(values.begin(), values.end());
    lowest_ = values.front();
    highest_ = values.back();
    // Stress gathers in thin layers, and would leave the rest of a linear scale blank.
    constexpr double peaked = 30;
    const double median = values[values.size() / 2];
    logarithmic_ = median > 0 && highest_ > peaked * median && lowest_ > -median;
    if (logarithmic_) lowest_ = std::max(lowest_, median / peaked);
    // A uniform field should look uniform, and not show its round-off.
    const double min_range = 0.01 * std::abs(highest_) + std::numeric_limits<double>::min();
    if (highest_ - lowest_ < min_range) {
      lowest_ -= min_range;
      highest_ += min_range;
    }
  }

  bool logarithmic() const { return logarithmic_; }

  double value_at(double fraction) const {
    return logarithmic_ ? lowest_ * std::pow(highest_ / lowest_, fraction) : lowest_ + fraction * (highest_ - lowest_);
  }

  Color color_of(double value) const {
    if (!std::isfinite(value)) return not_finite_color;
    value = std::clamp(value, lowest_, highest_);
    const double fraction = logarithmic_ ? std::log(value / lowest_) / std::log(highest_ / lowest_)
                                         : (value / 2 - lowest_ / 2) / (highest_ / 2 - lowest_ / 2);
    const int last = series_->GetNumberOfColors() - 1;
    const double place = fraction * last;
    const int below = std::clamp(static_cast<int>(place), 0, last - 1);
    Color color{};
    for (int channel = 0; channel < 3; ++channel) {
      const double from = series_->GetColor(below)[channel];
      color[channel] =
          static_cast<unsigned char>(from + (place - below) * (series_->GetColor(below + 1)[channel] - from));
    }
    return color;
  }

 private:
  vtkNew<vtkColorSeries> series_;
  double lowest_ = 0;
  double highest_ = 1;
  bool logarithmic_ = false;
};

void draw_color_bar(Canvas& canvas, const Panel& panel, const ColorScale& scale, const Quantity& quantity) {
  const int left = panel.left + (panel.room - panel_edge) / 2;
  const int bottom = panel.bottom + below_panel - 2 * bar_height;
  constexpr int ticks = 4;
  canvas.fill(left - 1, bottom - 1, panel_edge + 2, bar_height + 2, black);
  for (int x = 0; x < panel_edge; ++x) {
    canvas.fill(left + x, bottom, 1, bar_height, scale.color_of(scale.value_at(x / (panel_edge - 1.0))));
  }
  for (int tick = 0; tick <= ticks; ++tick) {
    const double fraction = static_cast<double>(tick) / ticks;
    const int x = left + tick * (panel_edge - 1) / ticks;
    canvas.fill(x, bottom - 5, 1, 5, black);
    canvas.print(fmt::format("{:.3g}", scale.value_at(fraction)), x, bottom - 16, 14,
                 tick == 0 || tick == ticks ? fraction : 0.5);
  }
  canvas.print(fmt::format("{} ({}{})", quantity.label, quantity.unit, scale.logarithmic() ? ", log scale" : ""),
               left + panel_edge / 2, bottom - 44, 16, 0.5);
}

void draw_panel(Canvas& canvas, const Panel& panel, const Slice& slice, const Quantity& quantity) {
  const ColorScale scale(slice, quantity);
  const int left = panel.left + (panel.room - panel.width) / 2;
  const int bottom = panel.bottom + below_panel;
  canvas.fill(left - 1, bottom - 1, panel.width + 2, panel.height + 2, black);
  for (Index y = 0; y < panel.height; ++y) {
    for (Index x = 0; x < panel.width; ++x) {
      const CellState& cell =
          slice(static_cast<int>(x * slice.columns() / panel.width), static_cast<int>(y * slice.rows() / panel.height));
      canvas.fill(left + static_cast<int>(x), bottom + static_cast<int>(y), 1, 1,
                  cell.owner == fluid ? scale.color_of(quantity.of(cell)) : solid_color);
    }
  }
  draw_color_bar(canvas, panel, scale, quantity);
}

}  // namespace

void write_preview(const Path& path, const Simulation& simulation, const Units& units, const std::string& title) {
  const Slice slice(simulation, units);
  if (simulation.communicator().rank() != 0) return;
  const auto unit = [&](const char* in_si) { return units.is_si ? in_si : "lattice units"; };
  const Quantity speed{"speed", unit("m/s"), [](const CellState& cell) { return norm(cell.velocity); },
                       vtkColorSeries::BREWER_SEQUENTIAL_BLUE_GREEN_9};
  const Quantity stress{"trace of the polymer stress", unit("Pa"),
                        [](const CellState& cell) { return trace(cell.stress); },
                        vtkColorSeries::BREWER_SEQUENTIAL_YELLOW_ORANGE_BROWN_9};
  const Quantity pressure{"pressure", unit("Pa"), [](const CellState& cell) { return cell.pressure; },
                          vtkColorSeries::BREWER_SEQUENTIAL_BLUE_PURPLE_9};

  // Long channels go one above the other.
  const bool stacked = slice.columns() > 2 * slice.rows();
  const int room = stacked ? 2 * panel_edge + margin : panel_edge;
  const double pixels_per_cell = static_cast<double>(room) / std::max(slice.columns(), slice.rows());
  const int width = std::max(1, static_cast<int>(std::lround(slice.columns() * pixels_per_cell)));
  const int height = std::max(1, static_cast<int>(std::lround(slice.rows() * pixels_per_cell)));
  const Panel first{margin, stacked ? below_panel + height : 0, room, width, height};
  const Panel second{stacked ? margin : 2 * margin + panel_edge, 0, room, width, height};
  const int top = first.bottom + below_panel + height;
  Canvas canvas(2 * panel_edge + 3 * margin, top + above_panel);
  canvas.print(title, margin, top + above_panel / 2, 20, 0);
  draw_panel(canvas, first, slice, speed);
  draw_panel(canvas, second, slice, simulation.settings().fluid.modes.empty() ? pressure : stress);
  canvas.write_png(path);
}

}  // namespace viscolb::detail::study
