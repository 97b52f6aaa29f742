// The trace of the conformation, which is 3 at rest. It has a component for each mode.
#pragma once

#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

inline FieldValues conformation_trace_field(FieldSource& source) {
  const std::size_t modes = source.settings().fluid.modes.size();
  FieldValues field{static_cast<int>(modes), std::vector<double>(modes * source.box().size())};
  for (std::size_t mode = 0; mode < modes; ++mode) {
    const std::vector<Tensor3> conformations = source.conformations(mode);
    for_each_cell(source.box(), [&](const Cell& cell) {
      const Index i = source.box().offset(cell);
      if (source[cell].owner == fluid) field.values[i * modes + mode] = trace(conformations[i]);
    });
  }
  return field;
}

inline const Registration<FieldKind> conformation_trace_entry({"conformation_trace", conformation_trace_field,
                                                               FieldKind::Role::optional, true});

}  // namespace viscolb::detail::study
