#include <cmath>
#include <viscolb/geometry/detail/shear_planes.hpp>

namespace viscolb::detail {
namespace {

PlaneRows rows_at_planes(const Layout& layout, int depth, bool of_halo) {
  const Domain& domain = layout.domain;
  const int z_depth = of_halo && domain.dimensions == 3 ? depth : 0;
  const Box box{{0, 0, layout.owned.lower[2] - z_depth}, {domain.cells[0], depth, layout.owned.upper[2] + z_depth}};
  const int has_lower = layout.owned.lower[1] == 0 ? 1 : 0;
  const int has_upper = layout.owned.upper[1] == domain.cells[1] ? 1 : 0;
  const int beyond = of_halo ? 1 : 0;
  return {box, {-beyond, domain.cells[1] - 1 + beyond}, of_halo, 1 - has_lower, has_lower + has_upper};
}

template <class Real>
struct PackRows {
  ShearPlanesRef<Real> planes;
  Layout layout;
  const Owner* owners;
  FieldRef<Real> field;

  KOKKOS_FUNCTION void operator()(Index source) const {
    const Index cell = layout.index(planes.sources.cell(source));
    planes.set_fluid(source, owners[cell] == fluid);
    for (int c = 0; c < planes.components; ++c) planes.buffer(c, source) = field(c, cell);
  }
};

template <class Real>
struct InterpolateRows {
  ShearPlanesRef<Real> planes;
  Layout layout;
  const Owner* owners;
  FieldRef<Real> field;
  bool is_velocity;

  KOKKOS_FUNCTION void operator()(Index image) const {
    const Cell at = planes.images.cell(image);
    if (owners[layout.index(at)] != fluid) return;
    const int side = planes.images.side_of(image);
    const auto jump = static_cast<Real>((2 * side - 1) * layout.domain.velocity_jump());
    const RowWeights row = planes.weights_at(image);
    // In a gap that the far side's cells do not show, the nearest cell of this side stands in.
    const Index inside = layout.index({at[0], planes.sources.first_y[side], at[2]});
    const int length = layout.domain.cells[0];
    for (int c = 0; c < planes.components; ++c) {
      const Real boost = is_velocity && c == 0 ? jump : 0;
      Real value = boost / 2;
      if (row.count > 0) value = planes.interpolated(row, c) + boost;
      if (row.count == 0 && owners[inside] == fluid) value = field(c, inside);
      for (int x = (at[0] + halo_width) % length - halo_width; x < length + halo_width; x += length)
        field(c, layout.index({x, at[1], at[2]})) = value;
    }
  }
};

}  // namespace

template <class Real>
ShearPlanes<Real>::ShearPlanes(const Layout& layout, const Partition& partition, int depth, int max_components)
    : layout_(layout),
      sources_(rows_at_planes(layout, depth, false)),
      images_(rows_at_planes(layout, depth, true)),
      buffer_("viscolb::grid::shear_planes", sources_.size() + images_.size(), max_components + 1) {
  std::vector<HaloNeed> needs;
  for (Index image = 0; image < images_.size(); ++image)
    needs.push_back({sources_.size() + image, layout.domain.wrap(images_.cell(image)), 1 - images_.side_of(image)});
  halo_ = Halo(partition, needs, [&](const Cell& original, int side) { return sources_.item(side, original); });
}

template <class Real>
void ShearPlanes<Real>::set_offset(double offset) {
  offset_ = std::fmod(offset, layout_.domain.cells[0]);
}

template <class Real>
ShearPlanesRef<Real> ShearPlanes<Real>::ref(int components) const {
  ShearPlanesRef<Real> planes{sources_, images_, buffer_.ref(), components, {}, {}};
  for (int side = 0; side < 2; ++side) {
    const double shift = (1 - 2 * side) * offset_;
    planes.whole_shifts[side] = static_cast<int>(std::floor(shift)) + layout_.domain.cells[0];
    planes.fractions[side] = shift - std::floor(shift);
  }
  return planes;
}

template <class Real>
void ShearPlanes<Real>::fill(const FieldRef<Real>& field, int components, const Owner* owners, bool is_velocity) const {
  const ShearPlanesRef<Real> planes = ref(components);
  for_each_item("viscolb::grid::pack_planes", sources_.size(), PackRows<Real>{planes, layout_, owners, field});
  exchange(components);
  for_each_item("viscolb::grid::shift_planes", images_.size(), components * images_.size(),
                InterpolateRows<Real>{planes, layout_, owners, field, is_velocity});
}

template class ShearPlanes<double>;
template class ShearPlanes<float>;

}  // namespace viscolb::detail
