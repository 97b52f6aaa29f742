#include <viscolb/study/detail/fields/field_kind.hpp>

// The table of fields.
#include <viscolb/study/detail/fields/kinds/conformation_trace.hpp>
#include <viscolb/study/detail/fields/kinds/flow_type.hpp>
#include <viscolb/study/detail/fields/kinds/shear_rate.hpp>
#include <viscolb/study/detail/fields/kinds/standard.hpp>
#include <viscolb/study/detail/fields/kinds/viscosity.hpp>
#include <viscolb/study/detail/fields/kinds/vorticity.hpp>

namespace viscolb::detail::study {

const std::vector<FieldKind>& field_kinds() { return Registration<FieldKind>::entries(); }

}  // namespace viscolb::detail::study
