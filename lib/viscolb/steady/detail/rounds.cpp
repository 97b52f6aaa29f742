#include <viscolb/steady/detail/rounds.hpp>

namespace viscolb::detail {

void Rounds::advance(Index most) {
  engine_.advance(std::min(most, end_ - engine_.steps()));
  if (engine_.steps() < end_) return;
  end_ += engine_.steps_to_update();
  if (end_ == engine_.steps() && (end_ - start_) % 2 != parity_ && engine_.stress_interval() % 2 == 1)
    end_ += engine_.stress_interval();
  if (engine_.steps() < end_) return;
  end_round(end_ - start_);
}

}  // namespace viscolb::detail
