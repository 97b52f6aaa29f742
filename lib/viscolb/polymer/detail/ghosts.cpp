#include <viscolb/polymer/detail/ghosts.hpp>

namespace viscolb::detail {
namespace {

template <class Real, int D>
struct FillVelocity {
  const Ghost* ghosts;
  FieldRef<Real> velocity;
  const double* amplitudes;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const Ghost& ghost = ghosts[item];
    for (int i = 0; i < D; ++i) {
      double value = velocity(i, ghost.velocity_source);
      if (ghost.inlet != Continuation::none) value = 2 * amplitudes[ghost.inlet] * ghost.inlet_velocity[i] - value;
      velocity(i, ghost.cell) = static_cast<Real>(ghost.parity[i] * value);
    }
  }
};

template <class Real, int D>
struct FillStress {
  const Ghost* ghosts;
  FieldRef<Real> stress;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const Ghost& ghost = ghosts[item];
    if (ghost.stress_source == ghost.cell) return;
    storage.store(stress, ghost.cell, mirrored(storage.template load<Real>(stress, ghost.stress_source), ghost.parity));
  }
};

template <class Real, int D>
struct ImposeStress {
  const GivenStress* given;
  FieldRef<Real> stress;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index item) const {
    storage.store(stress, given[item].cell, convert<Real, 3>(given[item].stress));
  }
};

template <class Real, int D>
struct ReadInletStress {
  const InletCell<D>* cells;
  FieldRef<Real> stress;
  TensorStorage<D> storage;

  VISCOLB_INLINE GivenStress operator()(Index item) const {
    return {cells[item].cell, convert<double, 3>(storage.template load<Real>(stress, cells[item].cell))};
  }
};

template <class Real, int D>
struct ClearInlet {
  const InletCell<D>* cells;
  FieldRef<Real> tensors;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index item) const { storage.store(tensors, cells[item].cell, Symmetric<Real, 3>{}); }
};

template <class Real>
struct ContinueIntoInlet {
  const Ghost* ghosts;
  FieldRef<Real> field;
  int components;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const Ghost& ghost = ghosts[item];
    if (ghost.stress_source != ghost.cell) return;
    for (int c = 0; c < components; ++c) field(c, ghost.cell) = field(c, ghost.velocity_source);
  }
};

template <int D>
Gradient<double, D> gradient_of(const Shear& shear) {
  Gradient<double, D> gradient{};
  for (int axis = 0; axis < D; ++axis) gradient[axis] = convert<double, D>(shear[axis]);
  return gradient;
}

}  // namespace

template <class Real, int D>
Ghosts<Real, D>::Ghosts(const CellMap& map, const std::vector<Inflow>& inflows, const std::vector<PolymerMode>& modes,
                        TensorStorage<D> storage)
    : storage_(storage) {
  const Layout& layout = map.layout();
  std::vector<Ghost> ghosts;
  for (const Cell& cell : map.ghosts()) {
    const Continuation beyond = map.continuation(cell);
    // The original may lie in the halo, which is filled before the ghosts.
    const Cell original = beyond.cell();
    Ghost ghost{layout.index(cell), layout.index(original), layout.index(original), beyond.parity, beyond.inlet, {}};
    if (beyond.inlet != Continuation::none) {
      const Face face = map.outside().openings().inlets[beyond.inlet].face;
      const auto velocity_at = [velocity = inflows[beyond.inlet].velocity,
                                point = center_of_face(layout.domain, layout.domain.wrap(original), face)](
                                   double time) { return velocity(point, time); };
      ghost.stress_source = layout.index(original + normal_of(face));
      ghost.inlet_velocity = velocity_at(0);
      if (inflows[beyond.inlet].is_unsteady) unsteady_velocities_.add(ghosts.size(), velocity_at);
    }
    ghosts.push_back(ghost);
  }
  ghosts_ = to_device("viscolb::polymer::ghosts", ghosts);
  find_inlet_cells(map, inflows, modes);
}

