// In-place streaming by the AA pattern of Bailey et al. (2009): one copy of the populations, read and written once.
//
// Before an even step, the population that arrives at a cell along direction i is in that cell's component i. Before an
// odd step it is still in the cell that it left, in the opposite component. A step writes each population that leaves
// where it read the opposite one, so no two cells ever touch the same place.
#pragma once

#include <viscolb/grid/detail/field.hpp>
#include <viscolb/lb/detail/stencil.hpp>

namespace viscolb::detail {

/// The change of the flat index along each direction.
template <int D>
Vector<Index, Stencil<D>::size> link_shifts(const Layout& layout) {
  Vector<Index, Stencil<D>::size> shifts{};
  for (int i = 0; i < Stencil<D>::size; ++i) shifts[i] = layout.shift(Stencil<D>::velocity(i));
  return shifts;
}

/// The populations as they lie between two steps.
template <class Real, int D>
struct Streams {
  using S = Stencil<D>;
  /// The start of the field.
  Real* data;
  /// By direction, where what arrives at the cell of index 0 lies.
  Vector<Real*, S::size> origins;

  static Streams before_step(Index step, const FieldRef<Real>& field, const Layout& layout) {
    Streams streams{field.data, {}};
    for (int i = 0; i < S::size; ++i) {
      streams.origins[i] = step % 2 == 0 ? &field(i, 0) : &field(S::opposite(i), 0) - layout.shift(S::velocity(i));
    }
    return streams;
  }

  Index offset(int direction) const { return origins[direction] - data; }
  VISCOLB_INLINE Real& arriving(int direction, Index cell) const { return origins[direction][cell]; }
  /// The same, as a halo asks for it.
  VISCOLB_INLINE Real& operator()(int direction, Index cell) const { return arriving(direction, cell); }

  template <class V>
  VISCOLB_INLINE Populations<V, D> arriving(Index cell) const {
    Populations<V, D> f;
    VISCOLB_UNROLL
    for (int i = 0; i < S::size; ++i) f[i] = load_at<V>(&arriving(i, cell));
    return f;
  }

  /// Packs that share a cache line take the directions in turns, because asking for a line twice is not free.
  VISCOLB_INLINE void prefetch_at(Index cell) const {
    if constexpr (sizeof(Pack<Real>) >= 64) {
      prefetch_directions<0, 1>(cell);
    } else if ((cell & pack_width<Real>) != 0) {
      prefetch_directions<0, 2>(cell);
    } else {
      prefetch_directions<1, 2>(cell);
    }
  }

  /// Not a lambda: GCC deletes a call that only prefetches, unless it is inlined first.
  template <int First, int Stride>
  VISCOLB_INLINE void prefetch_directions(Index cell) const {
    VISCOLB_UNROLL
    for (int i = First; i < S::size; i += Stride) prefetch(&arriving(i, cell));
  }

  template <class V>
  VISCOLB_INLINE void send(Index cell, const Populations<V, D>& f) const {
    VISCOLB_UNROLL
    for (int i = 0; i < S::size; ++i) store_at(&arriving(S::opposite(i), cell), f[i]);
  }
};

/// Links lie in cache lines of their own, in no order that the hardware would foresee.
constexpr Index links_to_prefetch = 16;

/// Where the populations of a link into a solid lie after streaming, from the index of its fluid cell.
struct LinkSlots {
  /// Towards the solid, and back from it.
  Index outgoing;
  Index returning;
  /// What the cell behind sent towards the solid, and what this cell sent away from it.
  Index following;
  Index leaving;
};

/// By direction.
template <class Real, int D>
Vector<LinkSlots, Stencil<D>::size> link_slots(const Streams<Real, D>& streams, const Layout& layout) {
  Vector<LinkSlots, Stencil<D>::size> slots{};
  for (int i = 1; i < Stencil<D>::size; ++i) {
    const Index forth = streams.offset(i);
    const Index back = streams.offset(Stencil<D>::opposite(i));
    const Index shift = layout.shift(Stencil<D>::velocity(i));
    slots[i] = {forth + shift, back, forth, back - shift};
  }
  return slots;
}

/// Single populations after streaming, for the links of the boundaries.
template <class Real, int D>
struct LinkTraffic {
  Streams<Real, D> streams;
  Vector<Index, Stencil<D>::size> shifts;

  /// What the cell's last collision sent along a direction.
  VISCOLB_INLINE Real sent(int direction, Index cell) const {
    return streams.arriving(direction, cell + shifts[direction]);
  }
  VISCOLB_INLINE Real& received(int direction, Index cell) const { return streams.arriving(direction, cell); }
};

}  // namespace viscolb::detail
