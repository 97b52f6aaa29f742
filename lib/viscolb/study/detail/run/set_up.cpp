#include <limits>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/steady/detail/eligibility.hpp>
#include <viscolb/study/detail/run/set_up.hpp>

namespace viscolb::detail::study {
namespace {

Settings settings_for(const Plan& plan, const Arguments& options) {
  Settings settings = options.has("--steady") ? in_own_frame(plan.settings).value_or(plan.settings) : plan.settings;
  const std::vector<double> ranks = options.reals("--decomposition");
  require(ranks.empty() || ranks.size() == 3 || static_cast<int>(ranks.size()) == settings.domain.dimensions,
          "--decomposition needs a number for each of the {} axes", settings.domain.dimensions);
  for (int axis = 0; axis < static_cast<int>(ranks.size()); ++axis)
    settings.scheme.decomposition[axis] = static_cast<int>(ranks[axis]);
  return settings;
}

/// Validates the settings, and hands them to `use`.
template <class Use>
auto with_valid_settings(const Plan& plan, const Arguments& options, const Communicator& communicator,
                         double extra_bytes_per_cell, const Use& use) {
  const Settings settings = settings_for(plan, options);
  // An error that a rank has met before this is not one of the set-up.
  check_errors(communicator);
  try {
    // Measuring holds one copy of the fields, and writing them a second.
    validate(settings, 2 * sizeof(CellState) + extra_bytes_per_cell, communicator);
    return use(settings);
  } catch (const InputError& error) {
    // It is thrown on every rank, so they stay in step.
    if (plan.source.empty())
      throw InputError(
          fmt::format("{} (see --size{})", error.what(), plan.settings.particles.empty() ? "" : " and --radius"));
    const std::string message = error.what();
    throw InputError(message.rfind(plan.source, 0) == 0 ? message : fmt::format("{}: {}", plan.source, message));
  }
}

}  // namespace

// An update changes the stress by interval/λ of its distance from the steady state. Once that is below the last digit,
// the stress stalls.
std::optional<std::string> note_on_lost_increments(const Settings& settings) {
  constexpr double tolerated = 1e-3;
  const Scheme& scheme = settings.scheme;
  const double longest = longest_relaxation_time(settings.fluid);
  const double stall =
      std::numeric_limits<float>::epsilon() * longest / scheme.stress_interval.value_or(scheme.longest_stress_interval);
  if (scheme.precision != Precision::single_precision || stall < tolerated) return {};
  return fmt::format(
      "single precision cannot resolve the stress increments at a relaxation time of {:.3g} steps, so the stress "
      "may be {:.2g} % off: use double precision, a faster flow or a longer stress interval",
      longest, 100 * stall);
}

Simulation set_up(const Plan& plan, const Arguments& options, const Communicator& communicator,
                  double extra_bytes_per_cell) {
  return with_valid_settings(plan, options, communicator, extra_bytes_per_cell,
                             [&](const Settings& settings) { return Simulation(settings, communicator); });
}

void check_set_up(const Plan& plan, const Arguments& options, const Communicator& communicator) {
  with_valid_settings(plan, options, communicator, 0, [](const Settings& /*settings*/) {});
}

}  // namespace viscolb::detail::study
