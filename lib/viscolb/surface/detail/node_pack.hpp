// Makes the fits of a pack of nodes. All lanes take the same offset at once, and a solid cell has no weight.
#pragma once

#include <viscolb/surface/detail/fitted_layer.hpp>
#include <viscolb/surface/detail/least_squares.hpp>

namespace viscolb::detail {

/// `Power` is that of the fit without slip.
template <class Real, int D, int Power>
class NodePack {
 public:
  using V = Pack<double>;
  static constexpr int lanes = pack_width<double>;

  VISCOLB_INLINE NodePack(const FittedLayerRef<Real, D>& layer, Index first, int count, bool fades)
      : layer_(layer), first_(first), count_(count), fades_(fades) {}

  VISCOLB_INLINE void fit(const Owner* owners, const Vector<Index, 3>& stride) {
    const unsigned free = lanes_where([&](int lane) { return node(lane).has_free_fit(); });
    const unsigned no_slip = lanes_where([&](int lane) { return node(lane).has_no_slip_fit(); });
    if ((free | no_slip) == 0) return;
    read_patches();
    const V crowding = read_cells(free | no_slip, owners, stride);
    read_markers();

    FitMoments<V, D> moments;
    moments.clear();
    constexpr int most = FitMoments<V, D>::degree;
    for (int n = 0; n < cell_count_; ++n) {
      if (free != 0) {
        moments.template add<0, most>(cells_[n]);
      } else {
        moments.template add<2 * Power, most>(cells_[n]);
      }
    }
    for (int n = 0; n < marker_count_; ++n) moments.template add<0, 0>(markers_[n]);

    // An emerging cell has no earlier rate, and so takes a forward step. Starting it from the mean of the values a
    // sweep ahead and behind adds the term of second order that this lacks.
    const Vec point = gather_vector([&](const FitNode& each) { return each.point(); });
    const Vec sweep = gather_vector([&](const FitNode& each) { return each.sweep; });
    Vector<WallDatum<V>, 2> ends;
    for (int side = 0; side < 2; ++side) {
      ends[side].weight = V(0.5);
      set_wall_coordinates(point + V(2 * side - 1) * sweep, ends[side]);
    }
    const V height = along(normal_, point);
    for (int i = 0; i < 2; ++i) slopes_[i] = (V(1) / arc_stretch(height, curvatures_[i])) * tangents_[i];
    if (free != 0) {
      CubicFit<V, D, 0> cubic;
      cubic.solve(moments, crowding, height, ends);
      write_cells(cubic, free, layer_.free_terms, layer_.free_offsets);
      write_markers(cubic);
    }
    if (no_slip != 0) {
      CubicFit<V, D, Power> cubic;
      cubic.solve(moments, crowding, height, ends);
      write_cells(cubic, no_slip, layer_.no_slip_terms, layer_.no_slip_offsets);
    }
  }

 private:
  using Vec = Vector<V, D>;
  using Lanes = Vector<double, lanes>;
  using Term = FitTerm<Real, D>;

  VISCOLB_INLINE const FitNode& node(int lane) const { return layer_.nodes[first_ + min(lane, count_ - 1)]; }
  VISCOLB_INLINE Term* marker_terms(int lane) const { return layer_.free(first_ + lane).first + node(lane).cell_terms; }

  template <class Predicate>
  VISCOLB_INLINE unsigned lanes_where(const Predicate& holds) const {
    unsigned mask = 0;
    for (int lane = 0; lane < count_; ++lane) mask |= (holds(lane) ? 1U : 0U) << lane;
    return mask;
  }

  template <class OfNode>
  VISCOLB_INLINE V gather(const OfNode& of_node) const {
    Lanes values;
    for (int lane = 0; lane < lanes; ++lane) values[lane] = of_node(node(lane));
    return load_at<V>(values.values);
  }

  template <class OfNode>
  VISCOLB_INLINE Vec gather_vector(const OfNode& of_node) const {
    Vec values;
    for (int axis = 0; axis < D; ++axis)
      values[axis] = gather([&](const FitNode& each) { return of_node(each)[axis]; });
    return values;
  }

