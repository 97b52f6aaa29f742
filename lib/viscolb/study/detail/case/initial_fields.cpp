#include <fmt/ranges.h>

#include <viscolb/grid/domain.hpp>
#include <viscolb/study/detail/case/driving.hpp>
#include <viscolb/study/detail/case/initial_fields.hpp>

namespace viscolb::detail::study {
namespace {

/// A planar flow may leave out the components after the first `planar_components`.
template <int N>
std::function<Vector<double, N>(const Vec3&)> read_cell_values(const Section& section, const std::string& key,
                                                               int planar_components, double unit) {
  const CaseContext& context = section.context();
  const Domain domain{context.units.dimensions, context.cells, {}};
  const Path path = section.path(key);
  const auto array =
      std::make_shared<const NumberArray>(section.locating(key, [&] { return context.files.numbers(path); }));
  std::vector<double> shape(domain.cells.values, domain.cells.values + domain.dimensions);
  const bool is_short = domain.dimensions == 2 && !array->shape.empty() && array->shape.back() == planar_components;
  const int components = is_short ? planar_components : N;
  shape.push_back(components);
  if (array->shape != shape) {
    section.fail(key, fmt::format("has the shape ({:.0f}), and needs ({:.0f}): the cells, and then the components",
                                  fmt::join(array->shape, ", "), fmt::join(shape, ", ")));
  }
  return [=](const Vec3& point) {
    const Cell cell = domain.nearest_cell(point);
    const Index first = components * (cell[2] + Index{domain.cells[2]} * (cell[1] + Index{domain.cells[1]} * cell[0]));
    Vector<double, N> value{};
    for (int c = 0; c < components; ++c) value[c] = array->values[first + c] / unit;
    return value;
  };
}

}  // namespace

VectorField read_initial_velocity(const Section& section, const std::string& key) {
  const Units& units = section.units();
  if (section.has_any_text(key)) return read_cell_values<3>(section, key, 2, units.speed());
  return at_start(field_of(section.formulas(key, Varies::in_both), units, units.speed()));
}

TensorField read_initial_stress(const Section& section, const std::string& key) {
  if (!section.has_any_text(key)) return read_stress(section.table(key));
  return [components = read_cell_values<Tensor3::size>(section, key, 4, section.units().stress())](const Vec3& point) {
    return Tensor3{components(point)};
  };
}

}  // namespace viscolb::detail::study
