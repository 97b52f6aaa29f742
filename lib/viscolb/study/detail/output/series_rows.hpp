// The columns of series.csv and trajectories.csv, in the user's units. Each row begins with its step.
#pragma once

#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

inline std::vector<std::string> series_columns(const Sample& sample) {
  std::vector<std::string> names{"step"};
  for (const Measurement& measurement : sample.measurements) names.push_back(measurement.name);
  return names;
}

inline std::vector<double> series_row(const Sample& sample) {
  std::vector<double> row{static_cast<double>(sample.step)};
  for (const Measurement& measurement : sample.measurements) row.push_back(measurement.value);
  return row;
}

inline std::vector<std::string> trajectory_columns(const Plan& plan) {
  std::vector<std::string> names{"step",     "particle", "x",        "y",       "z",       "qw",
                                 "qx",       "qy",       "qz",       "vx",      "vy",      "vz",
                                 "omega_x",  "omega_y",  "omega_z",  "force_x", "force_y", "force_z",
                                 "torque_x", "torque_y", "torque_z", "time"};
  if (plan.lists_departures) names.emplace_back("outlet");
  return names;
}

/// For a particle that has left, it is the row of that step.
inline std::vector<double> trajectory_row(Index step, std::size_t number, const ParticleState& state,
                                          const Plan& plan) {
  const Units& units = plan.units;
  const auto when = static_cast<double>(state.has_left() ? state.left_at : step);
  std::vector<double> row{when, static_cast<double>(number)};
  const auto append = [&](const Vec3& vector) { row.insert(row.end(), vector.values, vector.values + 3); };
  append(units.position(state.position));
  row.push_back(state.orientation.scalar);
  append(state.orientation.vector);
  append(units.speed() * state.velocity);
  append(units.rate() * state.angular_velocity);
  append(units.force() * state.force.total());
  append(units.torque() * state.torque.total());
  row.push_back(when * units.time);
  if (plan.lists_departures) row.push_back(state.outlet + 1);
  return row;
}

/// Of those that have left since the step of the last rows, and then of those in the domain.
inline std::vector<std::vector<double>> trajectory_rows(Index last_step, Index step,
                                                        const std::vector<ParticleState>& particles, const Plan& plan) {
  std::vector<std::vector<double>> rows;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (!particles[i].has_left() || particles[i].left_at > std::max<Index>(last_step, 0))
      rows.push_back(trajectory_row(step, i, particles[i], plan));
  }
  std::stable_sort(rows.begin(), rows.end(), [](const auto& a, const auto& b) { return a.front() < b.front(); });
  return rows;
}

}  // namespace viscolb::detail::study
