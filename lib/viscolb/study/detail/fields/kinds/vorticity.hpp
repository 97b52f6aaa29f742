// The curl of the velocity.
#pragma once

#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

inline FieldValues vorticity_field(FieldSource& source) {
  return of_each_gradient(source, [](const VelocityGradient& gradient) { return gradient.curl(); });
}

inline const Registration<FieldKind> vorticity_entry({"vorticity", vorticity_field});

}  // namespace viscolb::detail::study
