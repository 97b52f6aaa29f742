// Finds the cell where a solution is blowing up, while that is still one cell and not a field full of NaN.
#pragma once

#include <viscolb/simulation/detail/state_reader.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

/// Populations move one cell a step, so no flow can be faster.
constexpr double highest_speed = 1;
constexpr double not_finite = 1e300;

/// The square of a cell's speed, or `not_finite`.
template <class Real, int D>
struct SpeedSquared {
  StateReader<Real, D> read;

  VISCOLB_INLINE double operator()(Index cell) const {
    const CellState state = read(cell);
    const double speed_squared = dot(state.velocity, state.velocity);
    const double all = speed_squared + state.pressure + dot(state.stress.components, state.stress.components);
    // NaN fails the comparison too.
    return all < not_finite ? speed_squared : not_finite;
  }
};

/// Peaks at the first cell whose speed_squared is at least `level`.
template <class Real, int D>
struct FirstAsFastAs {
  SpeedSquared<Real, D> speed_squared;
  double level;
  Index end;

  VISCOLB_INLINE double operator()(Index cell) const {
    return speed_squared(cell) >= level ? static_cast<double>(end - cell) : 0;
  }
};

/// Throws the DivergenceError, with the likely remedy.
[[noreturn]] void report_divergence(const Settings& settings, Index step, const Cell& cell, double speed_squared,
                                    const std::optional<PositivityLoss>& loss);

/// Throws DivergenceError if a particle has run deep into a wall or another, as prescribed motion can, or has come to
/// an inlet or a symmetry plane.
void check_particles(Index step, const Bodies& bodies, const Outside& outside);

/// Throws the DivergenceError for a particle that has outrun the cell map.
[[noreturn]] void report_runaway(Index step, const BodyList& all);

/// Throws the DivergenceError for contacts whose equations the solver could not meet.
[[noreturn]] void report_unsolved_contacts(Index step, const BodyList& all);

template <class Real, int D>
void check_health(const Settings& settings, Index step, const Partition& partition, const Layout& layout,
                  const CellSet& cells, const StateReader<Real, D>& read, const std::optional<PositivityLoss>& loss) {
  const SpeedSquared<Real, D> speed_squared{read};
  const double worst =
      max_over_ranks(partition.communicator(), max_over_cells("viscolb::simulation::health", cells, speed_squared));
  if (worst < highest_speed * highest_speed) return;
  // The margin is for a compiler that rounds the two loops differently.
  const FirstAsFastAs<Real, D> first{speed_squared, worst * (1 - 1e-5), layout.size};
  const double from_end = max_over_cells("viscolb::simulation::locate", cells, first);
  report_divergence(settings, step, partition.first_of(layout.cell_from_end(from_end)).value_or(Cell{}), worst, loss);
}

}  // namespace viscolb::detail
