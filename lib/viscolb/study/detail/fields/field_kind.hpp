// The fields that a run can write, average, and hand to its caller.
#pragma once

#include <type_traits>
#include <viscolb/core/detail/registry.hpp>
#include <viscolb/study/detail/fields/field_source.hpp>

namespace viscolb::detail::study {

/// In the user's units.
struct FieldValues {
  int components = 1;
  /// Those of a cell lie together, and the cells are in the order of Box::offset().
  std::vector<double> values;
};

struct FieldKind {
  enum class Role {
    /// In every frame.
    standard,
    /// The same, but it holds whole numbers that have no mean.
    label,
    optional,
    /// The same, but it has a value in solid cells too, so its mean is over all samples.
    indicator,
    /// In every frame if the solvent thins, and else optional.
    of_thinning
  };

  const char* name;
  /// For this rank's cells. All ranks call it together.
  FieldValues (*compute)(FieldSource& source);
  Role role = Role::optional;
  bool needs_polymer = false;
};

const std::vector<FieldKind>& field_kinds();

/// Calls value_at(cell), which gives a number or a Vector of them, for each of this rank's cells.
template <class Function>
FieldValues of_each_cell(const FieldSource& source, const Function& value_at) {
  using OfCell = decltype(value_at(Cell{}));
  FieldValues field{sizeof(OfCell) / sizeof(double), {}};
  field.values.reserve(field.components * source.box().size());
  for_each_cell(source.box(), [&](const Cell& cell) {
    const OfCell value = value_at(cell);
    if constexpr (std::is_same_v<OfCell, double>) {
      field.values.push_back(value);
    } else {
      for (const double component : value.values) field.values.push_back(component);
    }
  });
  return field;
}

/// The same for a function of the velocity gradient.
template <class Function>
FieldValues of_each_gradient(FieldSource& source, const Function& value_of) {
  source.fetch_halo();
  return of_each_cell(source, [&](const Cell& cell) { return value_of(source.velocity_gradient(cell)); });
}

}  // namespace viscolb::detail::study
