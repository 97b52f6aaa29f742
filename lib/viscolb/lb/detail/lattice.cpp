#include <vector>
#include <viscolb/geometry/detail/open_cells.hpp>
#include <viscolb/grid/detail/field_arithmetic.hpp>
#include <viscolb/lb/detail/lattice.hpp>
#include <viscolb/lb/detail/local_viscosity.hpp>
#include <viscolb/lb/detail/sheared_links.hpp>

namespace viscolb::detail {
namespace {

template <class Real, int D, bool Inertia, bool Thins>
struct CollideAndStream {
  Streams<Real, D> streams;
  RelaxationRates<Real> rates;
  Forcing<Real, D> forcing;
  VelocityProbe<Real> probe;
  FieldRef<Real> viscosity;

  VISCOLB_INLINE void operator()(Index cell, Index ahead) const {
    using V = Pack<Real>;
    streams.prefetch_at(ahead);
    if (forcing.field) forcing.field.template prefetch_at<D>(ahead);
    if (probe.previous) probe.previous.template prefetch_at<D>(ahead);
    if (probe.latest) probe.latest.template prefetch_at<D>(ahead);
    auto f = streams.template arriving<V>(cell);
    const auto force = forcing.template at<V>(cell);
    const auto m = moments<V, D>(f, force);
    if constexpr (Thins) {
      viscosity.prefetch_at(0, ahead);
      collide<Inertia>(f, m, force, RelaxationRates<V>::for_local_viscosity(viscosity.template get<V>(0, cell)));
    } else {
      collide<Inertia>(f, m, force, rates);
    }
    streams.send(cell, f);

    if (probe.sample) {
      const auto& u = m.velocity;
      probe.sample.set(cell, probe.previous ? V(0.5) * (u + probe.previous.template get<V, D>(cell)) : u);
    }
    if (probe.latest) probe.latest.set(cell, m.velocity);
  }
};

// The part of the halo exchange that stays within a row. As a list it would miss the cache twice for each population.
template <class Real, int D>
struct WrapRow {
  Streams<Real, D> after_step;
  Vector<Index, Stencil<D>::size> shifts;
  /// 0 if the row does not close on itself.
  Index period;

  VISCOLB_INLINE void operator()(Index first) const {
    if (period == 0) return;
    VISCOLB_UNROLL
    for (int i = 1; i < Stencil<D>::size; ++i) {
      const int along_row = Stencil<D>::velocity(i)[0];
      if (along_row == 0) continue;
      const Index image = (along_row > 0 ? first + period - 1 : first) + shifts[i];
      after_step.arriving(i, image - along_row * period) = after_step.arriving(i, image);
    }
  }
};

template <class Real, int D>
struct SetEquilibrium {
  Streams<Real, D> streams;
  Forcing<Real, D> forcing;
  bool inertia;

  VISCOLB_INLINE void operator()(Index cell, const Vector<Real, D>& velocity) const {
    const auto f = equilibrium<Real, D>({0, velocity - Real(0.5) * forcing.template at<Real>(cell)}, inertia);
    for (int i = 0; i < Stencil<D>::size; ++i) streams.arriving(i, cell) = f[i];
  }
};

/// Momentum is in the odd part of the populations. Pressure and viscous stress are in the even part.
template <class Real, int D>
struct Rescale {
  Streams<Real, D> streams;
  Real odd_factor;
  Real even_factor;

  VISCOLB_INLINE void operator()(Index cell, Index /*ahead*/) const {
    using V = Pack<Real>;
    const auto f = streams.template arriving<V>(cell);
    for (int i = 0; i < Stencil<D>::size; ++i) {
      store_at(&streams.arriving(i, cell), V((even_factor + odd_factor) / 2) * f[i] +
                                               V((even_factor - odd_factor) / 2) * f[Stencil<D>::opposite(i)]);
    }
  }
};

template <class Real, int D>
struct AddDensity {
  Streams<Real, D> streams;
  double density;

