// The stress of all modes together.
#pragma once

#include <vector>
#include <viscolb/grid/detail/field.hpp>

namespace viscolb::detail {

template <class Real>
struct AddFields {
  FieldRef<Real> a;
  FieldRef<Real> b;
  FieldRef<Real> sum;
  int components;

  VISCOLB_INLINE void operator()(Index cell, Index /*ahead*/) const {
    using V = Pack<Real>;
    for (int c = 0; c < components; ++c)
      store_at(&sum(c, cell), a.template get<V>(c, cell) + b.template get<V>(c, cell));
  }
};

/// Returns the one mode itself, or else `room` with the sum in it.
template <class Real>
FieldRef<Real> sum_of_modes(const CellSet& cells, const std::vector<Field<Real>>& modes, const Field<Real>& room,
                            int components) {
  FieldRef<Real> sum = modes.front().ref();
  for (std::size_t m = 1; m < modes.size(); ++m) {
    for_each_pack("viscolb::polymer::sum_modes", cells, AddFields<Real>{sum, modes[m].ref(), room.ref(), components});
    sum = room.ref();
  }
  return sum;
}

}  // namespace viscolb::detail
