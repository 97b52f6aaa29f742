// Reads the solution of single cells on the device, for output, health checks and the choice of the stress interval.
#pragma once

#include <viscolb/lb/detail/lattice.hpp>
#include <viscolb/particles/detail/shell.hpp>
#include <viscolb/polymer/detail/variable.hpp>
#include <viscolb/simulation/fields.hpp>

namespace viscolb::detail {

template <class Real, int D>
struct StateReader {
  const Owner* owners;
  MomentReader<Real, D> moments_at;
  /// Absent in a Newtonian fluid.
  FieldRef<Real> stress;
  TensorStorage<D> storage;
  BodiesRef particles;
  double pressure_level;
  /// The lattice's, if the solvent thins.
  FieldRef<Real> viscosity;
  double solvent_viscosity;
  double added_viscosity;

  VISCOLB_INLINE CellState operator()(Index cell) const {
    CellState state;
    state.owner = owners[cell];
    if (state.owner < fluid) state.owner = -1 - particles.body_of(ball_of(state.owner)).id;
    if (state.owner != fluid) return state;
    const Moments<Real, D> m = moments_at(cell);
    state.velocity = convert<double, 3>(m.velocity);
    state.pressure = m.excess_density / 3.0 + pressure_level;
    state.viscosity = viscosity ? viscosity(0, cell) - added_viscosity : solvent_viscosity;
    if (stress) state.stress = convert<double, 3>(storage.template load<Real>(stress, cell));
    return state;
  }
};

}  // namespace viscolb::detail
