#include <viscolb/polymer/detail/fitted_surface.hpp>
#include <viscolb/polymer/detail/fitted_transport.hpp>
#include <viscolb/polymer/detail/sum_of_modes.hpp>
#include <viscolb/surface/detail/least_squares.hpp>

namespace viscolb::detail {
namespace {

/// A mean with positive weights, so that the conformation stays positive definite.
template <class Real, int D>
struct PullMarker {
  FittedLayerRef<Real, D> layer;
  Vector<Index, 3> stride;
  const Owner* owners;
  TensorStorage<D> storage;
  FieldRef<Real> in_cells;
  FieldRef<Real> on_markers;
  double part;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const FitNode& node = layer.nodes[item];
    Tensor3 sum{};
    double total = 0;
    for (const FitTerm<Real, D>& term : node.slips ? layer.free(item) : layer.no_slip(item)) {
      const Index cell = node.cell + term.shift(stride);
      const Vec3 apart = convert<double, 3>(term.offset) - node.point();
      if (!term.is_cell() || owners[cell] != fluid || dot(apart, node.patch.normal) < -0.5) continue;
      const double weight = fit_weight(2 * dot(apart, apart));
      sum = sum + weight * convert<double, 3>(storage.template load<Real>(in_cells, cell));
      total += weight;
    }
    Tensor3 result = (total > 0 ? part / total : 0) * sum;
    if (part < 1 && node.kind != FitNode::Kind::idle)
      result = result + (total > 0 ? 1 - part : 1) * convert<double, 3>(storage.template load<Real>(on_markers, item));
    storage.store(on_markers, item, convert<Real, 3>(result));
  }
};

template <class Real, int D>
struct SetMarkerStep {
  FittedLayerRef<Real, D> layer;
  Vector<Index, 3> stride;
  FieldRef<Real> of_cells;
  FieldRef<Real> stress;
  BearableStress bearable;
  FieldRef<Real> steps;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const FitNode& node = layer.nodes[item];
    const auto tau = stress.template get<Real, Symmetric<Real, D>::size>(item);
    double step = bearable.times_step / (bearable.modulus + std::sqrt(double{dot(tau, tau)}));
    for (const FitTerm<Real, D>& term : node.slips ? layer.free(item) : layer.no_slip(item)) {
      // A cell beyond an outlet or a symmetry plane has no step.
      const double of_cell = term.is_cell() ? of_cells(0, node.cell + term.shift(stride)) : 0;
      if (of_cell > 0) step = min(step, of_cell);
    }
    steps(0, item) = node.kind == FitNode::Kind::idle ? 0 : static_cast<Real>(step);
  }
};

/// Gives a cell that is about to emerge from a particle the fit's value of a tensor.
template <class Real, int D>
struct StartFromFit {
  FittedLayerRef<Real, D> layer;
  Vector<Index, 3> stride;
  FieldRef<Real> in_cells;
  FieldRef<Real> on_markers;

  KOKKOS_FUNCTION void operator()(Index item) const {
    constexpr int size = Symmetric<Real, D>::size;
    const FitNode& node = layer.nodes[item];
    Vector<Real, size> value{};
    for (const FitTerm<Real, D>& term : layer.free(item)) {
      value += term.value * (term.is_cell() ? in_cells.template get<Real, size>(node.cell + term.shift(stride))
                                            : on_markers.template get<Real, size>(term.marker));
    }
    in_cells.set(node.cell, value);
  }
};

/// The layer is as thick as the distance from the surface at which the fluid rounds its bend in one relaxation time:
/// the radius along the flow over λγ̇. The tension is 2 (λγ̇)² moduli.
template <class Real, int D>
struct LayerSharpness {
  const FitNode* nodes;
  TensorStorage<D> storage;
  FieldRef<Real> stress;
  double modulus;

  KOKKOS_FUNCTION void operator()(Index item, double& largest) const {
    const FitNode& node = nodes[item];
    if (node.kind == FitNode::Kind::idle) return;
    const Tensor3 tau = convert<double, 3>(storage.template load<Real>(stress, item));
    double tension = 0;
    double bent_tension = 0;
    for (int i = 0; i < D - 1; ++i) {
      const Vec3& tangent = node.patch.tangents[i];
      const double along = max(dot(tangent, apply(tau, tangent)), 0.0);
      tension += along;
      bent_tension += std::abs(node.patch.curvatures[i]) * along;
    }
    if (tension > 0) largest = max(largest, bent_tension / std::sqrt(2 * modulus * tension));
  }
};

}  // namespace

