// A part of the search for a steady state, which advances one simulation and looks at it after each round of steps.
#pragma once

#include <viscolb/simulation/detail/engine.hpp>

namespace viscolb::detail {

class Rounds {
 public:
  explicit Rounds(Engine& engine) : engine_(engine) {}
  virtual ~Rounds() = default;
  Rounds(const Rounds&) = delete;
  Rounds& operator=(const Rounds&) = delete;

  virtual bool has_ended() const = 0;

  /// No further than the end of the round. Throws DivergenceError.
  void advance(Index most);

 protected:
  /// It goes on to the end of a stress interval. It stays odd or even if it can, since the lattice has staggered modes,
  /// which flip their sign in each step.
  void begin_round(Index steps) {
    parity_ = steps % 2;
    start_ = engine_.steps();
    end_ = start_ + steps;
  }
  /// It begins the next, unless all has ended.
  virtual void end_round(Index steps) = 0;

  Engine& engine_;

 private:
  Index start_ = 0;
  Index end_ = 0;
  Index parity_ = 0;
};

}  // namespace viscolb::detail
