#include <algorithm>
#include <viscolb/particles/detail/fitted_particles.hpp>

namespace viscolb::detail {
namespace {

VISCOLB_INLINE FitNode node_at(const Shells& shells, Index index, const Cell& position, const Vec3& to_cell,
                               const Vec3& to_node, FitNode::Kind kind) {
  const Ball& ball = shells.all.balls[index];
  const Patch patch = ball.solid().patch_near(to_node, shells.layout.domain.dimensions).seen_from(to_cell);
  return {shells.layout.index(position), position, owner_of(index), kind, ball.slips(), patch};
}

struct BallOfMarker {
  const Index* first_markers;
  Index ball_count;

  VISCOLB_INLINE Index operator()(Index marker) const {
    return first_not(ball_count, [&](Index ball) { return first_markers[ball + 1] <= marker; });
  }
};

template <class Real, int D>
struct PlaceMarker {
  Shells shells;
  BallOfMarker ball_of_marker;
  PlacedMarker* placed;
  FieldRef<Real> slip;
  FitNode* nodes;

  KOKKOS_FUNCTION void operator()(Index marker) const {
    const Index index = ball_of_marker(marker);
    const Ball& ball = shells.all.balls[index];
    const Body& body = shells.all.body_of(index);
    const Vec3 in_body =
        MarkerLattice(ball.solid(), D).point(ball.solid(), marker - ball_of_marker.first_markers[index]);
    placed[marker] = {};
    nodes[marker] = {0, {}, fluid, FitNode::Kind::idle, false, {}};
    if (in_body == Vec3{} || is_buried(body, index, in_body)) return;

    const Vec3 point = body.mapped.orientation.rotate(in_body);
    const Vec3 facing = ball.solid_at({}).normal_at(in_body);
    placed[marker] = {point, 1 / max(max(std::abs(facing[0]), std::abs(facing[1])), std::abs(facing[2]))};
    slip.set(marker, convert<Real, D>(ball.slip_towards(point)));

    const Domain& domain = shells.layout.domain;
    const Placement& placement = ball.placement;
    Vec3 above = point + marker_lift * body.mapped.orientation.rotate(facing) + placement.excess;
    const int image = placement.image_at({0, static_cast<int>(std::floor(above[1] + 0.5)), 0});
    above[0] -= image * placement.slide_excess;
    Cell offset{};
    for (int axis = 0; axis < D; ++axis) {
      offset[axis] = static_cast<int>(std::floor(above[axis] + 0.5));
      if (!domain.periodic[axis])
        offset[axis] = min(max(offset[axis], -placement.anchor[axis]), domain.cells[axis] - 1 - placement.anchor[axis]);
    }
    const Cell cell = domain.wrap(placement.cell_at(offset, image));
    if (!shells.layout.owned.contains(cell)) return;
    nodes[marker] = node_at(shells, index, cell, placement.to_cell(offset, image), point, FitNode::Kind::marker);
  }

  VISCOLB_INLINE bool is_buried(const Body& body, Index index, const Vec3& in_body) const {
    const Vec3 point = shells.all.balls[index].shape.center + in_body;
    for (int other = body.first_ball; other < body.end_ball; ++other) {
      const Ball& sibling = shells.all.balls[other];
      if (other != index && sibling.solid().holds(point - sibling.shape.center)) return true;
    }
    return false;
  }
};

/// Writes the nodes of the cells of a row that are left to its ball's fit.
struct ListFittedCells {
  Shells shells;
  const LayerCell* cells;
  const Index* cell_offsets;
  const Index* row_offsets;
  /// By ball.
  Index* node_offsets;
  FitNode* nodes;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index ball = shells.ball_of_row(row);
    Index next = row_offsets[row];
    for (Index c = cell_offsets[row]; c < cell_offsets[row + 1]; ++c) {
      const LayerCell& cell = cells[c];
      if (cell.closure != Closure::fitted || cell.patch != ball) continue;
      const Vec3 to_cell = from_ball_to(shells.all.balls[ball], cell.position, shells.layout.domain);
      nodes[next++] = node_at(shells, ball, cell.position, to_cell, to_cell,
                              cell.face_count() > 0 ? FitNode::Kind::touching : FitNode::Kind::near);
    }
    if (row + 1 == (ball + 1) * shells.rows_per_ball()) node_offsets[ball + 1] = next;
  }
};

/// Counts the cells of a row that the ball will leave in its next jump or, once there is room, writes their nodes.
struct ListEmergingCells {
  Shells shells;
  const Owner* owners;
  Index* row_offsets;
  FitNode* nodes = nullptr;