template <class Real, int D>
FittedSurface<Real, D>::FittedSurface(const Grid& grid, Index marker_count, bool may_be_covered)
    : grid_(grid),
      marker_count_(marker_count),
      slip_("viscolb::polymer::marker_slip", marker_count, D),
      may_be_covered_(may_be_covered),
      marker_set_(CellSet::consecutive(marker_count, pack_width<Real>)),
      spare_("viscolb::polymer::marker_stress", marker_count, grid.storage.components()),
      strain_rate_("viscolb::polymer::marker_strain_rate", marker_count, grid.storage.components()) {
  for (std::size_t mode = 0; mode < grid.modes; ++mode) {
    stresses_.emplace_back("viscolb::polymer::marker_stress", marker_count, grid.storage.components());
  }
}

template <class Real, int D>
ModeUpdate<Real> FittedSurface<Real, D>::on_markers(std::size_t mode, ModeUpdate<Real> update) const {
  update.stress = stresses_[mode].ref();
  update.variable = spare_.ref();
  update.form.repairs = nullptr;
  update.multistep = {};
  update.strain_rate = strain_rate_.ref();
  if (update.local.field) update.local.field = local_steps_.ref();
  return update;
}

template <class Real, int D>
void FittedSurface<Real, D>::set_local_steps(const FieldRef<Real>& of_cells, std::size_t modes,
                                             const BearableStress& bearable) {
  const int components = grid_.storage.components();
  if (!local_steps_.ref()) local_steps_ = Field<Real>("viscolb::polymer::marker_steps", marker_count_, components);
  for_each_pack("viscolb::polymer::clear_marker_steps", marker_set_, ScaleField<Real>{local_steps_.ref(), 1, 0});
  const FieldRef<Real> total = sum_of_modes(marker_set_, stresses_, modes, spare_, components);
  for_each_item("viscolb::polymer::marker_steps", markers_.count(), markers_.work(),
                SetMarkerStep<Real, D>{markers_.ref(), grid_.stride, of_cells, total, bearable, local_steps_.ref()});
  share(local_steps_.ref());
}

template <class Real, int D>
void FittedSurface<Real, D>::transport(const char* label, const FittedLayer<Real, D>& layer,
                                       const ModeUpdate<Real>& update, const Transport<Real>& step) const {
  const FlowAtNodes<Real, D> flow{layer.ref(), grid_.stride, step.velocity, slip_.ref(),
                                  may_be_covered_ ? grid_.owners : nullptr};
  for_each_item(label, layer.count(), layer.work(),
                FittedTransport<Real, D>{flow, update.variable, spare_.ref(), step, update.multistep.last_rate});
}

template <class Real, int D>
void FittedSurface<Real, D>::transport_cells(std::size_t mode, const LawKernels<Real>& law,
                                             const ModeUpdate<Real>& update, const Transport<Real>& step) const {
  law.encode(marker_set_, D, on_markers(mode, update));
  transport("viscolb::polymer::fitted_transport", cells_, update, step);
  transport("viscolb::polymer::emerging_cells", emerging_, update, step);
}

template <class Real, int D>
void FittedSurface<Real, D>::advance_markers(std::size_t mode, const LawKernels<Real>& law,
                                             const ModeUpdate<Real>& update, Transport<Real> step,
                                             const LatticeViscosity& viscosity) const {
  const ModeUpdate<Real> own = on_markers(mode, update);
  step.variable = own.variable;
  step.result = own.stress;
  step.form = own.form;
  step.relaxes = false;
  const bool shares_strain_rate = static_cast<bool>(step.strain_rate);
  if (mode == 0) step.strain_rate = own.strain_rate;
  transport("viscolb::polymer::marker_transport", markers_, update, step);
  smooth({markers_.ref().nodes, grid_.storage, own.form, own.variable, own.strain_rate, own.stress,
          own.modulus / own.affinity, own.step, viscosity});
  share(own.stress);
  if (shares_strain_rate) share(own.strain_rate);
  law.relax(marker_set_, D, own);
}

template <class Real, int D>
void FittedSurface<Real, D>::compensate(Compensate<Real, D> kernel) const {
  const FieldRef<Real> on_markers = stresses_.back().ref();
  for_each_item("viscolb::polymer::emerging_compensation", emerging_.count(), emerging_.work(),
                StartFromFit<Real, D>{emerging_.ref(), grid_.stride, kernel.stress, on_markers});
  kernel.strain_rate = strain_rate_.ref();
  kernel.stress = on_markers;
  for_each_pack("viscolb::polymer::compensate", marker_set_, kernel);
}

