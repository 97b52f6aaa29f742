// Local time steps, for a run that wants only the steady state. They change the path, and not where it ends.
#pragma once

#include <viscolb/grid/detail/field.hpp>

namespace viscolb::detail {

template <class Real>
struct LocalSteps {
  /// Absent in a march through true time.
  FieldRef<Real> field{};
  /// What the mode's own relaxation allows.
  Real longest = 0;

  template <class V>
  VISCOLB_INLINE V at(Index cell, Real true_step) const {
    return field ? min(field.template get<V>(0, cell), V(longest)) : V(true_step);
  }
};

}  // namespace viscolb::detail
