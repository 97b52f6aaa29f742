// The diffusion of a mode's stress. None crosses a solid's surface.
#pragma once

#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/detail/field.hpp>

namespace viscolb::detail {

/// Finds what diffusion adds to each fluid cell in an update. It is optional, so it makes do with masks, and has no
/// lists for the cells near solids.
template <class Real, int D>
struct DiffuseStress {
  Vector<Index, 3> stride;
  const Owner* owners;
  FieldRef<Real> stress;
  int components;
  /// The diffusivity times the step.
  Real number;
  FieldRef<Real> change;

  VISCOLB_INLINE void operator()(Index cell, Index /*ahead*/) const {
    using V = Pack<Real>;
    const auto shift = [&](int face) { return (face % 2 * 2 - 1) * stride[face / 2]; };
    const auto is_fluid = load_at<V>(owners + cell) == V(Real{fluid});
    Vector<V, 2 * D> beyond;
    VISCOLB_UNROLL
    for (int face = 0; face < 2 * D; ++face) beyond[face] = load_at<V>(owners + cell + shift(face));
    for (int c = 0; c < components; ++c) {
      const Real* const values = &stress(c, cell);
      const V here = load_at<V>(values);
      V sum(0);
      VISCOLB_UNROLL
      for (int face = 0; face < 2 * D; ++face)
        sum += select(beyond[face] == V(Real{fluid}), load_at<V>(values + shift(face)) - here, V(0));
      store_at(&change(c, cell), select(is_fluid, V(number) * sum, V(0)));
    }
  }
};

}  // namespace viscolb::detail
