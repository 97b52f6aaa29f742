#include <utility>
#include <viscolb/core/require.hpp>
#include <viscolb/lb/wall_links.hpp>
#include <viscolb/particles/cover.hpp>
#include <viscolb/particles/particles.hpp>

namespace viscolb::detail {
namespace {

struct BookExchange {
  Body* bodies;
  Parts parts;
  const RestingExchange* exchanges;

  KOKKOS_FUNCTION void operator()(Index index) const {
    const RestingExchange sum = sum_over_balls(bodies[index], parts, exchanges);
    bodies[index].solvent_load = sum.load;
    bodies[index].mass_debt += sum.mass_made;
  }
};

struct BookTraction {
  Body* bodies;
  Parts parts;
  const Vec6* tractions;

  KOKKOS_FUNCTION void operator()(Index index) const {
    bodies[index].polymer_load = sum_over_balls(bodies[index], parts, tractions);
  }
};

struct BookTransfers {
  Body* bodies;
  Parts rows;
  const Transfer* transfers;
  Index* covered_counts;

  KOKKOS_FUNCTION void operator()(Index index) const {
    const Transfer sum = sum_over_balls(bodies[index], rows, transfers);
    bodies[index].pending_momentum += sum.momentum;
    bodies[index].mass_debt -= sum.mass;
    covered_counts[index] = static_cast<Index>(sum.cells);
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

}  // namespace

template <class Real, int D>
Particles<Real, D>::Particles(const std::vector<Particle>& particles, const ParticleOptions& options,
                              const Layout& layout, const WallLayer& walls, Owner* owners)
    : options_(options),
      owners_(owners),
      bodies_(particles, layout.domain),
      shells_(bodies_, layout),
      surface_(shells_, options.surface, walls, options.with_polymer),
      neighbors_(shells_, bodies_.largest_radius(), walls),
      dynamics_(bodies_, options.contacts),
      exchanges_(uninitialized_array<RestingExchange>("viscolb::particles::exchanges", surface_.part_count())),
      tractions_(uninitialized_array<Vec6>("viscolb::particles::tractions", surface_.part_count())),
      transfers_(uninitialized_array<Transfer>("viscolb::particles::transfers", shells_.row_count())),
      covered_counts_(uninitialized_array<Index>("viscolb::particles::covered_counts", bodies_.body_count() + 1)) {
  paint_balls(shells_, owners_);
  follow_map();
  require_no_overlap(touches());
}

template <class Real, int D>
void Particles<Real, D>::couple(const Streams<Real, D>& streams) {
  const Index parts = surface_.part_count();
  const Index links = surface_.link_count();
  const LinkAccess<Real, D> access(shells_.all, surface_, streams, resting_returns_.data());
  const bool damps = !std::exchange(links_are_new_, false) && options_.surface == Surfaces::interpolated;
  for_each_item("viscolb::particles::gather_links", parts, links,
                GatherLinks<Real, D>{access, exchanges_.data(), damps ? flip_damping : 0});
  for_each_item("viscolb::particles::book_exchange", bodies_.body_count(), parts,
                BookExchange{shells_.all.bodies, access.parts, exchanges_.data()});
  dynamics_.step();
  for_each_item("viscolb::particles::scatter_links", parts, links, ScatterLinks<Real, D>{access});
}

template <class Real, int D>
bool Particles<Real, D>::remap(double time, const Streams<Real, D>& streams,
                               const std::vector<FieldRef<Real>>& stresses, const FieldRef<Real>& kept_velocity) {
  if (bodies_.map_ahead(time) >= 1) return false;
  mark_changed_cells(shells_, owners_);
  shells_.for_each_row(
      "viscolb::particles::hand_over_populations",
      HandOverPopulations<Real, D>{shells_, owners_, streams, options_.inertia, kept_velocity, transfers_.data()});
  for (const FieldRef<Real>& stress : stresses) {
    shells_.for_each_row("viscolb::particles::fill_stress",
                         FillUncoveredStress<Real, D>{shells_, owners_, stress, {options_.stress_has_zz}});
    shells_.for_each_row("viscolb::particles::balance_stress",
                         BalanceNeighborStress<Real, D>{shells_, owners_, stress, {options_.stress_has_zz}});
  }
  settle_cells(shells_, owners_);

  for_each_item(
      "viscolb::particles::book_transfers", bodies_.body_count(), shells_.row_count(),
      BookTransfers{shells_.all.bodies, {{}, shells_.rows_per_ball()}, transfers_.data(), covered_counts_.data()});
  newly_covered_cells_ += counts_to_offsets(covered_counts_.data(), bodies_.body_count());
  follow_map();
  return true;
}

template <class Real, int D>
void Particles<Real, D>::follow_map() {
  surface_.rebuild(owners_, bodies_.body_count());
  reserve(resting_returns_, "viscolb::particles::resting_returns", surface_.link_count());
  links_are_new_ = true;
  neighbors_.rebuild(owners_);
  dynamics_.connect(neighbors_);
}

template <class Real, int D>
void Particles<Real, D>::feel(const FieldRef<Real>& stress) {
  const Parts parts = surface_.layer_parts();
  for_each_item("viscolb::particles::traction", surface_.part_count(), layer().count,
                SumTraction<Real, D>{shells_.all.balls, shells_.layout, owners_, layer().cells.data(), parts,
                                     options_.wall_stress, stress, tractions_.data()});
  for_each_item("viscolb::particles::book_traction", bodies_.body_count(), surface_.part_count(),
                BookTraction{shells_.all.bodies, parts, tractions_.data()});
}

template <class Real, int D>
Index Particles<Real, D>::bytes() const {
  return bodies_.bytes() + surface_.bytes() + neighbors_.bytes() + dynamics_.bytes() + bytes_of(resting_returns_) +
         bytes_of(exchanges_) + bytes_of(tractions_) + bytes_of(transfers_) + bytes_of(covered_counts_);
}

template class Particles<double, 2>;
template class Particles<double, 3>;
template class Particles<float, 2>;
template class Particles<float, 3>;

}  // namespace viscolb::detail
