// Damps a surface's stress from one marker to the next, where the tension T is high.
//
// A ripple in the wall's shear rate γ̇ makes one of T, whose gradient drives the ripple in the flow. That loop has a
// gain in proportion to T/(η_L γ̇), which the grid cannot resolve away. So beyond a threshold the markers diffuse along
// the surface, in proportion to the excess. A smooth stress feels that to second order in the cell's size.
#pragma once

#include <viscolb/lb/detail/viscosity_law.hpp>
#include <viscolb/polymer/detail/variable.hpp>
#include <viscolb/surface/detail/least_squares.hpp>
#include <viscolb/surface/detail/node.hpp>

namespace viscolb::detail {

/// On T/(η_L γ̇). Ripples grow from about twice this.
constexpr double max_unsmoothed_tension = 12;
/// The rate of relaxation towards the neighbours' mean, over the excess of T/η_L.
constexpr double marker_smoothing_rate = 0.1;

/// The lattice's viscosity at a shear rate.
struct LatticeViscosity {
  ViscosityLaw solvent;
  double added;

  VISCOLB_INLINE double operator()(double shear_rate) const { return solvent(shear_rate) + added; }
};

/// One mode's fields on the markers.
template <class Real, int D>
struct MarkerSmoothing {
  const FitNode* nodes;
  TensorStorage<D> storage;
  Variable<Real> form;
  FieldRef<Real> variable;
  FieldRef<Real> strain_rate;
  /// The variable's rate of change, which the smoothing is added to.
  FieldRef<Real> rate;
  double modulus;
  double step;
  LatticeViscosity viscosity;

  VISCOLB_INLINE Tensor3 load(const FieldRef<Real>& field, Index marker) const {
    return convert<double, 3>(storage.template load<Real>(field, marker));
  }
  VISCOLB_INLINE void add_rate(Index marker, const Tensor3& more) const {
    storage.store(rate, marker, convert<Real, 3>(load(rate, marker) + more));
  }
};

/// The finder is that of the fits. Few markers need it, so they keep no lists.
template <class Real, int D, class MarkerFinder>
struct SmoothMarkers {
  MarkerSmoothing<Real, D> mode;
  MarkerFinder for_each_marker;

  KOKKOS_FUNCTION void operator()(Index item) const {
    const FitNode& node = mode.nodes[item];
    if (node.kind == FitNode::Kind::idle) return;
    const Tensor3 here = mode.load(mode.variable, item);
    const Tensor3 strain_rate = convert<double, 3>(TensorStorage<D>{}.template load<Real>(mode.strain_rate, item));
    const double shear_rate = std::sqrt(2 * trace(square(strain_rate)));
    const double excess =
        mode.modulus * trace(mode.form.strain(here)) / mode.viscosity(shear_rate) - max_unsmoothed_tension * shear_rate;
    if (excess <= 0) return;

    Tensor3 difference{};
    double total = 0;
    for_each_marker(node, [&](Index marker, const Vec3& place, double area) {
      const Vec3 apart = place - node.point();
      const double weight = area * fit_weight(2 * dot(apart, apart));
      if (!(weight > 0)) return;
      difference = difference + weight * (mode.load(mode.variable, marker) - here);
      total += weight;
    });
    if (total == 0) return;
    const double rate = min(marker_smoothing_rate * excess, 0.5 / mode.step);
    mode.add_rate(item, (rate / total) * difference);
  }
};

}  // namespace viscolb::detail