template <class Real, int D>
void FittedSurface<Real, D>::find_loads(const FieldRef<Real>& in_cells, const FieldRef<Real>& on_markers,
                                        const FieldRef<Real>& external_force, Real factor,
                                        const FieldRef<Real>& force) {
  reserve(loads_, "viscolb::polymer::node_loads", cells_.count());
  for_each_item("viscolb::polymer::fitted_force", cells_.count(), cells_.work(),
                FittedForce<Real, D>{cells_.ref(), grid_.stride, grid_.owners, may_be_covered_, in_cells, on_markers,
                                     external_force, factor, force, loads_.data()});
}

template <class Real, int D>
void FittedSurface<Real, D>::weigh_compensation(const FieldRef<Real>& stress) {
  find_loads(stress, stresses_.back().ref(), {}, 0, {});
}

template <class Real, int D>
void FittedSurface<Real, D>::set_force(const FieldRef<Real>& stress, const FieldRef<Real>& external_force, Real factor,
                                       const FieldRef<Real>& force) {
  const FieldRef<Real> total =
      sum_of_modes(marker_set_, stresses_, stresses_.size(), spare_, grid_.storage.components());
  find_loads(stress, total, external_force, factor, force);
}

template <class Real, int D>
double FittedSurface<Real, D>::layer_sharpness(std::size_t mode, double modulus) const {
  return max_over_items("viscolb::polymer::layer_sharpness", markers_.count(), markers_.count(),
                        LayerSharpness<Real, D>{markers_.ref().nodes, grid_.storage, stresses_[mode].ref(), modulus});
}

template <class Real, int D>
void FittedSurface<Real, D>::pull_markers(std::size_t mode, const FieldRef<Real>& stress, double part) const {
  for_each_item("viscolb::polymer::pull_markers", markers_.count(), markers_.work(),
                PullMarker<Real, D>{markers_.ref(), grid_.stride, grid_.owners, grid_.storage, stress,
                                    stresses_[mode].ref(), part});
  share(stresses_[mode].ref());
}

template <class Real, int D>
std::vector<double> FittedSurface<Real, D>::read_stress(std::size_t mode, const std::vector<Index>& markers) const {
  const FieldRef<Real> on_device = stresses_[mode].ref();
  std::vector<Real> copy = to_host(on_device.data, grid_.storage.components() * on_device.component_stride);
  const FieldRef<Real> on_host{copy.data(), on_device.component_stride};
  std::vector<Tensor3> tensors;
  tensors.reserve(markers.size());
  for (const Index marker : markers) {
    tensors.push_back(convert<double, 3>(grid_.storage.template load<Real>(on_host, marker)));
  }
  return from_bytes<double>(to_bytes(tensors));
}

template <class Real, int D>
void FittedSurface<Real, D>::write_stress(std::size_t mode, const std::vector<Index>& markers,
                                          const std::vector<double>& values) const {
  const FieldRef<Real> on_device = stresses_[mode].ref();
  std::vector<Real> copy(grid_.storage.components() * on_device.component_stride);
  const FieldRef<Real> on_host{copy.data(), on_device.component_stride};
  const std::vector<Tensor3> tensors = from_bytes<Tensor3>(to_bytes(values));
  for (std::size_t i = 0; i < markers.size(); ++i)
    grid_.storage.store(on_host, markers[i], convert<Real, 3>(tensors[i]));
  copy_to_device(on_device.data, copy.data(), copy.size() * sizeof(Real));
  share(on_device);
}

template <class Real, int D>
void FittedSurface<Real, D>::transfer(Archive& archive, std::size_t mode, const std::string& stored_mode,
                                      double factor) const {
  const StoredMarkers stored = stored_markers();
  std::vector<double> values = read_stress(mode, stored.markers);
  // A marker that a seeding run did not have keeps its stress.
  for (double& value : values) value /= factor;
  archive.records(stored.name + "/" + stored_mode, stored.keys, Tensor3::size, values);
  if (!archive.is_loading()) return;
  for (double& value : values) value *= factor;
  write_stress(mode, stored.markers, values);
}

template <class Real, int D>
Index FittedSurface<Real, D>::bytes() const {
  return cells_.bytes() + emerging_.bytes() + markers_.bytes() + slip_.bytes() + marker_set_.bytes() +
         static_cast<Index>(stresses_.size() + 2) * spare_.bytes() + local_steps_.bytes() + bytes_of(loads_);
}

template class FittedSurface<double, 2>;
template class FittedSurface<double, 3>;
template class FittedSurface<float, 2>;
template class FittedSurface<float, 3>;

}  // namespace viscolb::detail