  VISCOLB_INLINE void operator()(Index cell, Index /*ahead*/) const { add_at<Pack<Real>>(cell); }

  template <class V>
  VISCOLB_INLINE void add_at(Index cell) const {
    const auto f = streams.template arriving<V>(cell);
    for (int i = 0; i < Stencil<D>::size; ++i)
      store_at(&streams.arriving(i, cell), f[i] + V(static_cast<Real>(Stencil<D>::weight(i) * density)));
  }
};

template <class Real, int D>
struct AddDensityInBox {
  AddDensity<Real, D> add;
  Layout layout;
  Box box;

  KOKKOS_FUNCTION void operator()(Index item) const { add.template add_at<Real>(layout.index(box.cell(item))); }
};

bool wraps_rows(const Layout& layout) { return visits_whole_rows && layout.domain.periodic[0] && !layout.is_cut(0); }

// Only the populations that cross a face are exchanged. The places that an even step fills are those that an odd
// step drains, so one list serves both.
template <int D>
Halo population_halo(const CellMap& map, Index component_stride) {
  const Layout& layout = map.layout();
  std::vector<HaloNeed> needs;
  for (int i = 1; i < Stencil<D>::size; ++i) {
    const int component = Stencil<D>::opposite(i);
    for_each_image(layout, 1, [&](const Cell& image, const Cell& original) {
      if (!layout.owned.contains(image + Stencil<D>::velocity(i))) return;
      if (wraps_rows(layout) && image[1] == original[1] && image[2] == original[2] && layout.owned.contains(original))
        return;
      needs.push_back({component * component_stride + layout.index(image), original, component});
    });
  }
  return {map.partition(), needs,
          [&](const Cell& original, int component) { return component * component_stride + layout.index(original); }};
}

// What a cell received along c and sent along −c lies in the same two places after an even step and after an odd one.
// No cell of this rank uses their images.
template <int D>
std::optional<Halo> halo_behind_links(const CellMap& map, Index component_stride, std::vector<CellBehind> wanted,
                                      bool at_any_cell) {
  using S = Stencil<D>;
  const Layout& layout = map.layout();
  if (!map.partition().is_split()) return {};
  const Box reached = layout.owned_and_across_cuts(1);
  for_each_image(layout, 1, [&](const Cell& image, const Cell& /*original*/) {
    for (int i = 1; i < S::size && at_any_cell && reached.contains(image); ++i) {
      if (layout.owned.contains(layout.wrap(image + S::velocity(i)))) wanted.push_back({image, i});
    }
  });
  const auto place_of = [&](const Cell& cell, int slot) {
    const int direction = slot / 2;
    return slot % 2 == 0 ? direction * component_stride + layout.index(cell)
                         : S::opposite(direction) * component_stride + layout.index(cell - S::velocity(direction));
  };
  std::vector<HaloNeed> needs;
  for (const auto& [image, direction] : wanted) {
    for (const int slot : {2 * direction, 2 * direction + 1}) {
      needs.push_back({place_of(image, slot), layout.domain.wrap(image), slot});
    }
  }
  if (!on_any_rank(map.communicator(), !needs.empty())) return {};
  return Halo(map.partition(), needs, place_of);
}

}  // namespace

template <class Real, int D>
Lattice<Real, D>::Lattice(const CellMap& map, const std::vector<Inflow>& inflows, const ViscosityLaw& solvent,
                          double added_viscosity, bool inertia, bool with_interpolating_particles)
    : layout_(map.layout()),
      cells_(open_cells(map)),
      rim_(map.partition().is_split() ? open_cells(map, Zone::rim) : CellSet{}),
      core_(map.partition().is_split() ? open_cells(map, Zone::core) : cells_),
      solvent_(solvent),
      added_viscosity_(added_viscosity),
      viscosities_(solvent.thins ? Field<Real>("viscolb::lb::viscosity", layout_, 1) : Field<Real>()),
      rates_(RelaxationRates<Real>::for_viscosity(solvent.at_rest() + added_viscosity)),
      inertia_(inertia),
      populations_("viscolb::lb::populations", layout_, Stencil<D>::size),
      halo_(population_halo<D>(map, populations_.ref().component_stride)),
      wall_links_(map),
      open_links_(map, inflows, populations_.ref()),
      behind_links_(halo_behind_links<D>(map, populations_.ref().component_stride, wall_links_.behind_cuts(),
                                         with_interpolating_particles)) {
  if (layout_.domain.is_sheared()) planes_.emplace(layout_, map.partition(), 1, directions_across_plane<D>);
  scale_viscosities(0, solvent.at_rest() + added_viscosity);
}

template <class Real, int D>
void Lattice<Real, D>::scale_viscosities(double factor, double offset) const {
  if (!solvent_.thins) return;
  for_each_pack("viscolb::lb::scale_viscosity", cells_,
                ScaleField<Real>{viscosity(), 1, static_cast<Real>(factor), static_cast<Real>(offset)});
}

template <class Real, int D>
void Lattice<Real, D>::set_time(double time) {
  wall_links_.set_time(time);
  open_links_.set_time(time);
}

template <class Real, int D>
void Lattice<Real, D>::initialize(const VectorField& velocity, const Forcing<Real, D>& forcing) {
  const auto velocity_at = [&](const Vec3& position) {
    return convert<Real, D>(velocity ? velocity(position) : Vec3{});
  };
  upload(layout_, velocity_at, SetEquilibrium<Real, D>{streams(), forcing, inertia_});
}

template <class Real, int D>
void Lattice<Real, D>::collide_and_stream(const Forcing<Real, D>& forcing, const VelocityProbe<Real>& probe) {
  const char* const label = "viscolb::lb::collide";
  const Streams<Real, D> before = streams();
  if (solvent_.thins && steps_ % steps_between_viscosity_updates == 0) {
    for_each_pack(
        "viscolb::lb::viscosity", cells_,
        UpdateViscosity<Real, D>{before, inertia_, solvent_, static_cast<Real>(added_viscosity_), viscosity()});
  }
  ++steps_;
  const WrapRow<Real, D> wrap{streams(), link_shifts<D>(layout_), wraps_rows(layout_) ? layout_.owned.extent(0) : 0};
  const auto sweep = [&](const CellSet& cells) {
    if (cells.cells == 0) return;
    const auto run = [&](auto inertia, auto thins) {
      using Kernel = CollideAndStream<Real, D, decltype(inertia)::value, decltype(thins)::value>;
      for_each_pack(label, cells, Kernel{before, rates_, forcing, probe, viscosity()}, wrap);
    };
    const auto run_for = [&](auto inertia) {
      return solvent_.thins ? run(inertia, std::true_type{}) : run(inertia, std::false_type{});
    };
    return inertia_ ? run_for(std::true_type{}) : run_for(std::false_type{});
  };
  sweep(rim_);
  halo_.start(halo_way(), all_populations(), 1);
  sweep(core_);
}

template <class Real, int D>
void Lattice<Real, D>::exchange_halo() {
  halo_.finish(halo_way(), all_populations(), 1);
}

template <class Real, int D>
void Lattice<Real, D>::cross_shear_planes(double offset, const Owner* owners) {
  if (!planes_) return;
  constexpr int components = directions_across_plane<D>;
  planes_->set_offset(offset);
  const ShearPlanesRef<Real> planes = planes_->ref(components);
  const LinkTraffic<Real, D> traffic{streams(), link_shifts<D>(layout_)};
  for_each_item("viscolb::lb::boost", planes.sources.size(), components * planes.sources.size(),
                BoostLeavingPopulations<Real, D>{planes, layout_, owners, traffic, inertia_, 1.0 / rates_.odd - 0.5,
                                                 viscosity()});
  planes_->exchange(components);
  for_each_item("viscolb::lb::cross_planes", planes.images.size(), components * planes.images.size(),
                DeliverCrossingPopulations<Real, D>{planes, layout_, owners, traffic});
}

template <class Real, int D>
void Lattice<Real, D>::apply_boundaries(const Amplitudes& amplitudes, const Forcing<Real, D>& forcing,
                                        const Owner* owners) {
  // The walls come last, since they interpolate from what has entered.
  open_links_.apply(streams(), steps_, amplitudes);
  if (behind_links_) behind_links_->fill(all_populations(), 1);
  wall_links_.bounce(link_rules(forcing), steps_, amplitudes.of_walls(), owners);
}

template <class Real, int D>
std::vector<WallPush> Lattice<Real, D>::wall_pushes(double pressure_level) const {
  return steps_ > 0 ? wall_links_.pushes(streams(), pressure_level) : std::vector<WallPush>{};
}

template <class Real, int D>
std::vector<double> Lattice<Real, D>::intakes(const Amplitudes& amplitudes) const {
  std::vector<double> volumes = open_links_.intakes(streams(), amplitudes);
  if (steps_ == 0) volumes.assign(volumes.size(), 0);
  return volumes;
}

template <class Real, int D>
void Lattice<Real, D>::transfer_populations(Archive& archive) const {
  const Streams<Real, D> now = streams();
  for (int i = 0; i < Stencil<D>::size; ++i) archive.field("populations/" + std::to_string(i), now.origins[i]);
}

template <class Real, int D>
void Lattice<Real, D>::transfer(Archive& archive) {
  archive.scalars("lattice_steps", steps_);
  transfer_flow(archive);
}

template <class Real, int D>
void Lattice<Real, D>::transfer_flow(Archive& archive) {
  transfer_populations(archive);
  wall_links_.transfer(archive);
  if (solvent_.thins) viscosities_.transfer(archive, "viscosity", 1);
}

template <class Real, int D>
void Lattice<Real, D>::seed(Archive& archive, double speed_ratio, double viscosity_ratio) {
  const double pressure_ratio = speed_ratio * viscosity_ratio;
  transfer_populations(archive);
  if (solvent_.thins && archive.has("viscosity/0")) {
    viscosities_.transfer(archive, "viscosity", 1);
    scale_viscosities(viscosity_ratio, 0);
  }
  for_each_pack("viscolb::lb::rescale", cells_,
                Rescale<Real, D>{streams(), static_cast<Real>(speed_ratio), static_cast<Real>(pressure_ratio)});
}

template <class Real, int D>
void Lattice<Real, D>::add_pressure(double pressure) {
  for_each_pack("viscolb::lb::add_pressure", cells_, AddDensity<Real, D>{streams(), 3 * pressure});
}

template <class Real, int D>
void Lattice<Real, D>::add_pressure(double pressure, const Box& cells) {
  const Box own = intersection(cells, layout_.owned);
  for_each_item("viscolb::lb::add_pressure", own.size(),
                AddDensityInBox<Real, D>{{streams(), 3 * pressure}, layout_, own});
}

template <class Real, int D>
void Lattice<Real, D>::shift(const FieldShift& shift, int by) const {
  const Streams<Real, D> now = streams();
  for (Real* const direction : now.origins.values) shift(direction, by);
  if (solvent_.thins) shift(viscosity().data, by);
}

template <class Real, int D>
Index Lattice<Real, D>::bytes() const {
  return populations_.bytes() + viscosities_.bytes() + halo_.bytes() + wall_links_.bytes() + open_links_.bytes() +
         cells_.bytes() + (behind_links_ ? behind_links_->bytes() : 0) + (planes_ ? planes_->bytes() : 0);
}

template class Lattice<double, 2>;
template class Lattice<double, 3>;
template class Lattice<float, 2>;
template class Lattice<float, 3>;

}  // namespace viscolb::detail
