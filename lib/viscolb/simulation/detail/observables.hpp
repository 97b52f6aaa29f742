// Turns the solver's state into what Simulation hands out.
#pragma once

#include <vector>
#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/particles/detail/contacts/dynamics.hpp>
#include <viscolb/simulation/detail/engine.hpp>
#include <viscolb/simulation/detail/state_reader.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

/// Over fluid cells, or over particles.
struct Sums {
  Index fluid_cells;
  double volume;
  Vec3 momentum;
  Vec3 velocity;
  double speed_squared;
  Vector<double, 6> stress;
  double pressure;

  VISCOLB_INLINE Sums& operator+=(const Sums& other) {
    fluid_cells += other.fluid_cells;
    volume += other.volume;
    momentum += other.momentum;
    velocity += other.velocity;
    speed_squared += other.speed_squared;
    stress += other.stress;
    pressure += other.pressure;
    return *this;
  }
};

template <class Real, int D>
struct FluidTerm {
  StateReader<Real, D> read;

  VISCOLB_INLINE Sums operator()(Index cell) const {
    const CellState state = read(cell);
    if (state.owner != fluid) return {};
    // The velocity includes half of the force that is about to act, and the momentum does not.
    const Vec3 force = convert<double, 3>(read.moments_at.forcing.template at<Real>(cell));
    return {1,
            1,
            state.velocity - 0.5 * force,
            state.velocity,
            dot(state.velocity, state.velocity),
            state.stress.components,
            state.pressure};
  }
};

template <class Real, int D>
Sums sum_fluid(const CellSet& cells, const StateReader<Real, D>& read) {
  return sum_over_cells<Sums>("viscolb::simulation::totals", cells, FluidTerm<Real, D>{read});
}

Sums sum_owned_bodies(const BodyList& held);

Totals make_totals(const Sums& sums);

/// `drive` is −∇p.
std::vector<ParticleState> states_of(const BodyList& all, const Vec3& drive, const Domain& domain);

/// All that acts on the walls.
struct WallPushes {
  std::vector<WallPush> links;
  std::vector<WallPush> rims;
  std::vector<WallPush> sealed_links;
  std::vector<WallPush> traction_on_faces;
  std::vector<WallPush> traction_on_surface;
  std::vector<Touch> touches;
};

WallLoads sum_by_wall(const std::vector<Wall>& walls, const WallPushes& pushes);

/// The forces, the torques and the intakes, end to end. Checkpoints of format 1 lack the pressure gradient's part.
std::vector<double> flattened(const BoundaryReadings& readings, bool with_pressure_gradient = true);
void unflatten(const std::vector<double>& values, BoundaryReadings& readings, bool with_pressure_gradient = true);

BoundaryReadings sum_over_ranks(const Communicator& communicator, BoundaryReadings readings);

}  // namespace viscolb::detail
