#include <viscolb/core/detail/memory.hpp>
#include <viscolb/surface/detail/fitted_layer.hpp>
#include <viscolb/surface/detail/node_pack.hpp>

namespace viscolb::detail {
namespace {

template <class Real, int D>
struct CountTerms {
  FittedLayerRef<Real, D> layer;
  Vector<Index, 3> stride;
  const Owner* owners;

  KOKKOS_FUNCTION void operator()(Index item) const {
    FitNode& node = layer.nodes[item];
    int cells = 0;
    if (node.kind != FitNode::Kind::idle) {
      const Owner* const around = owners + node.cell;
      for_each_fit_offset<D>([&](const Cell& by) { cells += around[flat_shift(by, stride)] == fluid ? 1 : 0; });
    }
    node.cell_terms = cells;
    node.marker_terms = 0;
    layer.free_offsets[item] = node.has_free_fit() ? cells + max_marker_terms<D> : 0;
    layer.no_slip_offsets[item] = node.has_no_slip_fit() ? cells : 0;
  }
};

template <class Real, int D, int Power>
struct SolveFits {
  FittedLayerRef<Real, D> layer;
  Index count;
  Vector<Index, 3> stride;
  const Owner* owners;
  bool fades;

  KOKKOS_FUNCTION void operator()(Index pack) const {
    constexpr int lanes = pack_width<double>;
    const Index first = pack * lanes;
    NodePack<Real, D, Power>(layer, first, count - first < lanes ? static_cast<int>(count - first) : lanes, fades)
        .fit(owners, stride);
  }
};

}  // namespace

template <class Real, int D>
FitNode* FittedLayer<Real, D>::resize(Index count) {
  count_ = count;
  reserve(nodes_, "viscolb::surface::nodes", count);
  reserve(free_offsets_, "viscolb::surface::term_offsets", count + 1);
  reserve(no_slip_offsets_, "viscolb::surface::term_offsets", count + 1);
  return nodes_.data();
}

template <class Real, int D>
void FittedLayer<Real, D>::count_terms(const Layout& layout, const Owner* owners, ListSizes& sizes) {
  for_each_item("viscolb::surface::count_terms", count_, work(), CountTerms<Real, D>{ref(), layout.stride, owners});
  sizes.add(free_offsets_.data(), count_, free_count_);
  sizes.add(no_slip_offsets_.data(), count_, no_slip_count_);
}

template <class Real, int D>
void FittedLayer<Real, D>::bound_terms(const Layout& layout, const Owner* owners) {
  for_each_item("viscolb::surface::count_terms", count_, work(), CountTerms<Real, D>{ref(), layout.stride, owners});
  counts_to_offsets(free_offsets_.data(), count_);
  counts_to_offsets(no_slip_offsets_.data(), count_);
  free_count_ = count_ * (max_cell_terms<D> + max_marker_terms<D>);
  no_slip_count_ = count_ * max_cell_terms<D>;
}

template <class Real, int D>
void FittedLayer<Real, D>::make_room_for_terms() {
  const auto make_room = [](Array<FitTerm<Real, D>>& terms, Index count) {
    if (count <= size_of(terms)) return;
    // The old ones go first, since they are most of a suspension's memory.
    terms = {};
    reserve(terms, "viscolb::surface::terms", count);
    prefer_huge_pages(terms.data(), bytes_of(terms));
  };
  make_room(free_terms_, free_count_);
  make_room(no_slip_terms_, no_slip_count_);
}

template <class Real, int D>
void FittedLayer<Real, D>::solve(const Layout& layout, const Owner* owners) const {
  const char* const label = "viscolb::surface::solve_fits";
  const Index packs = Layout::round_up(count_, pack_width<double>) / pack_width<double>;
  if (of_markers_) {
    for_each_item(label, packs, work(), SolveFits<Real, D, 1>{ref(), count_, layout.stride, owners, fades_});
  } else {
    for_each_item(label, packs, work(), SolveFits<Real, D, 2>{ref(), count_, layout.stride, owners, fades_});
  }
}

template <class Real, int D>
Index FittedLayer<Real, D>::bytes() const {
  return bytes_of(nodes_) + 2 * bytes_of(free_offsets_) + bytes_of(free_terms_) + bytes_of(no_slip_terms_);
}

template class FittedLayer<double, 2>;
template class FittedLayer<double, 3>;
template class FittedLayer<float, 2>;
template class FittedLayer<float, 3>;

}  // namespace viscolb::detail
