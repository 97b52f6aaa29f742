#include <viscolb/polymer/ghosts.hpp>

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
    Symmetric<Real, 3> value = storage.template load<Real>(stress, ghost.stress_source);
    for (int i = 0; i < 3; ++i) value(i, (i + 1) % 3) *= static_cast<Real>(ghost.parity[i] * ghost.parity[(i + 1) % 3]);
    storage.store(stress, ghost.cell, value);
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

Ghost describe(const CellMap& map, const std::vector<Inflow>& inflows, const Cell& cell) {
  const Layout& layout = map.layout();
  const Continuation beyond = map.continuation(cell);
  const Cell original = map.outside().nearest_cell(beyond.point);
  Ghost ghost{layout.index(cell), layout.index(original), layout.index(original), beyond.parity, beyond.inlet, {}};
  if (beyond.inlet == Continuation::none) return ghost;
  const Face face = map.outside().openings().inlets[beyond.inlet].face;
  ghost.stress_source = layout.index(original + normal_of(face));
  ghost.inlet_velocity = inflows[beyond.inlet].velocity(center_of_face(layout.domain, original, face));
  return ghost;
}

}  // namespace

template <class Real, int D>
Ghosts<Real, D>::Ghosts(const CellMap& map, const std::vector<Inflow>& inflows, const std::vector<PolymerMode>& modes,
                        TensorStorage<D> storage)
    : storage_(storage) {
  std::vector<Ghost> ghosts;
  for (const Cell& cell : map.ghosts()) ghosts.push_back(describe(map, inflows, cell));
  ghosts_ = to_device("viscolb::polymer::ghosts", ghosts);

  std::vector<InletCell<D>> developing;
  std::vector<std::vector<GivenStress>> given(modes.size());
  std::vector<std::vector<GivenStress>> initial(modes.size());
  for (int i = 0; i < static_cast<int>(inflows.size()); ++i) {
    const Inlet& inlet = map.outside().openings().inlets[i];
    for (const Cell& cell : map.cells_at_inlet(i)) {
      const Index behind = map.layout().index(cell + normal_of(inlet.face));
      const Vec3 point = center_of_face(map.layout().domain, cell, inlet.face);
      for (std::size_t m = 0; m < modes.size(); ++m) {
        if (!inlet.stress.empty()) given[m].push_back({behind, inlet.stress[m](point)});
        if (modes[m].initial_stress) initial[m].push_back({behind, modes[m].initial_stress(point)});
      }
      if (!inlet.stress.empty()) continue;
      const Vec3 shear = inflows[i].shear(cell);
      InletCell<D>& added = developing.emplace_back(InletCell<D>{behind, i, {}});
      for (int axis = 0; axis < D; ++axis) added.gradient[axis][axis_of(inlet.face)] = shear[axis];
    }
  }
  developing_ = to_device("viscolb::polymer::inlet_cells", developing);
  for (std::size_t m = 0; m < modes.size(); ++m) {
    given_.push_back(to_device("viscolb::polymer::inlet_stress", given[m]));
    initial_.push_back(to_device("viscolb::polymer::inlet_stress", initial[m]));
  }
}

template <class Real, int D>
void Ghosts<Real, D>::fill_velocity(const FieldRef<Real>& velocity, const double* amplitudes) const {
  for_each_item("viscolb::polymer::ghost_velocity", size_of(ghosts_),
                FillVelocity<Real, D>{ghosts_.data(), velocity, amplitudes});
}

template <class Real, int D>
void Ghosts<Real, D>::fill_stress(std::size_t mode, const FieldRef<Real>& stress) const {
  impose(given_[mode], stress);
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
