// The force per volume on the solvent.
#pragma once

#include <viscolb/grid/detail/field.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct Forcing {
  Vector<Real, D> uniform{};
  FieldRef<Real> field;
  Real field_factor = 1;

  template <class V>
  VISCOLB_INLINE Vector<V, D> at(Index cell) const {
    const auto force = convert<V, D>(uniform);
    return field ? force + V(field_factor) * field.template get<V, D>(cell) : force;
  }
};

}  // namespace viscolb::detail
