// The halo beyond the y faces of a sheared domain, whose images slide along x (Lees & Edwards 1972).
//
// That halo's cells line up with the domain's own, so kernels need not know of the planes. Their values are
// interpolated along the rows of the far side. No rank boundary cuts a row, and so each arrives whole.
#pragma once

#include <viscolb/geometry/wall.hpp>
#include <viscolb/grid/detail/halo.hpp>

namespace viscolb::detail {

/// Walls keep this many cells from the planes, so that no link and no fit reaches across.
constexpr int wall_clearance_of_planes = 3;

/// Rows beside the two planes, end to end. Those of side 0 lie at y_min.
struct PlaneRows {
  /// Of one side, with y as the distance from the plane.
  Box box;
  /// The y of the first row of each side, and whether the further ones lie away from the middle.
  Vector<int, 2> first_y;
  bool lead_outwards;
  /// The sides that this rank has.
  int first_side;
  int sides;

  VISCOLB_INLINE Index size() const { return sides * box.size(); }
  VISCOLB_INLINE int side_of(Index item) const { return first_side + (item >= box.size() ? 1 : 0); }
  VISCOLB_INLINE int y_step(int side) const { return lead_outwards == (side == 1) ? 1 : -1; }

  VISCOLB_INLINE Cell cell(Index item) const {
    Cell at = box.cell(item >= box.size() ? item - box.size() : item);
    at[1] = first_y[side_of(item)] + y_step(side_of(item)) * at[1];
    return at;
  }

  VISCOLB_INLINE Index item(int side, Cell at) const {
    at[1] = y_step(side) * (at[1] - first_y[side]);
    return (side - first_side) * box.size() + box.offset(at);
  }
};

/// The weights of up to four consecutive cells of a row.
struct RowWeights {
  Vector<Index, 4> places;
  Vector<double, 4> weights;
  int count;
};

/// What kernels hold. Each place of the buffer has `components` values, and then 1 if its cell is fluid, or else 0.
template <class Real>
struct ShearPlanesRef {
  /// This rank's own rows, and those of its halo.
  PlaneRows sources;
  PlaneRows images;
  FieldRef<Real> buffer;
  int components;
  /// From a cell of the halo to its place in the far side's row, by side: the whole cells, and the rest.
  Vector<int, 2> whole_shifts;
  Vector<double, 2> fractions;

  VISCOLB_INLINE void set_fluid(Index source, bool is_fluid) const { buffer(components, source) = is_fluid ? 1 : 0; }

  /// Lagrange's, over as many of the four nearest cells as are fluid without a break. Beside a particle they
  /// extrapolate. There are none if neither of the nearest two is fluid.
  VISCOLB_INLINE RowWeights weights_at(Index image) const {
    const int side = images.side_of(image);
    const int length = images.box.extent(0);
    const auto x = static_cast<int>(image % length);
    const Index row = sources.size() + image - x;
    Vector<Index, 4> places;
    Vector<bool, 4> is_fluid;
    for (int i = 0, at = (x + whole_shifts[side] + length - 1) % length; i < 4;
         ++i, at = at + 1 < length ? at + 1 : 0) {
      places[i] = row + at;
      is_fluid[i] = buffer(components, places[i]) != 0;
    }

    const int first = !is_fluid[1] ? 2 : (is_fluid[0] ? 0 : 1);
    const int last = !is_fluid[2] ? 1 : (is_fluid[3] ? 3 : 2);
    RowWeights result{{}, {}, last - first + 1};
    for (int i = first; i <= last; ++i) {
      double above = 1;
      int below = 1;
      for (int j = first; j <= last; ++j) {
        above *= j == i ? 1 : fractions[side] + 1 - j;
        below *= j == i ? 1 : i - j;
      }
      result.places[i - first] = places[i];
      result.weights[i - first] = above / below;
    }
    return result;
  }

  /// In differences, so that a uniform row gives its value exactly.
  VISCOLB_INLINE Real interpolated(const RowWeights& row, int component) const {
    const Real first = buffer(component, row.places[0]);
    double sum = 0;
    for (int i = 1; i < row.count; ++i) sum += row.weights[i] * (buffer(component, row.places[i]) - first);
    return first + static_cast<Real>(sum);
  }
};

/// All ranks must build it, and use it, together.
template <class Real>
class ShearPlanes {
 public:
  ShearPlanes(const Layout& layout, const Partition& partition, int depth, int max_components);

  /// That of the image above, along x.
  void set_offset(double offset);

  /// An exchange has three parts. A kernel over the sources writes the buffer, this sends that, and a kernel over the
  /// images interpolates.
  ShearPlanesRef<Real> ref(int components) const;
  void exchange(int components) const { halo_.fill(buffer_.ref(), components + 1); }

  /// Fills the halo of a field. A velocity gains that of the image.
  void fill(const FieldRef<Real>& field, int components, const Owner* owners, bool is_velocity) const;

  Index bytes() const { return buffer_.bytes() + halo_.bytes(); }

 private:
  Layout layout_;
  PlaneRows sources_;
  PlaneRows images_;
  Field<Real> buffer_;
  Halo halo_;
  double offset_ = 0;
};

}  // namespace viscolb::detail
