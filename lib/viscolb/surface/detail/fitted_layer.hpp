// A list of nodes with their fits. That of the walls is made once, and that of the particles whenever they move.
#pragma once

#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/surface/detail/node.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct FittedLayerRef {
  FitNode* nodes;
  Index* free_offsets;
  FitTerm<Real, D>* free_terms;
  Index* no_slip_offsets;
  FitTerm<Real, D>* no_slip_terms;

  /// The fit of any field, over cells and then markers.
  VISCOLB_INLINE FitTerms<Real, D> free(Index item) const {
    const FitNode& node = nodes[item];
    FitTerm<Real, D>* const first = free_terms + free_offsets[item];
    return {first, first + (node.has_free_fit() ? node.cell_terms + node.marker_terms : 0)};
  }

  /// Over cells alone, where nothing slips. For a cell it is the fit of the flow across the surface, which vanishes as
  /// q², and for a marker that of the flow along it, which vanishes as q.
  VISCOLB_INLINE FitTerms<Real, D> no_slip(Index item) const {
    return {no_slip_terms + no_slip_offsets[item], no_slip_terms + no_slip_offsets[item + 1]};
  }
};

/// `for_each_marker(node, visit)` calls visit(marker, place from the node's cell, area) for at least those within
/// reach.
template <class Real, int D, class MarkerFinder>
struct ListMarkers {
  FittedLayerRef<Real, D> layer;
  MarkerFinder for_each_marker;

  KOKKOS_FUNCTION void operator()(Index item) const {
    FitNode& node = layer.nodes[item];
    if (!node.has_free_fit()) return;
    FitTerm<Real, D>* const terms = layer.free(item).first + node.cell_terms;
    const Vec3 point = node.point();
    int count = 0;
    // Each is written and then kept or not, because no predictor can guess which are within reach.
    for_each_marker(node, [&](Index marker, const Vec3& place, double area) {
      if (count == max_marker_terms<D>) return;
      terms[count] = {{}, static_cast<std::int32_t>(marker), static_cast<Real>(area), convert<Real, D>(place)};
      count += (area > 0 ? 1 : 0) * (dot(place - point, place - point) < marker_reach_squared ? 1 : 0);
    });
    node.marker_terms = count;
  }
};

template <class Real, int D>
class FittedLayer {
 public:
  /// Whether the nodes are markers, or else cells; and see `fading_height`.
  explicit FittedLayer(bool of_markers, bool fades = false) : of_markers_(of_markers), fades_(fades) {}

  /// Makes room for the nodes, which the caller then writes on the device.
  FitNode* resize(Index count);
  Index count() const { return count_; }
  FittedLayerRef<Real, D> ref() const {
    return {nodes_.data(), free_offsets_.data(), free_terms_.data(), no_slip_offsets_.data(), no_slip_terms_.data()};
  }

  /// Lays out the terms of the nodes. The sizes must be fetched before fit().
  void count_terms(const Layout& layout, const Owner* owners, ListSizes& sizes);
  /// The same with room for as many as there can be, which spares a short list the wait for the device.
  void bound_terms(const Layout& layout, const Owner* owners);

  template <class MarkerFinder>
  void fit(const Layout& layout, const Owner* owners, const MarkerFinder& finder) {
    if (count_ == 0) return;
    make_room_for_terms();
    for_each_item("viscolb::surface::list_markers", count_, work(), ListMarkers<Real, D, MarkerFinder>{ref(), finder});
    solve(layout, owners);
  }

  /// The cost of a loop over the nodes, in list items.
  Index work() const { return max_cell_terms<D> * count_; }
  Index bytes() const;

 private:
  void make_room_for_terms();
  void solve(const Layout& layout, const Owner* owners) const;

  bool of_markers_;
  bool fades_;
  Index count_ = 0;
  Index free_count_ = 0;
  Index no_slip_count_ = 0;
  Array<FitNode> nodes_;
  Array<Index> free_offsets_;
  Array<FitTerm<Real, D>> free_terms_;
  Array<Index> no_slip_offsets_;
  Array<FitTerm<Real, D>> no_slip_terms_;
};

}  // namespace viscolb::detail
