// Sums and multiples of whole fields.
#pragma once

#include <viscolb/grid/detail/cell_set.hpp>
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

/// Sets each value to factor × value + offset.
template <class Real>
struct ScaleField {
  FieldRef<Real> field;
  int components;
  Real factor;
  Real offset = 0;

  VISCOLB_INLINE void operator()(Index cell, Index /*ahead*/) const {
    using V = Pack<Real>;
    for (int c = 0; c < components; ++c)
      store_at(&field(c, cell), V(factor) * field.template get<V>(c, cell) + V(offset));
  }
};

}  // namespace viscolb::detail
