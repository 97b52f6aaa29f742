// What a case measures, in the user's units.
#pragma once

#include <viscolb/study/detail/case/settings_reader.hpp>
#include <viscolb/study/detail/case/wall_finder.hpp>
#include <viscolb/study/detail/flow.hpp>

namespace viscolb::detail::study {

/// The closed faces of the domain that no wall claims.
constexpr const char* bare_faces_name = "faces";

class Observer {
 public:
  Observer() = default;
  /// Reads the probes and the lines. The plan must be complete.
  Observer(const Section& root, const Plan& plan, std::vector<ParticleGroup> groups);

  /// Of the measurements, which are always the same.
  Words names() const;

  std::vector<Measurement> measure(const Simulation& simulation) const;
  std::vector<Table> sample_lines(const Simulation& simulation) const;
  std::vector<Measurement> bulk_stress_columns(const BulkStress& stress) const;

 private:
  struct Line {
    std::string name;
    std::vector<Vec3> points;
  };

  /// In lattice units.
  struct Readings {
    Index step = 0;
    Totals totals;
    Vec3 body_force{};
    std::vector<Load> wall_forces;
    std::vector<Load> wall_torques;
    FlowRates flow_rates;
    std::vector<double> inlet_pressures;
    std::vector<ParticleState> particles;
    std::vector<CellState> probes;
    BulkStress bulk_stress = {};
    Vec3 window_origin{};
  };

  class Columns;

  std::vector<Measurement> to_measurements(const Readings& readings) const;
  void add_walls(Columns& columns, const Readings& readings) const;
  void add_openings(Columns& columns, const Readings& readings) const;
  void add_particles(Columns& columns, const Readings& readings) const;
  void add_counts(Columns& columns, const std::string& name, const std::vector<ParticleState>& members) const;

  const Plan* plan_ = nullptr;
  std::optional<WallFinder> walls_;
  /// Whether forces have a column for the push of the pressure gradient.
  bool shows_gradient_ = false;
  /// A series that an earlier release began has no columns for them.
  bool shows_counts_ = false;
  std::vector<ParticleGroup> groups_;
  Words probe_names_;
  std::vector<Vec3> probe_points_;
  std::vector<Line> lines_;
  /// For each inlet.
  std::vector<std::vector<Cell>> inlet_cells_;
};

}  // namespace viscolb::detail::study
