// √(2 D:D), with the rate of strain D. It is γ̇ in simple shear.
#pragma once

#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

inline FieldValues shear_rate_field(FieldSource& source) {
  return of_each_gradient(source, [](const VelocityGradient& gradient) { return gradient.shear_rate(); });
}

inline const Registration<FieldKind> shear_rate_entry({"shear_rate", shear_rate_field});

}  // namespace viscolb::detail::study
