#include <viscolb/polymer/detail/fitted_walls.hpp>
#include <viscolb/polymer/detail/wall_advection.hpp>

namespace viscolb::detail {
namespace {

template <int D>
struct FindWallMarkers {
  Vector<Index, 3> stride;
  /// By cell.
  const int* markers;
  const Patch* patches;

  template <class Visitor>
  VISCOLB_INLINE void operator()(const FitNode& node, const Visitor& visit) const {
    constexpr int z_reach = D == 3 ? halo_width : 0;
    const Box around{{-halo_width, -halo_width, -z_reach}, {halo_width + 1, halo_width + 1, z_reach + 1}};
    for (Index i = 0; i < around.size(); ++i) {
      const Cell offset = around.cell(i);
      const int marker = markers[node.cell + flat_shift(offset, stride)];
      if (marker == WallPatches::none) continue;
      const Vec3& normal = patches[marker].normal;
      const Vec3 place = convert<double, 3>(offset) + patches[marker].foot;
      // Not the far side of a thin wall, the wall across a gap, or the one around an edge.
      if (dot(normal, node.patch.normal) <= 0.1 || std::abs(node.patch.distance(place)) > 0.3) continue;
      visit(marker, place, 1 / max(max(std::abs(normal[0]), std::abs(normal[1])), std::abs(normal[2])));
    }
  }
};

template <class Real, int D>
struct ReadWallSlip {
  const WallFace* feet;
  FieldRef<Real> slip;

  KOKKOS_FUNCTION void operator()(Index marker) const { slip.set(marker, convert<Real, D>(feet[marker].velocity)); }
};

template <class Real, int D>
struct FillGhostMarkers {
  const GhostMarker* ghosts;
  FieldRef<Real> tensors;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const GhostMarker& ghost = ghosts[item];
    storage.store(tensors, ghost.marker, mirrored(storage.template load<Real>(tensors, ghost.source), ghost.parity));
  }
};

/// A marker's component rides on its cell, beside a flag for the cells that have one.
template <class Real>
struct LoadMarkersOntoCells {
  const int* marker_of_cell;
  const Real* on_markers;
  FieldRef<Real> cells;

  KOKKOS_FUNCTION void operator()(Index cell) const {
    const int marker = marker_of_cell[cell];
    cells(0, cell) = marker == WallPatches::none ? 0 : on_markers[marker];
    cells(1, cell) = marker == WallPatches::none ? 0 : 1;
  }
};

template <class Real>
struct TakeMarkersOffCells {
  const FitNode* nodes;
  FieldRef<Real> cells;
  Real* on_markers;

  KOKKOS_FUNCTION void operator()(Index marker) const {
    if (cells(1, nodes[marker].cell) != 0) on_markers[marker] = cells(0, nodes[marker].cell);
  }
};

struct PushOfNode {
  Domain domain;
  const FitNode* nodes;
  const NodeLoad* loads;

  VISCOLB_INLINE WallPush operator()(Index item) const {
    const FitNode& node = nodes[item];
    // The cell's centre, on the wall's own side of a periodic face.
    const Vec3 center = domain.center(node.position);
    const Vec3 point = domain.wrap_point(center + node.patch.foot) - node.patch.foot;
    return {node.solid, loads[item].force, point, loads[item].couple};
  }
};

}  // namespace

template <class Real, int D>
FittedWalls<Real, D>::FittedWalls(const CellMap& map, const WallPatches& patches, const WallLayer& walls,
                                  const Grid& grid, bool among_particles)
    : FittedSurface<Real, D>(grid, static_cast<Index>(patches.samples().size()), among_particles),
      domain_(map.layout().domain),
      walls_(walls) {
  connect_copies(map, patches);
  make_fits(map, patches);
}

template <class Real, int D>
void FittedWalls<Real, D>::connect_copies(const CellMap& map, const WallPatches& patches) {
  const Layout& layout = map.layout();
  std::vector<HaloNeed> needs;
  std::vector<GhostMarker> ghosts;
  for (int marker = 0; marker < static_cast<int>(patches.samples().size()); ++marker) {
    const WallSample& sample = patches.samples()[marker];
    slides_ = slides_ || map.slides(sample.wall);
    if (marker < patches.owned_count()) {
      stored_.keys.push_back(layout.key(layout.index(sample.cell), 0, 1));
      stored_.markers.push_back(marker);
    } else if (domain_.box().contains(domain_.wrap(sample.cell))) {
      needs.push_back({marker, sample.original, 0});
    } else {
      ghosts.push_back({marker, patches.of(layout.index(map.continuation(sample.cell).cell())), sample.parity});
    }
  }
  images_ = Halo(map.partition(), needs,
                 [&](const Cell& original, int /*slot*/) -> Index { return patches.of(layout.index(original)); });
  ghosts_ = to_device("viscolb::polymer::ghost_markers", ghosts);
}

