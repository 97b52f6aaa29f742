// Moves fields by one cell along an axis that is not periodic, for a domain that follows a particle.
#pragma once

#include <viscolb/grid/detail/halo.hpp>

namespace viscolb::detail {

template <class T>
struct CopyShifted {
  Layout layout;
  int axis;
  int by;
  const T* from;
  T* to;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Box& owned = layout.owned;
    Cell cell = owned.lower + Cell{0, static_cast<int>(row % owned.extent(1)), static_cast<int>(row / owned.extent(1))};
    for (Index index = layout.index(cell); cell[0] < owned.upper[0]; ++cell[0], ++index) {
      const bool has_source = cell[axis] + by >= 0 && cell[axis] + by < layout.domain.cells[axis];
      to[index] = from[index + (has_source ? by * layout.stride[axis] : 0)];
    }
  }
};

/// All ranks must build it, and use it, together.
class FieldShift {
 public:
  FieldShift(const Layout& layout, const Partition& partition, int axis)
      : layout_(layout),
        axis_(axis),
        halo_(Halo::of_cells(layout, partition, 1,
                             [&](Index image) {
                               Cell cell = layout.cell(image);
                               cell[axis] = layout.owned.lower[axis];
                               return layout.owned.contains(cell);
                             })),
        spare_(uninitialized_array<double>("viscolb::grid::shifted", layout.size)) {}

  int axis() const { return axis_; }

  /// Each owned cell of one component takes the value of the next, or with −1 of the one before. The last keeps its
  /// own.
  template <class T>
  void operator()(T* values, int by) const {
    static_assert(sizeof(T) <= sizeof(double));
    halo_.fill(FieldRef<T>{values, 0}, 1);
    T* const spare = reinterpret_cast<T*>(spare_.data());
    const Index rows = layout_.owned.size() / layout_.owned.extent(0);
    for_each_item("viscolb::grid::shift", rows, layout_.owned.size() / 8,
                  CopyShifted<T>{layout_, axis_, by, values, spare});
    for_each_item("viscolb::grid::shift", rows, layout_.owned.size() / 8,
                  CopyShifted<T>{layout_, axis_, 0, spare, values});
  }

  Index bytes() const { return halo_.bytes() + bytes_of(spare_); }

 private:
  Layout layout_;
  int axis_;
  Halo halo_;
  Array<double> spare_;
};

}  // namespace viscolb::detail
