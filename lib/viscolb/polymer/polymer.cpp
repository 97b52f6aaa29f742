#include <algorithm>
#include <utility>
#include <viscolb/polymer/force.hpp>
#include <viscolb/polymer/oldroyd_b.hpp>
#include <viscolb/polymer/polymer.hpp>
#include <viscolb/polymer/transport.hpp>

namespace viscolb::detail {
namespace {

// The update reads about 40 planes of a slab at a time, and a core has about a megabyte of cache to keep them in.
int slab_rows(const Layout& layout, Index value_bytes) {
  constexpr Index bytes_per_plane = 16384;
  return static_cast<int>(std::max<Index>(4, bytes_per_plane / (layout.stride[1] * value_bytes)));
}

template <class Real, int N>
struct AddFields {
  FieldRef<Real> a;
  FieldRef<Real> b;
  FieldRef<Real> sum;

  VISCOLB_INLINE void operator()(Index cell) const {
    sum.set(cell, a.template get<Pack<Real>, N>(cell) + b.template get<Pack<Real>, N>(cell));
  }
};

}  // namespace

template <class Real, int D>
Polymer<Real, D>::Polymer(const CellMap& map, const WallLayer& walls, std::vector<PolymerMode> modes,
                          Advection advection, WallStress wall_stress, bool with_particles)
    : layout_(map.layout()),
      modes_(std::move(modes)),
      advection_(advection),
      mesh_{map.layout().stride, map.open_cells(slab_rows(map.layout(), sizeof(Real))), walls, wall_stress},
      // Next to a curved surface the gradient reaches one cell further.
      velocity_halo_(Halo::of_cells(map.layout(), with_particles ? 2 : 1)),
      stress_halo_(Halo::of_cells(map.layout(), stencil_depth(advection))),
      spare_("viscolb::polymer::stress", map.layout(), components),
      coupling_("viscolb::polymer::coupling", map.layout(), D) {
  if (modes_.size() > 1) total_ = Field<Real>("viscolb::polymer::total_stress", map.layout(), components);
  for (const PolymerMode& mode : modes_) {
    const auto stress = stresses_.emplace_back("viscolb::polymer::stress", map.layout(), components).ref();
    if (!mode.initial_stress) continue;
    const auto stress_at = [&](const Vec3& p) { return convert<Real, D>(mode.initial_stress(p)).components; };
    upload(map.layout(), stress_at, StoreInField<Real, components>{stress});
  }
}

template <class Real, int D>
void Polymer<Real, D>::advance(double time_step) {
  for (std::size_t m = 0; m < modes_.size(); ++m) {
    const double lambda = modes_[m].relaxation_time;
    const OldroydB<Real> model{static_cast<Real>(modes_[m].viscosity / lambda), static_cast<Real>(1 / lambda)};
    advance_stress<Real, D>(mesh_, advection_, model, coupling(), stresses_[m].ref(), spare_.ref(),
                            exponential_step(time_step, lambda));
    std::swap(stresses_[m], spare_);
  }
}

template <class Real, int D>
void Polymer<Real, D>::update_force(const FieldRef<Real>& external_force) {
  for (const Field<Real>& mode : stresses_) stress_halo_.fill(mode.ref(), components);
  for (std::size_t m = 1; m < stresses_.size(); ++m) {
    const AddFields<Real, components> add{(m == 1 ? stresses_[0] : total_).ref(), stresses_[m].ref(), total_.ref()};
    for_each_pack<Real>("viscolb::polymer::sum_modes", mesh_.cells, add);
  }
  if (stresses_.size() > 1) stress_halo_.fill(total_.ref(), components);
  mesh_.for_each_neighborhood<Real, D>("viscolb::polymer::force",
                                       StressDivergence<Real, D>{stress(), external_force, coupling()});
}

template <class Real, int D>
std::vector<FieldRef<Real>> Polymer<Real, D>::mode_stresses() const {
  std::vector<FieldRef<Real>> refs;
  refs.reserve(stresses_.size());
  for (const Field<Real>& mode : stresses_) refs.push_back(mode.ref());
  return refs;
}

template <class Real, int D>
std::vector<WallPush> Polymer<Real, D>::wall_pushes(const Owner* owners) const {
  return collect<WallPush>("viscolb::polymer::wall_traction", mesh_.walls.count * 2 * D,
                           WallTraction<Real, D>{layout_, owners, mesh_.walls.cells.data(), mesh_.treatment, stress()});
}

template <class Real, int D>
Index Polymer<Real, D>::bytes() const {
  const auto stress_bytes = static_cast<Index>(stresses_.size() + 1) * spare_.bytes() + total_.bytes();
  return stress_bytes + coupling_.bytes() + velocity_halo_.bytes() + stress_halo_.bytes() + mesh_.walls.bytes() +
         mesh_.cells.bytes();
}

template class Polymer<double, 2>;
template class Polymer<double, 3>;
template class Polymer<float, 2>;
template class Polymer<float, 3>;

}  // namespace viscolb::detail
