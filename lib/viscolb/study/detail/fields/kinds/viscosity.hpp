// The solvent's local viscosity, which varies if it thins.
#pragma once

#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

inline FieldValues viscosity_field(FieldSource& source) {
  return of_each_cell(source, [&](const Cell& cell) { return source.units().viscosity() * source[cell].viscosity; });
}

inline const Registration<FieldKind> viscosity_entry({"viscosity", viscosity_field, FieldKind::Role::of_thinning});

}  // namespace viscolb::detail::study