template <class Real, int D>
void Ghosts<Real, D>::find_inlet_cells(const CellMap& map, const std::vector<Inflow>& inflows,
                                       const std::vector<PolymerMode>& modes) {
  const Layout& layout = map.layout();
  std::vector<InletCell<D>> developing;
  std::vector<std::vector<GivenStress>> given(modes.size());
  std::vector<std::vector<GivenStress>> initial(modes.size());
  for (int i = 0; i < static_cast<int>(inflows.size()); ++i) {
    const Inlet& inlet = map.outside().openings().inlets[i];
    for (const Cell& image : map.cells_at_inlet(i, layout.stored)) {
      const Index behind = layout.index(image + normal_of(inlet.face));
      const Cell cell = layout.domain.wrap(image);
      const Vec3 point = center_of_face(layout.domain, cell, inlet.face);
      for (std::size_t m = 0; m < modes.size(); ++m) {
        if (!inlet.stress.empty()) given[m].push_back({behind, inlet.stress[m](point)});
        if (modes[m].initial_stress) initial[m].push_back({behind, modes[m].initial_stress(point)});
      }
      is_given_.push_back(!inlet.stress.empty());
      const auto gradient_at = [shear = inflows[i].shear, cell](double time) {
        return gradient_of<D>(shear(cell, time));
      };
      if (inflows[i].is_unsteady) unsteady_gradients_.add(developing.size(), gradient_at);
      developing.push_back({behind, i, gradient_at(0)});
      developing_keys_.push_back(layout.key(layout.index(image), static_cast<int>(inlet.face), 6));
    }
  }
  developing_ = to_device("viscolb::polymer::inlet_cells", developing);
  for (std::size_t m = 0; m < modes.size(); ++m) {
    given_.push_back(to_device("viscolb::polymer::inlet_stress", given[m]));
    initial_.push_back(to_device("viscolb::polymer::inlet_stress", initial[m]));
  }
}

template <class Real, int D>
void Ghosts<Real, D>::set_time(double time) {
  unsteady_velocities_.set_time(time, ghosts_);
  unsteady_gradients_.set_time(time, developing_);
}

template <class Real, int D>
void Ghosts<Real, D>::continue_into_inlets(const FieldRef<Real>& field, int components) const {
  for_each_item("viscolb::polymer::continue_into_inlets", size_of(ghosts_),
                ContinueIntoInlet<Real>{ghosts_.data(), field, components});
}

template <class Real, int D>
void Ghosts<Real, D>::clear(const FieldRef<Real>& tensors) const {
  for_each_item("viscolb::polymer::clear_inlets", size_of(developing_),
                ClearInlet<Real, D>{developing_.data(), tensors, storage_});
}

template <class Real, int D>
void Ghosts<Real, D>::transfer(Archive& archive, const std::string& name, std::size_t mode,
                               const FieldRef<Real>& stress, double factor) const {
  const auto all = collect<GivenStress>("viscolb::polymer::read_inlets", size_of(developing_),
                                        ReadInletStress<Real, D>{developing_.data(), stress, storage_});
  std::vector<GivenStress> cells;
  std::vector<Index> keys;
  std::vector<double> values;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (is_given_[i] && mode < given_.size()) continue;
    cells.push_back(all[i]);
    keys.push_back(developing_keys_[i]);
    values.insert(values.end(), all[i].stress.components.values, all[i].stress.components.values + Tensor3::size);
  }
  archive.records(name, keys, Tensor3::size, values);
  if (!archive.is_loading()) return;
  auto value = values.begin();
  for (GivenStress& cell : cells) {
    for (double& component : cell.stress.components.values) component = factor * *value++;
  }
  impose(to_device("viscolb::polymer::inlet_stress", cells), stress);
  wait_for_device();
}

template <class Real, int D>
void Ghosts<Real, D>::fill_velocity(const FieldRef<Real>& velocity, const double* amplitudes) const {
  for_each_item("viscolb::polymer::ghost_velocity", size_of(ghosts_),
                FillVelocity<Real, D>{ghosts_.data(), velocity, amplitudes});
}

template <class Real, int D>
void Ghosts<Real, D>::fill_stress(std::size_t mode, const FieldRef<Real>& stress) const {
  if (mode < given_.size()) impose(given_[mode], stress);
  for_each_item("viscolb::polymer::ghost_stress", size_of(ghosts_),
                FillStress<Real, D>{ghosts_.data(), stress, storage_});
}

template <class Real, int D>
void Ghosts<Real, D>::impose(const Array<GivenStress>& values, const FieldRef<Real>& stress) const {
  for_each_item("viscolb::polymer::inlet_stress", size_of(values),
                ImposeStress<Real, D>{values.data(), stress, storage_});
}

template <class Real, int D>
Index Ghosts<Real, D>::bytes() const {
  Index sum = bytes_of(ghosts_) + bytes_of(developing_);
  for (std::size_t m = 0; m < given_.size(); ++m) sum += bytes_of(given_[m]) + bytes_of(initial_[m]);
  return sum;
}

template class Ghosts<double, 2>;
template class Ghosts<double, 3>;
template class Ghosts<float, 2>;
template class Ghosts<float, 3>;

}  // namespace viscolb::detail
