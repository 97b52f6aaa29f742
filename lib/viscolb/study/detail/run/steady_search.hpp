// The search for a steady state, from the coarsest grid to the run's own, and the test of its stability.
#pragma once

#include <map>
#include <viscolb/steady/detail/accelerator.hpp>
#include <viscolb/steady/detail/stability_probe.hpp>
#include <viscolb/study/detail/flow.hpp>
#include <viscolb/study/detail/run/steady_record.hpp>

namespace viscolb::detail::study {

/// On several ranks, all call each function together.
class SteadySearch {
 public:
  /// All but the numbers must outlive this. The record says how far an earlier search has come.
  SteadySearch(const Flow& flow, Simulation& simulation, SteadyRecord& record, double tolerance,
               double driving_rests_from);

  enum class Outcome { pending, converged, stalled, diverged };
  Outcome outcome() const { return outcome_; }

  /// Does at most about as much work as so many steps of the run's own grid.
  void advance(Index steps);
  /// Leaves the run's own simulation without a disturbance, so that it can be saved or measured.
  void suspend();

 private:
  Engine& engine_at_work() const;
  /// How many of the run's cells one of the grid at work is long.
  double ratio() const;
  void begin_next_grid();
  void accelerate();
  void end_acceleration();
  void keep_coarse_results();
  void probe();
  void end_probe(const Stability& stability);
  void recover();
  void note_memory(Index beside_coarse_grid);

  const Flow& flow_;
  Simulation& simulation_;
  SteadyRecord& record_;
  double tolerance_;
  double driving_rests_from_;
  /// Those still to come, with the coarsest last.
  std::vector<Settings> grids_;
  /// The grid at work, unless that is the run's own.
  std::unique_ptr<Simulation> coarse_;
  std::unique_ptr<Accelerator> accelerator_;
  std::unique_ptr<StabilityProbe> probe_;
  /// The steady state, while the run's own simulation is disturbed.
  std::unique_ptr<StateHistory> undisturbed_;
  Outcome outcome_ = Outcome::pending;
};

}  // namespace viscolb::detail::study
