// The rheometer's picture.
#include <fmt/format.h>

#include <viscolb/study/detail/output/log_chart.hpp>
#include <viscolb/study/detail/output/pictures.hpp>

namespace viscolb::detail::study {
namespace {

ChartCurve curve_of(const std::string& label, const Study::Table& table, int column, double factor = 1) {
  ChartCurve curve{label, {}};
  for (const std::vector<double>& row : table.rows) curve.points.push_back({row[0], factor * row[column]});
  return curve;
}

std::vector<ChartCurve> start_up_curves(const Study::Table& table) {
  std::vector<ChartCurve> curves;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const std::vector<double>& row = table.rows[i];
    if (i == 0 || row[0] != table.rows[i - 1][0]) curves.push_back({fmt::format("{:.3g}", row[0]), {}});
    curves.back().points.push_back({row[1], row[3]});
  }
  return curves;
}

}  // namespace

void write_material_picture(const Path& path, const MaterialFunctions& functions, const std::string& title,
                            bool is_si) {
  const auto with_unit = [&](const char* name, const char* unit) {
    return is_si ? fmt::format("{} ({})", name, unit) : std::string(name);
  };
  const Study::Table& shear = functions.steady_shear;
  const std::string rate = with_unit("shear rate", "1/s");
  const auto& band = functions.case_shear_rates;
  const std::vector<LogChart> charts{
      {with_unit("Viscosity", "Pa s"), rate, {curve_of("", shear, 2)}, band},
      {with_unit("Shear stress", "Pa"), rate, {curve_of("", shear, 1)}, band},
      {with_unit("Normal stress differences", "Pa"),
       rate,
       {curve_of("N1", shear, 3), curve_of("-N2", shear, 4, -1)},
       band},
      {with_unit("Viscosity in start-up, by shear rate", "Pa s"), with_unit("time", "s"),
       start_up_curves(functions.start_up)},
      {with_unit("Extensional viscosity", "Pa s"),
       with_unit("extension rate", "1/s"),
       {curve_of("uniaxial", functions.extension, 1), curve_of("planar", functions.extension, 2)}},
      {with_unit("Moduli", "Pa"),
       with_unit("angular frequency", "1/s"),
       {curve_of("G'", functions.oscillation, 1), curve_of("G''", functions.oscillation, 2)}}};

  constexpr int columns = 3;
  constexpr int heading = 44;
  Canvas canvas(columns * LogChart::width, 2 * LogChart::height + heading);
  canvas.print(title + (band ? ". The case's shear rates are shaded" : ""), 60, 2 * LogChart::height + heading / 2, 17,
               0);
  for (int i = 0; i < static_cast<int>(charts.size()); ++i)
    charts[i].draw(canvas, i % columns * LogChart::width, (1 - i / columns) * LogChart::height);
  canvas.write_png(path);
}

}  // namespace viscolb::detail::study