  KOKKOS_FUNCTION void operator()(Index row) const {
    // One cell too many does no harm, and one too few would enter the fluid with an undefined stress.
    constexpr double round_off = 1e-7;
    const Index index = shells.ball_of_row(row);
    const Ball& ball = shells.all.balls[index];
    Index next = nodes != nullptr ? row_offsets[row] : 0;
    const BodyShape next_solid = ball.solid_at(ball.is_round ? Quaternion{} : ball.turn * ball.orientation);
    shells.for_each_in_row(row, ball.jump, 0, [&](const ShellCell& cell) {
      if (owners[cell.index] != owner_of(index)) return;
      if (next_solid.distance(cell.from_center - ball.shift_over(cell.image)) < -round_off) return;
      if (nodes != nullptr) {
        nodes[next] =
            node_at(shells, index, cell.position, cell.from_center, cell.from_center, FitNode::Kind::emerging);
        // An ellipsoid's layer of stress is carried round with its shape.
        nodes[next].sweep = ball.shift_over(cell.image) +
                            (ball.is_round ? Vec3{} : ball.turn.rotate(cell.from_center) - cell.from_center);
      }
      ++next;
    });
    if (nodes == nullptr) row_offsets[row] = next;
  }
};

struct TakeRigidMotion {
  BodiesRef all;
  FitNode* nodes;

  KOKKOS_FUNCTION void operator()(Index item) const {
    FitNode& node = nodes[item];
    if (node.kind == FitNode::Kind::idle || node.kind == FitNode::Kind::near) return;
    const Index index = ball_of(node.solid);
    const Ball& ball = all.balls[index];
    node.velocity = all.rigid_velocity(index, from_ball_to(ball, node.position, all.domain),
                                       ball.placement.image_holding(node.position));
    node.spin = angular(all.body_of(index).velocity);
  }
};

struct MarkSlipping {
  FitNode* nodes;

  KOKKOS_FUNCTION void operator()(Index item) const { nodes[item].slips = true; }
};

template <class Real, int D>
struct SlipWithSpin {
  BodiesRef all;
  BallOfMarker ball_of_marker;
  const PlacedMarker* placed;
  FieldRef<Real> slip;

  KOKKOS_FUNCTION void operator()(Index marker) const {
    if (placed[marker].area == 0) return;
    slip.set(marker, convert<Real, D>(all.surface_velocity(ball_of_marker(marker), placed[marker].point, 0)));
  }
};

template <class Real, int D>
struct TurnMarker {
  const Ball* balls;
  BallOfMarker ball_of_marker;
  TensorStorage<D> storage;
  FieldRef<Real> stress;

  KOKKOS_FUNCTION void operator()(Index marker) const {
    const Quaternion back = balls[ball_of_marker(marker)].turn.inverse();
    const Tensor3 before = convert<double, 3>(storage.template load<Real>(stress, marker));
    const Vector<Vec3, 3> axes{back.rotate({1, 0, 0}), back.rotate({0, 1, 0}), back.rotate({0, 0, 1})};
    Tensor3 after;
    for (int i = 0; i < 3; ++i) {
      const Vec3 column = apply(before, axes[i]);
      for (int j = i; j < 3; ++j) after(i, j) = dot(column, axes[j]);
    }
    storage.store(stress, marker, convert<Real, 3>(after));
  }
};

/// By ball, and then the total.
std::vector<Index> marker_offsets(const BodyList& held, int dimensions) {
  std::vector<Index> offsets{0};
  for (const Ball& ball : held.balls)
    offsets.push_back(offsets.back() + MarkerLattice(ball.solid(), dimensions).size());
  return offsets;
}

}  // namespace

