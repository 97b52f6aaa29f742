#include <algorithm>
#include <map>
#include <viscolb/study/detail/output/canvas.hpp>
#include <viscolb/study/detail/output/geometry_view.hpp>
#include <viscolb/study/detail/output/pictures.hpp>

namespace viscolb::detail::study {
namespace {

constexpr int widest = 1000;
constexpr int highest = 700;
constexpr int border = 40;
constexpr int frame = 8;
constexpr int line_height = 50;

struct Key {
  const char* label;
  Color color;
};

// Okabe and Ito's colours, which stay apart for the colour-blind.
const std::map<char, Key> keys{
    {GeometryView::open, {"fluid", {232, 242, 250}}},      {GeometryView::wall, {"wall", {110, 110, 110}}},
    {GeometryView::particle, {"particle", {230, 159, 0}}}, {GeometryView::inlet, {"inlet", {0, 158, 115}}},
    {GeometryView::outlet, {"outlet", {213, 94, 0}}},      {GeometryView::mirror, {"symmetry", {204, 121, 167}}},
    {GeometryView::periodic, {"periodic", {86, 180, 233}}}};

struct Cut {
  GeometryView view;
  int width;
  int height;
};

void draw(Canvas& canvas, const Cut& cut, int bottom) {
  const auto place_of = [](int pixel, int pixels, int places) {
    return pixel < 0 ? -1 : std::min(pixel * places / pixels, places);
  };
  for (int y = -frame; y < cut.height + frame; ++y) {
    for (int x = -frame; x < cut.width + frame; ++x) {
      const char content =
          cut.view.at(place_of(x, cut.width, cut.view.columns()), place_of(y, cut.height, cut.view.rows()));
      canvas.fill(border + x, bottom + y, 1, 1, keys.at(content).color);
    }
  }
}

}  // namespace

void write_geometry_picture(const Path& path, const Settings& settings, const Units& units, const std::string& title) {
  const Cell& cells = settings.domain.cells;
  const bool is_planar = settings.domain.dimensions == 2;
  const double pixels_per_cell = std::min(double{widest} / std::max(cells[0], is_planar ? 1 : cells[1]),
                                          (is_planar ? highest : highest / 2.0) / std::max(cells[1], cells[2]));
  const auto pixels = [&](int axis) { return std::max(1, static_cast<int>(cells[axis] * pixels_per_cell)); };
  std::vector<Cut> cuts;
  int top = 2 * line_height;
  for (int normal = 2; normal >= (is_planar ? 2 : 0); --normal) {
    cuts.push_back({GeometryView(settings, normal, widest), pixels(normal == 0 ? 1 : 0), pixels(normal == 2 ? 1 : 2)});
    top += cuts.back().height + line_height + frame;
  }

  Canvas canvas(widest + 2 * border, top);
  canvas.print(title, border - frame, top - line_height / 2, 20, 0);
  top -= line_height;
  for (const Cut& cut : cuts) {
    top -= cut.height + frame;
    draw(canvas, cut, top);
    canvas.print(cut.view.caption(units), border - frame, top - line_height / 2, 15, 0);
    top -= line_height;
  }
  int left = border - frame;
  for (const auto& [content, key] : keys) {
    canvas.fill(left, line_height / 2 - frame, 2 * frame, 2 * frame, key.color);
    canvas.print(key.label, left + 3 * frame, line_height / 2, 15, 0);
    left += widest / 8;
  }
  canvas.write_png(path);
}

}  // namespace viscolb::detail::study
