// The solution itself.
#pragma once

#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

inline FieldValues velocity_field(FieldSource& source) {
  return of_each_cell(source, [&](const Cell& cell) { return source.units().speed() * source[cell].velocity; });
}

inline FieldValues pressure_field(FieldSource& source) {
  return of_each_cell(source, [&](const Cell& cell) { return source.units().stress() * source[cell].pressure; });
}

inline FieldValues stress_field(FieldSource& source) {
  return of_each_cell(source,
                      [&](const Cell& cell) { return source.units().stress() * source[cell].stress.components; });
}

inline FieldValues cell_map_field(FieldSource& source) {
  return of_each_cell(source, [&](const Cell& cell) { return static_cast<double>(source[cell].owner); });
}

/// Its average is the local volume fraction of a suspension.
inline FieldValues solid_field(FieldSource& source) {
  return of_each_cell(source, [&](const Cell& cell) { return source[cell].owner == fluid ? 0.0 : 1.0; });
}

inline const Registration<FieldKind> velocity_entry({"velocity", velocity_field, FieldKind::Role::standard});
inline const Registration<FieldKind> pressure_entry({"pressure", pressure_field, FieldKind::Role::standard});
inline const Registration<FieldKind> stress_entry({"polymer_stress", stress_field, FieldKind::Role::standard});
inline const Registration<FieldKind> cell_map_entry({"cell_map", cell_map_field, FieldKind::Role::label});
inline const Registration<FieldKind> solid_entry({"solid", solid_field, FieldKind::Role::indicator});

}  // namespace viscolb::detail::study
