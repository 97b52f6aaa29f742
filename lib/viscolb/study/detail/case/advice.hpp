// What may go wrong with a case, or has, in its own keys and units.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

/// The notes before the run. The plan must be in lattice units, and `reynolds` is the true one.
std::vector<std::string> notes_on_limits(const Plan& plan, double reynolds);

/// The note after the run, where the speed that was guessed for the set-up has turned out to mislead.
std::optional<std::string> note_on_speed(const Plan& plan, double reynolds, double rms_speed);

std::string remedy_for_divergence(const Plan& plan);

}  // namespace viscolb::detail::study
