// The stress of several modes together.
#pragma once

#include <vector>
#include <viscolb/grid/detail/field_arithmetic.hpp>

namespace viscolb::detail {

/// Of the first `count`. Returns the one mode itself, or else `room` with the sum in it.
template <class Real>
FieldRef<Real> sum_of_modes(const CellSet& cells, const std::vector<Field<Real>>& modes, std::size_t count,
                            const Field<Real>& room, int components) {
  FieldRef<Real> sum = modes.front().ref();
  for (std::size_t m = 1; m < count; ++m) {
    for_each_pack("viscolb::polymer::sum_modes", cells, AddFields<Real>{sum, modes[m].ref(), room.ref(), components});
    sum = room.ref();
  }
  return sum;
}

}  // namespace viscolb::detail
