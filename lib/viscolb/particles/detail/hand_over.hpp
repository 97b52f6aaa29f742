// What becomes of populations and stress in the cells that a particle covers or uncovers.
// These kernels run between mark_changed_cells() and settle_cells(), when `fluid` means fluid before and after.
#pragma once

#include <viscolb/lb/detail/collision.hpp>
#include <viscolb/lb/detail/streaming.hpp>
#include <viscolb/particles/detail/shell.hpp>
#include <viscolb/polymer/detail/variable.hpp>

namespace viscolb::detail {

/// The lattice neighbours of a cell on the marked map, whose periodic images are out of date.
template <int D>
struct MarkedMap {
  const Layout& layout;
  const Owner* owners;

  template <class Visitor>
  VISCOLB_INLINE void for_each_neighbor(const Cell& cell, const Visitor& visit) const {
    for (int i = 1; i < Stencil<D>::size; ++i) {
      const Cell neighbor = layout.wrap(cell + Stencil<D>::velocity(i));
      if (layout.is_beyond_shear_plane(neighbor)) continue;
      const Index index = layout.index(neighbor);
      visit(neighbor, index, owners[index]);
    }
  }

  VISCOLB_INLINE int fluid_neighbors(const Cell& cell) const {
    int count = 0;
    for_each_neighbor(cell, [&](const Cell& /*at*/, Index /*index*/, Owner owner) { count += owner == fluid ? 1 : 0; });
    return count;
  }

  VISCOLB_INLINE int uncovered_neighbors(const Cell& cell) const {
    int count = 0;
    for_each_neighbor(cell, [&](const Cell& /*at*/, Index /*index*/, Owner owner) {
      count += is_claim(owner, Claim::uncovered) ? 1 : 0;
    });
    return count;
  }

  VISCOLB_INLINE static bool has_changed(Owner owner) {
    return is_claim(owner, Claim::covered) || is_claim(owner, Claim::uncovered);
  }

  /// The part of its own stress that a donor gives to a new cell with N donors: 1/(N + 1), and less if it has so
  /// many to serve that it would give more than it has. The paper takes equal amounts, which can leave a donor with
  /// less than none.
  VISCOLB_INLINE static double donated_share(int donors, int served) { return 1.0 / (max(donors, served) + 1); }
};

/// What one row of a shell took from the fluid.
struct Transfer {
  Vec6 momentum;
  double mass;
  double cells;

  VISCOLB_INLINE Transfer& operator+=(const Transfer& other) {
    momentum += other.momentum;
    mass += other.mass;
    cells += other.cells;
    return *this;
  }
};

template <class Real, int D>
struct HandOverPopulations {
  Shells shells;
  const Owner* owners;
  Streams<Real, D> streams;
  bool inertia;
  /// A velocity field that outlives the update, if there is one. A new cell must not leave an undefined value in it.
  FieldRef<Real> kept_velocity;
  /// The lattice's, if it varies.
  FieldRef<Real> viscosity;
  Transfer* transfers;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index ball = shells.ball_of_row(row);
    Transfer transfer{};
    shells.for_each_swept(row, [&](const ShellCell& cell) {
      const bool is_new = owners[cell.index] == owner_of(ball, Claim::uncovered);
      if (!is_new && owners[cell.index] != owner_of(ball, Claim::covered)) return;
      if (is_new) refill(cell, shells.all.surface_velocity(ball, cell.from_center, cell.image));
      const auto m = moments<Real, D>(streams.template arriving<Real>(cell.index), {});
      const double sign = is_new ? -1 : 1;
      const Vec3 lever = shells.all.balls[ball].lever + cell.from_center;
      transfer += {acting_at(lever, sign * convert<double, 3>(m.velocity)), sign * m.excess_density, sign};
    });
    transfers[row] = transfer;
  }

