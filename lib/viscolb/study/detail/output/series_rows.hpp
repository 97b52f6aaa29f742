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

inline std::vector<std::string> trajectory_columns() {
  return {"step",    "particle", "x",        "y",        "z",        "qw",      "qx",      "qy",
          "qz",      "vx",       "vy",       "vz",       "omega_x",  "omega_y", "omega_z", "force_x",
          "force_y", "force_z",  "torque_x", "torque_y", "torque_z", "time"};
}

inline std::vector<std::vector<double>> trajectory_rows(Index step, const std::vector<ParticleState>& particles,
                                                        const Units& units) {
  std::vector<std::vector<double>> rows;
  for (const ParticleState& state : particles) {
    std::vector<double> row{static_cast<double>(step), static_cast<double>(rows.size())};
    const auto append = [&](const Vec3& vector) { row.insert(row.end(), vector.values, vector.values + 3); };
    append(units.position(state.position));
    row.push_back(state.orientation.scalar);
    append(state.orientation.vector);
    append(units.speed() * state.velocity);
    append(units.rate() * state.angular_velocity);
    append(units.force() * state.force.total());
    append(units.torque() * state.torque.total());
    row.push_back(static_cast<double>(step) * units.time);
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace viscolb::detail::study