  VISCOLB_INLINE void read_patches() {
    foot_ = gather_vector([](const FitNode& each) { return each.patch.foot; });
    normal_ = gather_vector([](const FitNode& each) { return each.patch.normal; });
    center_ = gather_vector([](const FitNode& each) { return each.center_of_fit(); });
    for (int i = 0; i < 2; ++i) {
      tangents_[i] = gather_vector([=](const FitNode& each) { return each.patch.tangents[i]; });
      curvatures_[i] = gather([=](const FitNode& each) { return each.patch.curvatures[i]; });
    }
  }

  /// Along a direction, from the foot.
  VISCOLB_INLINE V along(const Vec& direction, const Vec& point) const {
    V sum(0);
    for (int axis = 0; axis < D; ++axis) sum += (point[axis] - foot_[axis]) * direction[axis];
    return sum;
  }

  VISCOLB_INLINE V weight_at(const Vec& point) const {
    V squared(0);
    for (int axis = 0; axis < D; ++axis) squared += (point[axis] - center_[axis]) * (point[axis] - center_[axis]);
    return fit_weight(squared);
  }

  VISCOLB_INLINE void set_wall_coordinates(const Vec& point, WallDatum<V>& datum) const {
    const V x = along(tangents_[0], point);
    const V y = D == 3 ? along(tangents_[1], point) : V(0);
    V q = height_over_circle(x, along(normal_, point), curvatures_[0]);
    if constexpr (D == 3) q = height_over_circle(y, q, curvatures_[1]);
    const V first = arc_stretch(q, curvatures_[0]);
    const V second = arc_stretch(q, curvatures_[1]);
    const V inverse = V(1) / (first * second);
    datum.s = x * second * inverse;
    datum.t = y * first * inverse;
    datum.q = q;
  }

  /// Returns the weight of the cells that other solids take.
  VISCOLB_INLINE V read_cells(unsigned active, const Owner* owners, const Vector<Index, 3>& stride) {
    Vector<const Owner*, lanes> around;
    Vector<Owner, lanes> own_ball;
    for (int lane = 0; lane < lanes; ++lane) {
      // An idle lane has no cell, and borrows one.
      int source = lane;
      while ((active >> source & 1U) == 0) source = (source + 1) % lanes;
      around[lane] = owners + node(source).cell;
      own_ball[lane] = min(node(source).solid, fluid);
    }
    // 1 for fluid, −1 for the node's own ball, and 0 for another solid.
    Vector<Lanes, max_cell_terms<D>> kinds;
    cell_count_ = 0;
    for_each_fit_offset<D>([&](const Cell& offset) {
      const Index shift = flat_shift(offset, stride);
      unsigned open = 0;
      bool matters = false;
      VISCOLB_UNROLL
      for (int lane = 0; lane < lanes; ++lane) {
        const Owner owner = around[lane][shift];
        open |= (owner == fluid ? 1U : 0U) << lane;
        matters = matters | (owner == fluid) | (owner != own_ball[lane]);
        kinds[cell_count_][lane] = owner == fluid ? 1 : (owner == own_ball[lane] ? -1 : 0);
      }
      offsets_[cell_count_] = convert<std::int8_t, 3>(offset);
      open_lanes_[cell_count_] = open;
      cell_count_ += matters ? 1 : 0;
    });
    V crowding(0);
    for (int n = 0; n < cell_count_; ++n) {
      Vec place;
      for (int axis = 0; axis < D; ++axis) place[axis] = V(static_cast<double>(offsets_[n][axis]));
      WallDatum<V>& datum = cells_[n];
      set_wall_coordinates(place, datum);
      datum.weight = weight_at(place);
      const V kind = load_at<V>(kinds[n].values);
      // A wall's cell above the patch is another wall's. Fluid beneath it lies beyond a thin wall, or around an edge.
      crowding += select(datum.q > V(0.25), (V(1) - abs(kind)) * datum.weight, V(0));
      datum.weight = select(datum.q > V(-0.25), max(kind, V(0)) * datum.weight, V(0));
      if (!fades_) continue;
      const V clear = min(max(datum.q, V(0)) * V(1 / fading_height), V(1));
      datum.weight *= (clear * clear) * (clear * clear);
    }
    return crowding;
  }

