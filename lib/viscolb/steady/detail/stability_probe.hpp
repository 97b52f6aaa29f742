// Disturbs a steady state, marches through true time, and tells whether the disturbance grows.
#pragma once

#include <viscolb/steady/detail/rounds.hpp>
#include <viscolb/steady/detail/sketch.hpp>

namespace viscolb::detail {

struct Stability {
  bool is_stable;
  /// At the end of the march, over the probe's unit of time. It is infinite if the march has diverged.
  double growth_rate;
};

class StabilityProbe final : public Rounds {
 public:
  /// It looks for growth at a fifth of the inverse of `unit_of_time`, or faster.
  StabilityProbe(Engine& engine, const Settings& settings, double unit_of_time);

  bool has_ended() const override { return verdict_.has_value(); }
  const Stability& verdict() const { return *verdict_; }

 private:
  void end_round(Index steps) override;
  /// Of the flow's rate of change, over the two units of time that end so many rounds before the last.
  double envelope(std::size_t rounds_back) const;

  double unit_of_time_;
  Index round_steps_;
  Sketch sketch_;
  std::vector<double> at_start_;
  std::vector<double> rates_;
  /// Of the ends of the rounds, in the unit.
  std::vector<double> times_;
  double first_ = 0;
  double least_ = HUGE_VAL;
  std::optional<Stability> verdict_;
};

}  // namespace viscolb::detail
