// Drives one simulation to its steady state: by local time steps, and by Anderson's extrapolation after each round.
#pragma once

#include <viscolb/steady/detail/anderson.hpp>
#include <viscolb/steady/detail/rounds.hpp>
#include <viscolb/steady/detail/sketch.hpp>

namespace viscolb::detail {

class Accelerator final : public Rounds {
 public:
  struct Aim {
    /// The slowest decay time of the true flow, in steps.
    double settling_time;
    double tolerance;
    /// Each result over its scale. Without them, the fields alone decide.
    std::function<std::vector<double>()> results = {};
  };

  /// The driving must have come to rest.
  Accelerator(Engine& engine, const Settings& settings, Aim aim);
  ~Accelerator() override { engine_.set_pseudo_time({}); }

  bool has_ended() const override { return has_converged_ || has_stalled_; }
  bool has_converged() const { return has_converged_; }
  /// The most that it has held on this rank, beyond the simulation's own.
  Index bytes() const { return bytes_; }

 private:
  struct Round {
    /// What would be left of the error if the flow decayed no faster than in true time.
    double error_bound;
    std::vector<double> results;
  };

  void end_round(Index steps) override;
  void begin_next_round();
  void remove_staggered_modes();
  bool is_within_tolerance() const;
  void watch_progress(double error_bound, Index steps);

  Aim aim_;
  bool has_local_steps_;

  Index own_bytes_;
  Sketch sketch_;
  StateHistory history_;
  Anderson anderson_;
  std::vector<double> at_start_;

  std::vector<Round> rounds_;
  bool is_extrapolating_ = false;
  double least_residual_ = HUGE_VAL;
  double milestone_ = HUGE_VAL;
  Index rounds_since_milestone_ = 0;
  Index steps_since_milestone_ = 0;
  Index bytes_ = 0;
  bool has_converged_ = false;
  bool has_stalled_ = false;
};

}  // namespace viscolb::detail
