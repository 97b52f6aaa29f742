#include <algorithm>
#include <viscolb/study/detail/case/driving.hpp>

namespace viscolb::detail::study {

UnsteadyField field_of(const Vector<Formula, 3>& components, const Units& units, double unit) {
  return [=](const Vec3& in_cells, double time) {
    const Vec3 p = units.position(in_cells);
    return Vec3{components[0](p, time) / unit, components[1](p, time) / unit, components[2](p, time) / unit};
  };
}

VectorField at_start(const UnsteadyField& field) {
  return [=](const Vec3& position) { return field(position, 0); };
}

Signal read_modulation(const Section& section) {
  if (!section.has("modulation")) return {};
  const Formula factor = section.formula("modulation", Varies::in_time);
  follow_in_time(section, factor);
  return [factor](double time) { return factor({}, time); };
}

Driving read_driving(const Section& section, const std::string& key, double unit) {
  const Vector<Formula, 3> components = section.formulas(key, Varies::in_both);
  const UnsteadyField field = field_of(components, section.units(), unit);
  const Signal modulation = read_modulation(section);
  const auto uses_time = [](const Formula& formula) { return formula.uses_time(); };
  if (std::none_of(components.values, components.values + 3, uses_time)) return {at_start(field), modulation, {}};
  for (const Formula& component : components.values) follow_in_time(section, component);
  return {{}, {}, [=](const Vec3& p, double time) { return value_of(modulation, time) * field(p, time); }};
}

Course read_course(const Section& section, const std::string& key, double unit, std::optional<double> fallback) {
  const Formula formula = section.formula(key, Varies::in_time, fallback);
  const Signal modulation = read_modulation(section);
  if (formula.is_constant()) return {formula() / unit, modulation};
  follow_in_time(section, formula);
  double peak = 0;
  for (const double time : sample_times(section.context())) {
    if (std::abs(formula({}, time)) > std::abs(peak)) peak = formula({}, time);
  }
  if (peak == 0)
    section.fail(key,
                 "is 0 as far ahead as it was followed: give stop.time, or its peak, and its course as a modulation");
  return {peak / unit, [=](double time) { return value_of(modulation, time) * formula({}, time) / peak; }};
}

TensorField read_stress(const Section& section) {
  const Words& names = stress_components;
  section.allow(section.units().dimensions == 3 ? names : Words(names.begin(), names.begin() + 4));
  std::vector<Formula> components;
  for (const std::string& name : names)
    components.push_back(section.has(name) ? section.formula(name, Varies::in_space) : Formula());
  return [components, units = section.units()](const Vec3& in_cells) {
    Tensor3 stress{};
    for (int i = 0; i < Tensor3::size; ++i)
      stress.components[i] = components[i](units.position(in_cells)) / units.stress();
    return stress;
  };
}

void follow_in_time(const Section& section, const Formula& formula) {
  if (!formula.uses_time()) return;
  CaseContext& context = section.context();
  // On the faces, where walls and inlets are, and at no simple fraction in between.
  const std::vector<double> shares =
      formula.uses_space() ? std::vector<double>{0, 0.29, 0.57, 1} : std::vector<double>{0};
  const auto count = static_cast<int>(shares.size());
  std::vector<Vec3> points;
  for_each_cell({{}, {count, count, context.units.dimensions == 3 ? count : 1}}, [&](const Cell& at) {
    points.push_back(context.units.position(
        {shares[at[0]] * context.cells[0], shares[at[1]] * context.cells[1], shares[at[2]] * context.cells[2]}));
  });
  context.courses.emplace_back(formula, points, context.horizon, section.key_path().rfind("outlets", 0) == 0);
}

std::vector<double> sample_times(const CaseContext& context) {
  std::vector<double> times = sample_times(context.horizon);
  if (context.has_format_1_rules) return times;
  for (const TimeCourse& course : context.courses)
    times.insert(times.end(), course.peak_times().begin(), course.peak_times().end());
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

std::vector<double> sample_times(double horizon) {
  constexpr int count = 200;
  constexpr double golden_ratio = 0.6180339887498949;
  std::vector<double> times{0, horizon};
  for (int i = 1; i < count; ++i) {
    // Neither series keeps step with any period.
    times.push_back(horizon * std::pow(0.93, i));
    times.push_back(horizon * std::fmod(i * golden_ratio, 1.0));
  }
  return times;
}

}  // namespace viscolb::detail::study
