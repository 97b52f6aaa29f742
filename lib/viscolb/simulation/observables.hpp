// Turns the solver's state into what Simulation hands out.
#pragma once

#include <vector>
#include <viscolb/grid/lists.hpp>
#include <viscolb/particles/dynamics.hpp>
#include <viscolb/simulation/engine.hpp>
#include <viscolb/simulation/state_reader.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

struct FluidSums {
  Index cells;
  Vec3 momentum;
  Vec3 velocity;
  Vector<double, 6> stress;

  VISCOLB_INLINE FluidSums& operator+=(const FluidSums& other) {
    cells += other.cells;
    momentum += other.momentum;
    velocity += other.velocity;
    stress += other.stress;
    return *this;
  }
};

template <class Real, int D>
struct FluidTerm {
  StateReader<Real, D> read;

  VISCOLB_INLINE FluidSums operator()(Index cell) const {
    const CellState state = read(cell);
    if (state.owner != fluid) return {};
    // The velocity includes half of the force that is about to act, and the momentum does not.
    const Vec3 force = convert<double, 3>(read.moments_at.forcing.template at<Real>(cell));
    return {1, state.velocity - 0.5 * force, state.velocity, state.stress.components};
  }
};

template <class Real, int D>
FluidSums sum_fluid(const CellSet& cells, const StateReader<Real, D>& read) {
  return sum_over_cells<FluidSums>("viscolb::simulation::totals", cells, FluidTerm<Real, D>{read});
}

/// `bodies` may be null.
Totals make_totals(const FluidSums& sums, const Bodies* bodies, int dimensions);

std::vector<ParticleState> states_of(const Bodies& bodies);

/// All that acts on the walls.
struct WallPushes {
  std::vector<WallPush> links;
  std::vector<WallPush> traction_on_faces;
  std::vector<WallPush> traction_on_surface;
  std::vector<Touch> touches;
};

WallLoads sum_by_wall(const std::vector<Wall>& walls, const WallPushes& pushes);

}  // namespace viscolb::detail