  /// The paper starts a new cell at equilibrium. This one also gets its neighbours' pressure and viscous stress, for
  /// want of which it would send out a sound wave: it is their mean, brought to the velocity of the surface.
  VISCOLB_INLINE void refill(const ShellCell& cell, const Vec3& velocity) const {
    Populations<Real, D> f{};
    Real fluidity = 0;
    int count = 0;
    MarkedMap<D>{shells.layout, owners}.for_each_neighbor(cell.position,
                                                          [&](const Cell& /*at*/, Index index, Owner owner) {
                                                            if (owner != fluid) return;
                                                            f += streams.template arriving<Real>(index);
                                                            if (viscosity) fluidity += 1 / viscosity(0, index);
                                                            ++count;
                                                          });
    f *= Real(1) / static_cast<Real>(max(count, 1));
    const Moments<Real, D> mean = moments<Real, D>(f, {});
    f += equilibrium<Real, D>({mean.excess_density, convert<Real, D>(velocity)}, inertia) - equilibrium(mean, inertia);
    for (int i = 0; i < Stencil<D>::size; ++i) streams.arriving(i, cell.index) = f[i];
    // With no neighbour it has no stress either, and the next update makes it that of rest.
    if (viscosity) viscosity(0, cell.index) = count > 0 ? static_cast<Real>(count) / fluidity : 1;
    if (kept_velocity) kept_velocity.set(cell.index, convert<Real, D>(velocity));
  }
};

/// The first half of the stress hand-over: new cells draw on their neighbours.
template <class Real, int D>
struct FillUncoveredStress {
  Shells shells;
  const Owner* owners;
  FieldRef<Real> stress;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const MarkedMap<D> map{shells.layout, owners};
    shells.for_each_swept(row, [&](const ShellCell& cell) {
      if (owners[cell.index] != owner_of(shells.ball_of_row(row), Claim::uncovered)) return;
      const int donors = map.fluid_neighbors(cell.position);
      Symmetric<Real, 3> sum{};
      map.for_each_neighbor(cell.position, [&](const Cell& at, Index index, Owner owner) {
        if (owner != fluid) return;
        sum = sum +
              Real(map.donated_share(donors, map.uncovered_neighbors(at))) * storage.template load<Real>(stress, index);
      });
      storage.store(stress, cell.index, sum);
    });
  }
};

/// The second half: the neighbours give up what was drawn, and share the stress of covered cells. Each is updated
/// once, by the first of the changed cells around it, so that there are no atomics and no order of threads to matter.
template <class Real, int D>
struct BalanceNeighborStress {
  Shells shells;
  const Owner* owners;
  FieldRef<Real> stress;
  TensorStorage<D> storage;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const MarkedMap<D> map{shells.layout, owners};
    shells.for_each_swept(row, [&](const ShellCell& cell) {
      if (!map.has_changed(owners[cell.index]) || ball_of(owners[cell.index]) != shells.ball_of_row(row)) return;
      map.for_each_neighbor(cell.position, [&](const Cell& at, Index index, Owner owner) {
        if (owner != fluid || !shells.layout.owned.contains(at)) return;
        if (first_changed_around(map, at) == cell.index) balance(map, at, index);
      });
    });
  }

  VISCOLB_INLINE static Index first_changed_around(const MarkedMap<D>& map, const Cell& cell) {
    Index first = -1;
    map.for_each_neighbor(cell, [&](const Cell& /*at*/, Index index, Owner owner) {
      if (first < 0 && map.has_changed(owner)) first = index;
    });
    return first;
  }

  VISCOLB_INLINE void balance(const MarkedMap<D>& map, const Cell& cell, Index cell_index) const {
    const int served = map.uncovered_neighbors(cell);
    const auto before = storage.template load<Real>(stress, cell_index);
    auto after = before;
    map.for_each_neighbor(cell, [&](const Cell& at, Index index, Owner owner) {
      if (!map.has_changed(owner)) return;
      const int partners = map.fluid_neighbors(at);
      if (is_claim(owner, Claim::uncovered)) {
        after = after - Real(map.donated_share(partners, served)) * before;
      } else {
        after = after + Real(1.0 / partners) * storage.template load<Real>(stress, index);
      }
    });
    storage.store(stress, cell_index, after);
  }
};

}  // namespace viscolb::detail
