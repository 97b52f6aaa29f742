// The populations that cross the planes of a sheared domain. They change their frame, and are interpolated along x.
#pragma once

#include <viscolb/geometry/detail/shear_planes.hpp>
#include <viscolb/lb/detail/collision.hpp>
#include <viscolb/lb/detail/streaming.hpp>

namespace viscolb::detail {

template <int D>
constexpr int directions_across_plane = D == 2 ? 3 : 5;

/// Visits the directions that rise along y, or those that fall. The two sides number them alike.
template <int D, class Visitor>
VISCOLB_INLINE void for_each_crossing(int sign, const Visitor& visit) {
  int number = 0;
  VISCOLB_UNROLL
  for (int i = 1; i < Stencil<D>::size; ++i) {
    if (Stencil<D>::velocity(i)[1] != 1) continue;
    if (sign > 0) {
      visit(number, i);
    } else {
      visit(number, Stencil<D>::opposite(i));
    }
    ++number;
  }
}

template <class Real, int D>
struct BoostLeavingPopulations {
  using S = Stencil<D>;

  ShearPlanesRef<Real> planes;
  Layout layout;
  const Owner* owners;
  LinkTraffic<Real, D> traffic;
  bool inertia;
  /// Λ⁻, unless each cell has a viscosity of its own.
  double odd_time;
  FieldRef<Real> viscosity;

  KOKKOS_FUNCTION void operator()(Index source) const {
    const Index cell = layout.index(planes.sources.cell(source));
    planes.set_fluid(source, owners[cell] == fluid);
    if (owners[cell] != fluid) return;
    const int sign = 2 * planes.sources.side_of(source) - 1;
    const double boost = -sign * layout.domain.velocity_jump();
    Vector<double, D> u{};
    if (inertia) {
      Populations<Real, D> f;
      VISCOLB_UNROLL
      for (int i = 0; i < S::size; ++i) f[i] = traffic.sent(i, cell);
      u = convert<double, D>(moments<Real, D>(f, {}).velocity);
    }
    // In a shear flow with inertia, the odd part after the collision also holds (½ − Λ⁻) c·∇ of the equilibrium's
    // quadratic part, which depends on the frame. Without this, even a uniform shear would notice the planes.
    const double lag =
        (0.5 - (viscosity ? 1 / (16.0 * viscosity(0, cell)) : odd_time)) * sign * layout.domain.shear_rate;
    for_each_crossing<D>(sign, [&](int number, int i) {
      const int along = S::velocity(i)[0];
      double change = 3 * along;
      if (inertia) change += 9 * along * S::project(i, u) - 3 * u[0] + (9 * along * along - 3) * (boost / 2 + lag);
      planes.buffer(number, source) = traffic.sent(i, cell) + static_cast<Real>(S::weight(i) * boost * change);
    });
  }
};

template <class Real, int D>
struct DeliverCrossingPopulations {
  ShearPlanesRef<Real> planes;
  Layout layout;
  const Owner* owners;
  LinkTraffic<Real, D> traffic;

  KOKKOS_FUNCTION void operator()(Index image) const {
    const Cell from = planes.images.cell(image);
    // The links of a particle answer for its cells.
    if (owners[layout.index(from)] != fluid) return;
    const RowWeights row = planes.weights_at(image);
    for_each_crossing<D>(1 - 2 * planes.images.side_of(image), [&](int number, int i) {
      Cell to = from + Stencil<D>::velocity(i);
      to[0] = layout.domain.wrap(to)[0];
      if (!layout.owned.contains(to)) return;
      const Index cell = layout.index(to);
      if (owners[cell] != fluid) return;
      // In a gap that the far side's cells do not show, nothing changes along the link.
      traffic.received(i, cell) = row.count > 0 ? planes.interpolated(row, number) : traffic.sent(i, cell);
    });
  }
};

}  // namespace viscolb::detail
