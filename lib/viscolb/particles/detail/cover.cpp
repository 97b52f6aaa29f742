#include <viscolb/core/detail/atomics.hpp>
#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/particles/detail/cover.hpp>

namespace viscolb::detail {
namespace {

VISCOLB_INLINE void set_with_images(const Layout& layout, Owner* owners, const Cell& position, Owner owner) {
  // Cells are at least 2 × halo_width from their images, so each has at most one more along an axis.
  Cell image_shift{};
  for (int axis = 0; axis < layout.domain.dimensions; ++axis) {
    if (layout.has_own_halo(axis)) continue;
    const int period = layout.domain.cells[axis];
    if (layout.domain.periodic[axis] && position[axis] < halo_width) image_shift[axis] = period;
    if (layout.domain.periodic[axis] && position[axis] >= period - halo_width) image_shift[axis] = -period;
  }
  for (int axes = 0; axes < 8; ++axes) {
    const Cell shift{(axes & 1) * image_shift[0], (axes >> 1 & 1) * image_shift[1], (axes >> 2) * image_shift[2]};
    owners[layout.index(position + shift)] = owner;
  }
}

struct Release {
  Shells shells;
  Owner* owners;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index index = shells.ball_of_row(row);
    const Ball& ball = shells.all.balls[index];
    const Body& body = shells.all.body_of(index);
    shells.for_each_swept(row, [&](const ShellCell& cell) {
      if (owners[cell.index] != owner_of(index) || ball.holds(cell.from_center)) return;
      Owner next_owner = owner_of(index, Claim::uncovered);
      // A cell deep inside another ball of the cluster is beyond that ball's shell, and would not be claimed.
      for (int other = body.first_ball; other < body.end_ball; ++other) {
        const Ball& sibling = shells.all.balls[other];
        if (other != index && sibling.holds(cell.from_center + ball.lever - sibling.lever))
          next_owner = owner_of(other);
      }
      if (is_claim(next_owner, Claim::uncovered)) {
        owners[cell.index] = next_owner;
      } else {
        set_with_images(shells.layout, owners, cell.position, next_owner);
      }
    });
  }
};

VISCOLB_INLINE void claim(Owner* owner, Index ball) {
  for (Owner seen = *owner;;) {
    if (seen > fluid || is_claim(seen, Claim::settled)) return;
    if (seen != fluid && !is_claim(seen, Claim::uncovered) && ball_of(seen) <= ball) return;
    const bool was_fluid = seen == fluid || is_claim(seen, Claim::covered);
    const Owner found =
        atomic_compare_exchange(owner, seen, owner_of(ball, was_fluid ? Claim::covered : Claim::taken_over));
    if (found == seen) return;
    seen = found;
  }
}

/// Visits the cells that the ball swept, or all of its cells.
struct Reach {
  Shells shells;
  bool whole;

  template <class Visitor>
  VISCOLB_INLINE void for_each(Index row, const Visitor& visit) const {
    const Ball& ball = shells.all.balls[shells.ball_of_row(row)];
    shells.for_each_in_row(row, whole ? ball.solid().bound() : ball.jump, ball.jump, visit);
  }
};

struct ClaimCells {
  Reach reach;
  Owner* owners;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index ball = reach.shells.ball_of_row(row);
    reach.for_each(row, [&](const ShellCell& cell) {
      if (reach.shells.all.balls[ball].holds(cell.from_center)) claim(&owners[cell.index], ball);
    });
  }
};

struct Settle {
  Reach reach;
  Owner* owners;

  KOKKOS_FUNCTION void operator()(Index row) const {
    const Index ball = reach.shells.ball_of_row(row);
    reach.for_each(row, [&](const ShellCell& cell) {
      const Owner mark = owners[cell.index];
      if (mark >= fluid || ball_of(mark) != ball || is_claim(mark, Claim::settled)) return;
      set_with_images(reach.shells.layout, owners, cell.position,
                      is_claim(mark, Claim::uncovered) ? fluid : owner_of(ball));
    });
  }
};

struct ClearBeyondPlanes {
  Layout layout;
  Owner* owners;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const Cell cell = layout.stored.cell(item);
    if (layout.is_beyond_shear_plane(cell)) owners[layout.index(cell)] = fluid;
  }
};

struct MakePortable {
  Owner* owners;
  const Ball* balls;

  KOKKOS_FUNCTION void operator()(Index cell) const {
    if (owners[cell] < fluid) owners[cell] = owner_of(balls[ball_of(owners[cell])].id);
  }
};

struct MakeLocal {
  Owner* owners;
  const Ball* balls;
  Index ball_count;

  KOKKOS_FUNCTION void operator()(Index cell) const {
    if (owners[cell] >= fluid) return;
    owners[cell] = owner_of(first_not(ball_count, [&](Index ball) { return balls[ball].id < ball_of(owners[cell]); }));
  }
};

}  // namespace

void mark_changed_cells(const Shells& shells, Owner* owners) {
  const Shells wide = shells.across_cuts(halo_width);
  wide.for_each_row("viscolb::particles::release", Release{wide, owners});
  wide.for_each_row("viscolb::particles::claim", ClaimCells{{wide, false}, owners});
}

void settle_cells(const Shells& shells, Owner* owners) {
  const Shells wide = shells.across_cuts(halo_width);
  wide.for_each_row("viscolb::particles::settle", Settle{{wide, false}, owners});
}

void paint_balls(const Shells& shells, Owner* owners) {
  const Shells wide = shells.across_cuts(halo_width);
  wide.for_each_row("viscolb::particles::claim", ClaimCells{{wide, true}, owners});
  wide.for_each_row("viscolb::particles::settle", Settle{{wide, true}, owners});
}

void clear_beyond_shear_planes(const Layout& layout, Owner* owners) {
  for_each_item("viscolb::particles::clear_halo", layout.stored.size(), ClearBeyondPlanes{layout, owners});
}

void make_portable(const Array<Owner>& owners, const Bodies& held) {
  for_each_item("viscolb::particles::renumber", size_of(owners), MakePortable{owners.data(), held.ref().balls});
  // The balls may be about to go.
  wait_for_device();
}

void make_local(const Array<Owner>& owners, const Bodies& held) {
  for_each_item("viscolb::particles::renumber", size_of(owners),
                MakeLocal{owners.data(), held.ref().balls, held.ball_count()});
}

}  // namespace viscolb::detail
