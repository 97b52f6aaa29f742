// The velocity sets D2Q9 and D3Q19. Direction 0 is rest, and 2k − 1 and 2k are opposite.
#pragma once

#include <viscolb/grid/box.hpp>

namespace viscolb::detail {

template <int D>
struct Stencil {
  static constexpr int size = D == 2 ? 9 : 19;

  /// The first nine directions of D3Q19 are those of D2Q9.
  VISCOLB_INLINE static constexpr Cell velocity(int direction) {
    // clang-format off
    constexpr int table[19][3] = {
        {0, 0, 0},
        {1, 0, 0}, {-1, 0, 0},  {0, 1, 0},  {0, -1, 0}, {1, 1, 0}, {-1, -1, 0}, {1, -1, 0}, {-1, 1, 0},
        {0, 0, 1}, {0, 0, -1},  {1, 0, 1},  {-1, 0, -1}, {1, 0, -1}, {-1, 0, 1},
        {0, 1, 1}, {0, -1, -1}, {0, 1, -1}, {0, -1, 1}};
    // clang-format on
    return {table[direction][0], table[direction][1], table[direction][2]};
  }

  VISCOLB_INLINE static constexpr int opposite(int direction) {
    if (direction == 0) return 0;
    return direction % 2 == 1 ? direction + 1 : direction - 1;
  }

  /// The inverse of velocity().
  static int direction_of(const Cell& c) {
    int direction = 0;
    while (velocity(direction) != c) ++direction;
    return direction;
  }

  VISCOLB_INLINE static constexpr double weight(int direction) {
    if (direction == 0) return D == 2 ? 4.0 / 9 : 1.0 / 3;
    if (direction <= 4 || direction == 9 || direction == 10) return D == 2 ? 1.0 / 9 : 1.0 / 18;
    return 1.0 / 36;
  }

  /// As a table, for a direction that is known only at run time.
  static Vector<double, size> weights() {
    Vector<double, size> table{};
    for (int i = 0; i < size; ++i) table[i] = weight(i);
    return table;
  }

  /// c · v. In an unrolled loop the tests fold away and leave at most one addition.
  template <class V>
  VISCOLB_INLINE static V project(int direction, const Vector<V, D>& v) {
    const Cell c = velocity(direction);
    V sum(0);
    VISCOLB_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      if (c[axis] > 0) sum += v[axis];
      if (c[axis] < 0) sum -= v[axis];
    }
    return sum;
  }
};

/// The populations of a cell, as differences from the rest weights: creeping flows live in the low digits.
template <class V, int D>
using Populations = Vector<V, Stencil<D>::size>;

}  // namespace viscolb::detail