template <class Real, int D>
FittedParticles<Real, D>::FittedParticles(const BodyList& held, const Shells& shells, const Sharing& sharing,
                                          const Grid& grid, bool frozen)
    : FittedSurface<Real, D>(grid, marker_offsets(held, D).back(), false),
      shells_(shells),
      frozen_(frozen),
      offsets_(marker_offsets(held, D)),
      first_markers_(to_device("viscolb::particles::first_markers", offsets_)),
      placed_(uninitialized_array<PlacedMarker>("viscolb::particles::markers", offsets_.back())),
      row_offsets_(uninitialized_array<Index>("viscolb::particles::node_offsets", shells.row_count() + 1)),
      node_offsets_(to_device("viscolb::particles::node_offsets", std::vector<Index>(offsets_.size()))),
      routes_(sharing.routes_within_balls(offsets_)) {
  for (Index ball = 0; ball < shells.ball_count; ++ball) {
    if (!held.bodies[held.balls[ball].body].is_ghost) owned_balls_.emplace_back(ball, held.balls[ball].id);
  }
}

template <class Real, int D>
void FittedParticles<Real, D>::follow(const Surface& surface, ListSizes& sizes) {
  const Index count = this->marker_count_;
  constexpr Index items_per_marker = 10;
  for_each_item("viscolb::particles::place_markers", count, items_per_marker * count,
                PlaceMarker<Real, D>{shells_,
                                     {first_markers_.data(), shells_.ball_count},
                                     placed_.data(),
                                     this->slip_.ref(),
                                     this->markers_.resize(count)});
  shells_.for_each_row(
      "viscolb::particles::list_nodes",
      ListFittedCells{shells_, surface.layer().cells.data(), surface.cell_offsets(), surface.fitted_offsets(),
                      node_offsets_.data(), this->cells_.resize(surface.fitted_count())});
  for (FittedLayer<Real, D>* layer : {&this->cells_, &this->markers_}) {
    if (frozen_) for_each_item("viscolb::particles::mark_slipping", layer->count(), MarkSlipping{layer->ref().nodes});
    layer->count_terms(shells_.layout, this->grid_.owners, sizes);
  }
  sizes.fetch();
  this->cells_.fit(shells_.layout, this->grid_.owners, finder());
  this->markers_.fit(shells_.layout, this->grid_.owners, finder());
}

template <class Real, int D>
void FittedParticles<Real, D>::count_emerging_cells(ListSizes& sizes) {
  shells_.for_each_row("viscolb::particles::count_emerging",
                       ListEmergingCells{shells_, this->grid_.owners, row_offsets_.data()});
  sizes.add(row_offsets_.data(), shells_.row_count(), emerging_count_);
}

template <class Real, int D>
void FittedParticles<Real, D>::prepare(bool will_move) {
  if (frozen_) {
    return for_each_item(
        "viscolb::particles::slip_with_spin", this->marker_count_,
        SlipWithSpin<Real, D>{
            shells_.all, {first_markers_.data(), shells_.ball_count}, placed_.data(), this->slip_.ref()});
  }
  FitNode* const emerging = this->emerging_.resize(will_move ? emerging_count_ : 0);
  if (this->emerging_.count() > 0) {
    shells_.for_each_row("viscolb::particles::list_emerging",
                         ListEmergingCells{shells_, this->grid_.owners, row_offsets_.data(), emerging});
    this->emerging_.bound_terms(shells_.layout, this->grid_.owners);
    this->emerging_.fit(shells_.layout, this->grid_.owners, finder());
  }
  for (const FittedLayer<Real, D>* layer : {&this->cells_, &this->emerging_, &this->markers_}) {
    for_each_item("viscolb::particles::rigid_motion", layer->count(), TakeRigidMotion{shells_.all, layer->ref().nodes});
  }
}

template <class Real, int D>
void FittedParticles<Real, D>::turn_markers() const {
  for (const Field<Real>& stress : this->stresses_) {
    for_each_item(
        "viscolb::particles::turn_markers", this->marker_count_,
        TurnMarker<Real, D>{
            shells_.all.balls, {first_markers_.data(), shells_.ball_count}, this->grid_.storage, stress.ref()});
  }
}

