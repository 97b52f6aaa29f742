#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/particles/detail/cover.hpp>
#include <viscolb/particles/detail/traffic_of_bodies.hpp>

namespace viscolb::detail {
namespace {

struct BookExchange {
  Body* bodies;
  const RestingExchange* sums;

  KOKKOS_FUNCTION void operator()(Index index) const {
    Body& body = bodies[index];
    body.solvent_load = sums[index].load;
    body.excess_mass += sums[index].mass_made;

    if (body.link_weight > 0) body.ambient_density = sums[index].mass_moved / (2 * body.link_weight);
  }
};

struct BookTraction {
  Body* bodies;
  const Vec6* sums;
  BodyLoad load;

  KOKKOS_FUNCTION void operator()(Index index) const { bodies[index].*load = sums[index]; }
};

struct BookTransfers {
  Body* bodies;
  const Transfer* sums;
  Index* covered_counts;

  KOKKOS_FUNCTION void operator()(Index index) const {
    bodies[index].pending_momentum += sums[index].momentum;
    bodies[index].excess_mass -= sums[index].mass;
    bodies[index].covered_cells += sums[index].cells;
    covered_counts[index] = bodies[index].is_ghost ? 0 : static_cast<Index>(sums[index].cells);
  }
};

void require_no_overlap(const std::vector<Touch>& touches) {
  constexpr double round_off = 1e-9;
  for (const Touch& touch : touches) {
    if (touch.gap >= -round_off) continue;
    const std::string other =
        touch.partner < 0 ? "a wall, as the grid shows it," : fmt::format("particle {}", touch.partner);
    throw InputError(fmt::format("particle {} overlaps {} by {:.3g} cells", touch.body, other, -touch.gap));
  }
}

Halo halo_across_cuts(const CellMap& map) {
  const Layout& layout = map.layout();
  const Box reached = layout.owned_and_across_cuts(1);
  if (!map.partition().is_split()) return {};
  return Halo::of_cells(layout, map.partition(), 1, [&](Index image) {
    return map.owners()[image] == fluid && reached.contains(layout.cell(image));
  });
}

}  // namespace

template <class Real, int D>
Particles<Real, D>::Held::Held(const BodyList& list, const Particles& of)
    : bodies(list, of.layout_.domain),
      sharing(of.ownership_, list, bodies),
      shells(bodies, of.ownership_.largest_radius(), of.layout_),
      surface(shells, of.options_.surface, of.walls_, of.options_.layer),
      neighbors(shells, of.ownership_.largest_radius(), of.walls_),
      dynamics(bodies, of.ownership_.body_count(), of.options_.contacts, of.options_.frozen),
      exchanges(uninitialized_array<RestingExchange>("viscolb::particles::exchanges", surface.part_count())),
      tractions(uninitialized_array<Vec6>("viscolb::particles::tractions", surface.part_count())),
      transfers(uninitialized_array<Transfer>("viscolb::particles::transfers", shells.row_count())),
      counts_by_body(uninitialized_array<Index>("viscolb::particles::counts_by_body", bodies.body_count() + 1)) {
  if (of.options_.layer != Surface::Layer::fitted) return;
  const typename FittedSurface<Real, D>::Grid grid{
      of.layout_.stride, of.owners_.data(), of.options_.modes, {of.options_.stress_has_zz}, of.options_.fades};
  fitted.emplace(list, shells, sharing, grid, of.options_.frozen);
}

template <class Real, int D>
Particles<Real, D>::Particles(const BodyList& all, const ParticleOptions& options, const CellMap& map, WallLayer walls,
                              Array<Owner> owners)
    : options_(options),
      layout_(map.layout()),
      walls_(std::move(walls)),
      owners_(std::move(owners)),
      ownership_(map.partition(), options.kinds.bodies.empty() ? all : options.kinds,
                 static_cast<Index>(all.bodies.size())),
      across_cuts_(halo_across_cuts(map)) {
  held_.emplace(ownership_.select(all), *this);
  paint_balls(held_->shells, owners_.data());
  follow_map();
  require_no_overlap(touches());
}

template <class Real, int D>
void Particles<Real, D>::prime_links(const LinkRules<Real, D>& rules, const FieldRef<Real>& force) const {
  for_each_item("viscolb::particles::prime_links", held_->surface.link_count(),
                PrimeParticleLinks<Real, D>{{held_->shells.all, held_->surface, rules}, force});
}

template <class Real, int D>
bool Particles<Real, D>::couple(const LinkRules<Real, D>& rules, const Vec3& buoyancy) {
  Held& held = *held_;
  const Index parts = held.surface.part_count();
  const Index links = held.surface.link_count();
  const LinkAccess<Real, D> access(held.shells.all, held.surface, rules);
  sealed_push_count_ = held.surface.sealed_count();
  reserve(sealed_pushes_, "viscolb::particles::sealed_pushes", sealed_push_count_);
  for_each_item("viscolb::particles::gather_links", parts, links,
                GatherLinks<Real, D>{access, held.surface.sealed_links(), held.surface.sealed_parts(),
                                     sealed_pushes_.data(), held.exchanges.data()});
  for_each_item("viscolb::particles::book_exchange", held.bodies.body_count(),
                BookExchange{held.shells.all.bodies, held.sharing.sum_by_body(access.parts, held.exchanges.data())});
  const bool is_solved = held.dynamics.step(held.sharing, buoyancy, shear_offset_);
  for_each_item("viscolb::particles::scatter_links", parts, links, ScatterLinks<Real, D>{access});
  return is_solved;
}

template <class Real, int D>
bool Particles<Real, D>::plan(double time, double shear_offset) {
  held_->bodies.plan(options_.frozen ? 0 : time, shear_offset, held_->counts_by_body.data());
  sizes_.add(held_->counts_by_body.data(), held_->bodies.body_count(), runaways_);
  if (held_->fitted && options_.travel) held_->fitted->count_emerging_cells(sizes_);
  sizes_.fetch();
  const bool can_follow = !on_any_rank(ownership_.communicator(), runaways_ > 0);
  held_->surface.update_face_velocities(owners_.data());
  if (held_->fitted) held_->fitted->prepare(can_follow && options_.travel);
  return can_follow;
}

template <class Real, int D>
void Particles<Real, D>::remap(double time, double shear_offset, const Streams<Real, D>& streams,
                               const std::vector<FieldRef<Real>>& stresses, const FieldRef<Real>& kept_velocity,
                               const FieldRef<Real>& viscosity) {
  if (!options_.move) return;
  const Communicator& communicator = ownership_.communicator();
  held_->bodies.map_ahead(time, shear_offset);
  if (held_->fitted) held_->fitted->turn_markers();
  mark_changed_cells(held_->shells, owners_.data());
  hand_over(streams, held_->fitted ? std::vector<FieldRef<Real>>{} : stresses, kept_velocity, viscosity);
  settle_cells(held_->shells, owners_.data());
  if (communicator.size() > 1 && max_over_ranks(communicator, held_->bodies.farthest_from_home()) > migration_skin)
    migrate();
  follow_map();
  newly_covered_cells_ += count_over_ranks(communicator, covered_in_hand_over_);
}

template <class Real, int D>
void Particles<Real, D>::hand_over(const Streams<Real, D>& streams, const std::vector<FieldRef<Real>>& stresses,
                                   const FieldRef<Real>& kept_velocity, const FieldRef<Real>& viscosity) {
  Held& held = *held_;
  const Shells& shells = held.shells;
  refill_populations(streams, kept_velocity, viscosity);
  for (const FieldRef<Real>& stress : stresses) {
    const TensorStorage<D> storage{options_.stress_has_zz};
    across_cuts_.fill(stress, storage.components());
    shells.for_each_row("viscolb::particles::fill_stress",
                        FillUncoveredStress<Real, D>{shells, owners_.data(), stress, storage});
    shells.for_each_row("viscolb::particles::balance_stress",
                        BalanceNeighborStress<Real, D>{shells.across_cuts(1), owners_.data(), stress, storage});
  }
  const Transfer* const sums = held.sharing.sum_by_body({{}, shells.rows_per_ball()}, held.transfers.data());
  for_each_item("viscolb::particles::book_transfers", held.bodies.body_count(),
                BookTransfers{shells.all.bodies, sums, held.counts_by_body.data()});
  sizes_.add(held.counts_by_body.data(), held.bodies.body_count(), covered_in_hand_over_);
}

template <class Real, int D>
void Particles<Real, D>::refill_populations(const Streams<Real, D>& streams, const FieldRef<Real>& kept_velocity,
                                            const FieldRef<Real>& viscosity) {
  across_cuts_.fill(streams, Stencil<D>::size);
  if (viscosity) across_cuts_.fill(viscosity, 1);
  held_->shells.for_each_row("viscolb::particles::hand_over_populations",
                             HandOverPopulations<Real, D>{held_->shells, owners_.data(), streams, options_.inertia,
                                                          kept_velocity, viscosity, held_->transfers.data()});
}

template <class Real, int D>
void Particles<Real, D>::migrate() {
  make_portable(owners_, held_->bodies);
  const auto [after, cargo] = rehome(held_->bodies.download());
  if (held_->fitted) held_->fitted->unload(after, cargo);
}

template <class Real, int D>
std::pair<BodyList, MarkerCargo> Particles<Real, D>::rehome(const BodyList& held) {
  const MarkerCargo cargo =
      held_->fitted ? held_->fitted->send_to_new_homes(held, ownership_.partition()) : MarkerCargo{};
  const BodyList after = ownership_.migrate(held);
  held_.emplace(after, *this);
  make_local(owners_, held_->bodies);
  return {after, cargo};
}

template <class Real, int D>
void Particles<Real, D>::fill_halo_of_map() {
  if (!map_halo_) map_halo_ = Halo::of_cells(layout_, ownership_.partition(), halo_width);
  map_halo_->fill(FieldRef<Owner>{owners_.data(), 0}, 1);
}

template <class Real, int D>
void Particles<Real, D>::follow_map() {
  Held& held = *held_;
  held.surface.count(owners_.data(), sizes_);
  held.neighbors.count(owners_.data(), held.sharing, sizes_);
  sizes_.fetch();
  held.surface.list(owners_.data(), held.bodies.body_count(), held.sharing);
  held.sharing.spread_state();
  if (held.fitted) held.fitted->follow(held.surface, sizes_);
  held.neighbors.list();
  held.dynamics.connect(held.neighbors, held.sharing, shear_offset_);
}

template <class Real, int D>
void Particles<Real, D>::weigh_compensation(const FieldRef<Real>& stress) {
  if (FittedSurface<Real, D>* const fitted = fitted_surface()) fitted->weigh_compensation(stress);
  book_traction(stress, &Body::compensation_load);
}

template <class Real, int D>
SumTraction<Real, D> Particles<Real, D>::tractions_of(const FieldRef<Real>& stress) const {
  const Held& held = *held_;
  const auto& fitted = held.fitted;
  return {held.shells.all.balls,
          layout_,
          owners_.data(),
          layer().cells.data(),
          held.surface.layer_parts(),
          options_.wall_stress,
          stress,
          fitted ? fitted->cells().ref().nodes : nullptr,
          fitted ? fitted->loads() : nullptr,
          fitted ? fitted->node_parts(held.surface) : Parts{},
          held.tractions.data()};
}

template <class Real, int D>
SurfaceMoments Particles<Real, D>::surface_moments(const LinkRules<Real, D>& rules, const FieldRef<Real>& stress) {
  const Surface& surface = held_->surface;
  SurfaceMoments sum{};
  const auto add = [&](const auto& of_part) {
    for (const SurfaceMoments& part :
         collect<SurfaceMoments>("viscolb::particles::stresslets", surface.part_count(), of_part))
      sum += part;
  };
  add(SumLinkMoments<Real, D>{
      {held_->shells.all, surface, rules}, surface.sealed_links(), surface.sealed_parts(), options_.inertia, stress});
  if (!stress) return sum;
  // A reading may have left the compensation's loads there.
  if (held_->fitted) held_->fitted->set_force(stress, {}, 0, {});
  add(SumTractionMoments<Real, D>{tractions_of(stress)});
  return sum;
}

template <class Real, int D>
void Particles<Real, D>::book_traction(const FieldRef<Real>& stress, BodyLoad load) {
  Held& held = *held_;
  const Parts parts = held.surface.layer_parts();
  for_each_item("viscolb::particles::traction", held.surface.part_count(), layer().count, tractions_of(stress));
  for_each_item("viscolb::particles::book_traction", held.bodies.body_count(),
                BookTraction{held.shells.all.bodies, held.sharing.sum_by_body(parts, held.tractions.data()), load});
}

template <class Real, int D>
Array<Owner> Particles<Real, D>::portable_map() const {
  Array<Owner> copy = to_device("viscolb::particles::portable_map", to_host(owners_));
  make_portable(copy, bodies());
  return copy;
}

template <class Real, int D>
void Particles<Real, D>::replace_bodies(const BodyList& all) {
  fill_halo_of_map();
  ownership_.set_body_count(static_cast<Index>(all.bodies.size()));
  if (layout_.domain.is_sheared()) clear_beyond_shear_planes(layout_, owners_.data());
  wait_for_device();
  held_.emplace(ownership_.select(all), *this);
  make_local(owners_, bodies());
  if (layout_.domain.is_sheared()) paint_balls(held_->shells, owners_.data());
  follow_map();
}

template <class Real, int D>
Index Particles<Real, D>::bytes() const {
  const Held& held = *held_;
  return held.bodies.bytes() + held.sharing.bytes() + held.surface.bytes() + held.neighbors.bytes() +
         held.dynamics.bytes() + across_cuts_.bytes() + (held.fitted ? held.fitted->bytes() : 0) +
         bytes_of(held.exchanges) + bytes_of(held.tractions) + bytes_of(held.transfers) + bytes_of(held.counts_by_body);
}

template class Particles<double, 2>;
template class Particles<double, 3>;
template class Particles<float, 2>;
template class Particles<float, 3>;

}  // namespace viscolb::detail