template <class Real, int D>
void FittedWalls<Real, D>::make_fits(const CellMap& map, const WallPatches& patches) {
  const Layout& layout = map.layout();
  const auto node_of = [&](const Cell& cell, FitNode::Kind kind, const Patch& patch, int sample) {
    const Owner wall = patches.samples()[sample].wall;
    return FitNode{layout.index(cell), cell, wall, kind, map.slides(wall), patch};
  };
  std::vector<FitNode> cells;
  for (const LayerCell& cell : to_host(walls_.cells)) {
    if (cell.closure != Closure::fitted) continue;
    const auto [patch, sample] = *nearest_patch(cell, layout, patches);
    cells.push_back(
        node_of(cell.position, cell.face_count() > 0 ? FitNode::Kind::touching : FitNode::Kind::near, patch, sample));
  }
  sort_into_tiles(cells, [](const FitNode& node) { return node.position; });

  std::vector<FitNode> markers;
  std::vector<int> marker_of_cell(layout.size, WallPatches::none);
  for (int marker = 0; marker < static_cast<int>(patches.samples().size()); ++marker) {
    const WallSample& sample = patches.samples()[marker];
    marker_of_cell[layout.index(sample.cell)] = marker;
    if (marker < patches.owned_count())
      markers.push_back(node_of(sample.cell, FitNode::Kind::marker, sample.patch, marker));
  }

  // The particles are on the device's cell map already, and the walls' fits must not know of them.
  const Array<Owner> owners = to_device("viscolb::polymer::walls_alone", map.owners());
  marker_of_cell_ = to_device("viscolb::polymer::marker_of_cell", marker_of_cell);
  const auto fit = [&](FittedLayer<Real, D>& layer, const std::vector<FitNode>& nodes) {
    copy_to_device(layer.resize(static_cast<Index>(nodes.size())), nodes.data(), nodes.size() * sizeof(FitNode));
    ListSizes sizes;
    layer.count_terms(layout, owners.data(), sizes);
    sizes.fetch();
    layer.fit(layout, owners.data(), FindWallMarkers<D>{layout.stride, marker_of_cell_.data(), walls_.patches.data()});
  };
  fit(this->cells_, cells);
  fit(this->markers_, markers);
  wait_for_device();
}

template <class Real, int D>
void FittedWalls<Real, D>::follow_walls() const {
  if (!slides_) return;
  for_each_item("viscolb::polymer::wall_slip", this->marker_count_,
                ReadWallSlip<Real, D>{walls_.faces.data() + walls_.first_foot, this->slip_.ref()});
}

template <class Real, int D>
void FittedWalls<Real, D>::smooth(const MarkerSmoothing<Real, D>& mode) const {
  const FindWallMarkers<D> finder{this->grid_.stride, marker_of_cell_.data(), walls_.patches.data()};
  for_each_item("viscolb::polymer::smooth_markers", this->markers_.count(),
                SmoothMarkers<Real, D, FindWallMarkers<D>>{mode, finder});
  if (!slides_) return;
  for_each_item("viscolb::polymer::wall_advection", this->markers_.count(), this->markers_.work(),
                AdvectAlongWall<Real, D, FindWallMarkers<D>>{mode, finder, finder.patches, this->slip_.ref()});
}

template <class Real, int D>
void FittedWalls<Real, D>::share(const FieldRef<Real>& tensors) const {
  images_.fill(tensors, this->grid_.storage.components());
  for_each_item("viscolb::polymer::ghost_markers", size_of(ghosts_),
                FillGhostMarkers<Real, D>{ghosts_.data(), tensors, this->grid_.storage});
}

template <class Real, int D>
void FittedWalls<Real, D>::shift(const FieldShift& shift, int by, const FieldRef<Real>& scratch) const {
  for (const Field<Real>& stress : this->stresses_) {
    for (int c = 0; c < this->grid_.storage.components(); ++c) {
      Real* const component = &stress.ref()(c, 0);
      for_each_item("viscolb::polymer::shift_markers", size_of(marker_of_cell_),
                    LoadMarkersOntoCells<Real>{marker_of_cell_.data(), component, scratch});
      for (int i = 0; i < 2; ++i) shift(&scratch(i, 0), by);
      for_each_item("viscolb::polymer::shift_markers", this->markers_.count(),
                    TakeMarkersOffCells<Real>{this->markers_.ref().nodes, scratch, component});
    }
    share(stress.ref());
  }
}

template <class Real, int D>
std::vector<WallPush> FittedWalls<Real, D>::pushes() const {
  return collect<WallPush>("viscolb::polymer::fitted_traction", this->cells_.count(),
                           PushOfNode{domain_, this->cells_.ref().nodes, this->loads()});
}

template <class Real, int D>
Index FittedWalls<Real, D>::bytes() const {
  return FittedSurface<Real, D>::bytes() + images_.bytes() + bytes_of(ghosts_) + bytes_of(marker_of_cell_);
}

template class FittedWalls<double, 2>;
template class FittedWalls<double, 3>;
template class FittedWalls<float, 2>;
template class FittedWalls<float, 3>;

}  // namespace viscolb::detail
