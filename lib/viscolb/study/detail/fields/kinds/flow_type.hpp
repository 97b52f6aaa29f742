// The flow-type parameter (|D| − |Ω|)/(|D| + |Ω|): 1 in extension, 0 in shear or at rest, and −1 in rigid rotation.
#pragma once

#include <viscolb/study/detail/fields/field_kind.hpp>

namespace viscolb::detail::study {

inline FieldValues flow_type_field(FieldSource& source) {
  return of_each_gradient(source, [](const VelocityGradient& gradient) {
    const double strain = gradient.shear_rate();
    const double rotation = norm(gradient.curl());
    return strain + rotation > 0 ? (strain - rotation) / (strain + rotation) : 0;
  });
}

inline const Registration<FieldKind> flow_type_entry({"flow_type", flow_type_field});

}  // namespace viscolb::detail::study