template <class Real, int D>
void FittedParticles<Real, D>::smooth(const MarkerSmoothing<Real, D>& mode) const {
  for_each_item("viscolb::polymer::smooth_markers", this->markers_.count(),
                SmoothMarkers<Real, D, FindBallMarkers>{mode, finder()});
}

template <class Real, int D>
void FittedParticles<Real, D>::share(const FieldRef<Real>& tensors) const {
  const int components = this->grid_.storage.components();
  routes_.send(Way::to_originals, tensors, components);
  routes_.receive<AddTo>(Way::to_originals, tensors, components);
  routes_.send(Way::to_images, tensors, components);
  routes_.receive(Way::to_images, tensors, components);
}

template <class Real, int D>
void FittedParticles<Real, D>::append_markers(Index ball, std::vector<Index>& markers) const {
  for (Index marker = offsets_[ball]; marker < offsets_[ball + 1]; ++marker) markers.push_back(marker);
}

template <class Real, int D>
StoredMarkers FittedParticles<Real, D>::stored_markers() const {
  constexpr Index slots_per_ball = Index{1} << 33;
  StoredMarkers stored{"particle_markers", {}, {}};
  for (const auto& [ball, id] : owned_balls_) {
    append_markers(ball, stored.markers);
    for (Index slot = 0; slot < offsets_[ball + 1] - offsets_[ball]; ++slot)
      stored.keys.push_back(id * slots_per_ball + slot);
  }
  return stored;
}

template <class Real, int D>
MarkerCargo FittedParticles<Real, D>::send_to_new_homes(const BodyList& held, const Partition& partition) const {
  const Communicator& communicator = partition.communicator();
  ByRank<int> balls(communicator.size());
  ByRank<Index> markers(communicator.size());
  for (const auto& [ball, id] : owned_balls_) {
    const Body& body = held.bodies[held.balls[ball].body];
    if (body.is_ghost) continue;
    const int rank = partition.rank_at(body.mapped.position);
    balls[rank].push_back(id);
    append_markers(ball, markers[rank]);
  }
  MarkerCargo cargo{end_to_end(deliver(communicator, balls)), {}};
  for (std::size_t mode = 0; mode < this->grid_.modes; ++mode) {
    ByRank<double> values;
    for (const std::vector<Index>& wanted : markers) {
      values.push_back(wanted.empty() ? std::vector<double>{} : this->read_stress(mode, wanted));
    }
    cargo.stresses.push_back(end_to_end(deliver(communicator, values)));
  }
  return cargo;
}

template <class Real, int D>
void FittedParticles<Real, D>::unload(const BodyList& held, const MarkerCargo& cargo) const {
  std::vector<Index> markers;
  std::vector<bool> has_cargo(shells_.ball_count);
  for (const int id : cargo.balls) {
    const Index ball = first_not(shells_.ball_count, [&](Index index) { return held.balls[index].id < id; });
    append_markers(ball, markers);
    has_cargo[ball] = true;
  }
  std::vector<Index> kept;
  for (const auto& owned : owned_balls_) {
    if (!has_cargo[owned.first]) append_markers(owned.first, kept);
  }
  markers.insert(markers.end(), kept.begin(), kept.end());
  for (std::size_t mode = 0; mode < cargo.stresses.size(); ++mode) {
    std::vector<double> values = cargo.stresses[mode];
    const std::vector<double> own = kept.empty() ? std::vector<double>{} : this->read_stress(mode, kept);
    values.insert(values.end(), own.begin(), own.end());
    this->write_stress(mode, markers, values);
  }
}

template <class Real, int D>
Index FittedParticles<Real, D>::bytes() const {
  return FittedSurface<Real, D>::bytes() + 2 * bytes_of(first_markers_) + bytes_of(placed_) + bytes_of(row_offsets_) +
         routes_.bytes();
}

template class FittedParticles<double, 2>;
template class FittedParticles<double, 3>;
template class FittedParticles<float, 2>;
template class FittedParticles<float, 3>;

}  // namespace viscolb::detail
