// For tests that run kernels on fields of their own.
#pragma once

#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/detail/field.hpp>

namespace viscolb::test {

/// Component 3 of a field, and 0 in solids.
struct ReadFluid {
  const Owner* owners;
  detail::FieldRef<double> field;

  VISCOLB_INLINE double operator()(Index cell) const { return owners[cell] == fluid ? field(3, cell) : 0; }
};

}  // namespace viscolb::test