  VISCOLB_INLINE void read_markers() {
    marker_count_ = 0;
    for (int lane = 0; lane < count_; ++lane) marker_count_ = max(marker_count_, node(lane).marker_terms);
    Vector<Vector<Lanes, 1 + D>, max_marker_terms<D>> listed;
    for (int lane = 0; lane < lanes; ++lane) {
      const int count = lane < count_ ? node(lane).marker_terms : 0;
      const Term* const terms = count > 0 ? marker_terms(lane) : nullptr;
      for (int n = 0; n < marker_count_; ++n) {
        listed[n][D][lane] = n < count ? terms[n].value : 0;
        for (int axis = 0; axis < D; ++axis) listed[n][axis][lane] = n < count ? terms[n].gradient[axis] : 0;
      }
    }
    for (int n = 0; n < marker_count_; ++n) {
      Vec place;
      for (int axis = 0; axis < D; ++axis) place[axis] = load_at<V>(listed[n][axis].values);
      markers_[n].weight = load_at<V>(listed[n][D].values) * weight_at(place);
      markers_[n].s = along(tangents_[0], place);
      markers_[n].t = along(tangents_[1], place);
      markers_[n].q = V(0);
    }
  }

  /// A datum's weight in the value, and then in the gradient along the axes.
  template <int Most, class Fit>
  VISCOLB_INLINE void find_weights(const Fit& cubic, const WallDatum<V>& datum, Vector<Lanes, 1 + D>& weights) const {
    Vector<V, 4> sum{V(0), V(0), V(0), V(0)};
    cubic.template add_weights<Most>(datum, sum);
    store_at(weights[0].values, sum[0]);
    for (int axis = 0; axis < D; ++axis) {
      const V in_plane = sum[1] * slopes_[0][axis] + sum[3] * normal_[axis];
      store_at(weights[1 + axis].values, D == 3 ? in_plane + sum[2] * slopes_[1][axis] : in_plane);
    }
  }

  VISCOLB_INLINE static void set_weights(Term& term, const Vector<Lanes, 1 + D>& weights, int lane) {
    term.value = static_cast<Real>(weights[0][lane]);
    for (int axis = 0; axis < D; ++axis) term.gradient[axis] = static_cast<Real>(weights[1 + axis][lane]);
  }

  template <class Fit>
  VISCOLB_INLINE void write_cells(const Fit& cubic, unsigned wanted, Term* terms, const Index* offsets) const {
    Vector<Vector<Lanes, 1 + D>, max_cell_terms<D>> weights;
    for (int n = 0; n < cell_count_; ++n) find_weights<fit_degree>(cubic, cells_[n], weights[n]);
    for (int lane = 0; lane < count_; ++lane) {
      if ((wanted >> lane & 1U) == 0) continue;
      // Listed without branches first, because no predictor can guess which cells are open.
      Vector<std::int8_t, max_cell_terms<D> + 1> open;
      int count = 0;
      for (int n = 0; n < cell_count_; ++n) {
        open[count] = static_cast<std::int8_t>(n);
        count += static_cast<int>(open_lanes_[n] >> lane & 1U);
      }
      Term* const first = terms + offsets[first_ + lane];
      for (int i = 0; i < count; ++i) {
        first[i].offset = offsets_[open[i]];
        first[i].marker = Term::no_marker;
        set_weights(first[i], weights[open[i]], lane);
      }
    }
  }

  VISCOLB_INLINE void write_markers(const CubicFit<V, D, 0>& cubic) const {
    Vector<Vector<Lanes, 1 + D>, max_marker_terms<D>> weights;
    for (int n = 0; n < marker_count_; ++n) find_weights<0>(cubic, markers_[n], weights[n]);
    for (int lane = 0; lane < count_; ++lane) {
      for (int n = 0; n < node(lane).marker_terms; ++n) set_weights(marker_terms(lane)[n], weights[n], lane);
    }
  }

  const FittedLayerRef<Real, D>& layer_;
  Index first_;
  int count_;
  bool fades_;

  Vec foot_;
  Vec normal_;
  Vec center_;
  Vector<Vec, 2> tangents_;
  Vector<V, 2> curvatures_;
  /// The gradients of s and t at the node.
  Vector<Vec, 2> slopes_;

  int cell_count_;
  Vector<Vector<std::int8_t, 3>, max_cell_terms<D>> offsets_;
  Vector<unsigned, max_cell_terms<D>> open_lanes_;
  Vector<WallDatum<V>, max_cell_terms<D>> cells_;
  int marker_count_;
  Vector<WallDatum<V>, max_marker_terms<D>> markers_;
};

}  // namespace viscolb::detail
