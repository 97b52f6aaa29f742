// The mean stress of a sheared domain, and its parts.
#pragma once

#include <viscolb/lb/detail/local_viscosity.hpp>
#include <viscolb/particles/detail/stresslets.hpp>
#include <viscolb/simulation/detail/state_reader.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

struct StressSums {
  /// Over the fluid cells: one, the solvent's viscosity, 2 D, their product, the polymer's stress, the same with the
  /// compensation, and the lattice's stress.
  double cells;
  double viscosity;
  Tensor3 strain_rate;
  Tensor3 solvent;
  Tensor3 polymer;
  Tensor3 compensated;
  Tensor3 lattice;
  SurfaceMoments surfaces;
  Tensor3 contacts;

  VISCOLB_INLINE StressSums& operator+=(const StressSums& other) {
    cells += other.cells;
    viscosity += other.viscosity;
    strain_rate = strain_rate + other.strain_rate;
    solvent = solvent + other.solvent;
    polymer = polymer + other.polymer;
    compensated = compensated + other.compensated;
    lattice = lattice + other.lattice;
    surfaces += other.surfaces;
    contacts = contacts + other.contacts;
    return *this;
  }
};

template <class Real, int D>
struct StressTerm {
  StateReader<Real, D> read;
  /// With the compensation of an added viscosity.
  FieldRef<Real> explicit_stress;
  bool inertia;

  VISCOLB_INLINE StressSums operator()(Index cell) const {
    if (read.owners[cell] != fluid) return {};
    const double lattice = read.viscosity ? read.viscosity(0, cell) : read.solvent_viscosity + read.added_viscosity;
    const auto f = convert<double, Stencil<D>::size>(read.moments_at.streams.template arriving<Real>(cell));
    StressSums sums{};
    sums.cells = 1;
    sums.viscosity = lattice - read.added_viscosity;
    sums.strain_rate = (-1 / (lattice + 1.0 / 6)) * convert<double, 3>(viscous_flux<double, D>(f, inertia));
    sums.solvent = sums.viscosity * sums.strain_rate;
    sums.lattice = lattice * sums.strain_rate;
    if (!read.stress) return sums;
    sums.polymer = convert<double, 3>(read.storage.template load<Real>(read.stress, cell));
    sums.compensated = convert<double, 3>(TensorStorage<D>{}.template load<Real>(explicit_stress, cell));
    return sums;
  }
};

/// The fluid cells are not quite the fluid. What they miss of the imposed strain goes to the solvent. The slivers go to
/// the polymer, and so does what is left of an added viscosity. The stresslets are the rest of the total.
inline BulkStress bulk_stress_of(const StressSums& sums, const Domain& domain, double added_viscosity,
                                 bool has_particles) {
  const auto volume = static_cast<double>(domain.box().size());
  const Tensor3 imposed{{0, 0, 0, volume * domain.shear_rate, 0, 0}};
  BulkStress stress;
  stress.solvent = (1 / volume) * (sums.solvent + (sums.viscosity / sums.cells) * (imposed - sums.strain_rate));
  stress.polymer = (1 / volume) * sums.polymer;
  if (!has_particles) return stress;
  const double across_plane = stress.polymer(2, 2);
  stress.polymer = (1 / volume) * (sums.compensated + sums.surfaces.slivers + added_viscosity * imposed);
  if (domain.dimensions == 2) stress.polymer(2, 2) = across_plane;
  stress.contacts = (1 / volume) * sums.contacts;
  Tensor3& rest = stress.stresslets =
      (1 / volume) * (sums.lattice + sums.compensated + sums.surfaces.forces) - stress.solvent - stress.polymer;
  if (domain.dimensions == 2) rest(2, 2) = 0;
  const double pressure = trace(rest) / domain.dimensions;
  for (int axis = 0; axis < domain.dimensions; ++axis) rest(axis, axis) -= pressure;
  return stress;
}

}  // namespace viscolb::detail
