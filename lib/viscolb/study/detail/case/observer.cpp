#include <fmt/format.h>

#include <algorithm>
#include <viscolb/study/detail/case/observer.hpp>
#include <viscolb/study/detail/case/probes.hpp>
#include <viscolb/study/detail/case/scales.hpp>
#include <viscolb/study/detail/run/bulk_rheology.hpp>

namespace viscolb::detail::study {
namespace {

/// A result counts as 0 for steadiness below this share of what the driving suggests.
constexpr double negligible = 1e-4;

/// Where nothing drives a flow, only round-off is left of it in the end.
double min_speed(const Plan& plan) {
  constexpr double noise = 1e-9;
  return plan.scales.speed > 0 ? negligible * plan.scales.speed : noise;
}

std::vector<ParticleState> members_of(const ParticleGroup& group, const std::vector<ParticleState>& all) {
  std::vector<ParticleState> members;
  for (std::size_t i = 0; i < group.count; ++i) members.push_back(all[group.first + i]);
  for (std::size_t i = 0; i < all.size() && group.feed >= 0; ++i) {
    if (all[i].feed == group.feed) members.push_back(all[i]);
  }
  return members;
}

Vec3 read_point(const Section& section, const std::string& key, const Domain& domain) {
  const Vec3 point = section.position(key);
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    if (!(point[axis] >= 0 && point[axis] <= domain.cells[axis])) section.fail(key, "lies outside the domain");
  }
  return point;
}

}  // namespace

/// Takes values and their scales in lattice units.
class Observer::Columns {
 public:
  explicit Columns(const Plan& plan) : units_(plan.units), is_elastic_(!plan.settings.fluid.modes.empty()) {}

  void add(const std::string& name, double value, double unit, double scale = 0) {
    measurements.push_back({name, value * unit, scale * unit});
  }

  void add_vector(const std::string& name, const Vec3& value, double unit, double scale = 0) {
    for (int axis = 0; axis < units_.dimensions; ++axis) add(name + "xyz"[axis], value[axis], unit, scale);
  }

  void add_axial(const std::string& name, const Vec3& value, double unit) {
    for (int axis = units_.dimensions == 3 ? 0 : 2; axis < 3; ++axis) add(name + "xyz"[axis], value[axis], unit);
  }

  void add_stress(const std::string& name, const Tensor3& value, double scale = 0) {
    for (int i = 0; is_elastic_ && i < 2 * units_.dimensions; ++i)
      add(name + stress_components[i], value.components[i], units_.stress(), scale);
  }

  void add_state(const std::string& prefix, const CellState& state, double speed_scale = 0) {
    add_vector(prefix + "velocity_", state.velocity, units_.speed(), speed_scale);
    add(prefix + "pressure", state.pressure, units_.stress());
    add_stress(prefix + "stress_", state.stress);
  }

  std::vector<Measurement> measurements;

 private:
  const Units& units_;
  bool is_elastic_;
};

Observer::Observer(const Section& root, const Plan& plan, std::vector<ParticleGroup> groups)
    : plan_(&plan),
      walls_(plan.settings),
      shows_gradient_(!root.context().has_format_1_rules &&
                      (plan.settings.held_flow_rate || plan.settings.pressure_gradient != Vec3{})),
      shows_counts_(!root.context().has_format_1_rules),
      groups_(std::move(groups)) {
  const Settings& settings = plan.settings;

  for (const Section& section : root.tables("probes")) {
    section.allow({"name", "position"});
    probe_names_.push_back(section.name(fmt::format("probe_{}", probe_names_.size())));
    const Vec3& point = probe_points_.emplace_back(read_point(section, "position", settings.domain));
    if (wall_around(*walls_, point) == fluid) continue;
    if (walls_->is_solid(settings.domain.center(settings.domain.nearest_cell(point))))
      section.fail("position", "lies in a cell of a wall");
    root.context().notes.push_back(fmt::format("probe '{}' lies just inside a wall, and reads 0", probe_names_.back()));
  }
  for (const Section& section : root.tables("lines")) {
    constexpr double max_points = 1e6;
    section.allow({"name", "from", "to", "points"});
    Line& line = lines_.emplace_back(Line{section.name(fmt::format("{}", lines_.size())), {}});
    const Vec3 from = read_point(section, "from", settings.domain);
    const Vec3 path = read_point(section, "to", settings.domain) - from;
    const Index count = section.integer("points", Interval::closed(2, max_points),
                                        2 + std::llround(norm(path)) - (norm(path) >= 1 ? 1 : 0));
    for (Index i = 0; i < count; ++i)
      line.points.push_back(from + (static_cast<double>(i) / static_cast<double>(count - 1)) * path);
  }
  for (const Inlet& inlet : settings.openings.inlets)
    inlet_cells_.push_back(cells_at_opening(settings, inlet.face, inlet.region));
}

Words Observer::names() const {
  const Settings& settings = plan_->settings;
  Readings blank;
  blank.wall_forces = blank.wall_torques = std::vector<Load>(settings.walls.size() + 1);
  blank.flow_rates.inlets = blank.inlet_pressures = std::vector<double>(inlet_cells_.size());
  blank.flow_rates.outlets.resize(settings.openings.outlets.size());
  blank.particles.resize(settings.particles.size());
  blank.probes.resize(probe_points_.size());
  Words all;
  for (const Measurement& measurement : to_measurements(blank)) all.push_back(measurement.name);
  return all;
}

std::vector<Measurement> Observer::measure(const Simulation& simulation) const {
  Readings readings{simulation.step(),
                    simulation.totals(),
                    simulation.body_force(),
                    simulation.wall_forces(),
                    simulation.wall_torques(),
                    simulation.flow_rates(),
                    {},
                    simulation.particles(),
                    interpolate(simulation, *walls_, probe_points_)};
  if (has_bulk_stress(plan_->settings)) readings.bulk_stress = simulation.bulk_stress();
  readings.window_origin = simulation.window_origin();
  for (const std::vector<Cell>& cells : inlet_cells_) {
    double& mean = readings.inlet_pressures.emplace_back();
    for (const CellState& state : simulation.cells(cells)) mean += state.pressure / static_cast<double>(cells.size());
  }
  return to_measurements(readings);
}

std::vector<Measurement> Observer::to_measurements(const Readings& readings) const {
  const Units& units = plan_->units;
  const Totals& totals = readings.totals;
  const double speed = std::max(totals.rms_speed, min_speed(*plan_));
  const Tensor3 stress = (1 / static_cast<double>(std::max<Index>(totals.fluid_cells, 1))) * totals.stress;
  const double viscous_stress = nominal_viscosity(*plan_) * speed / plan_->scales.length;

  Columns columns(*plan_);
  columns.add("time", static_cast<double>(readings.step), units.time);
  columns.add("rms_speed", totals.rms_speed, units.speed(), speed);
  columns.add_vector("mean_velocity_", totals.mean_velocity, units.speed(), speed);
  columns.add_stress("mean_stress_", stress, std::max(norm(stress), viscous_stress));
  if (plan_->settings.held_flow_rate) {
    columns.add_vector("body_force_", readings.body_force, units.force_density(),
                       std::max(norm(readings.body_force), negligible * viscous_stress / plan_->scales.length));
  }
  if (has_bulk_stress(plan_->settings)) {
    for (const Measurement& part : bulk_stress_columns(readings.bulk_stress)) columns.measurements.push_back(part);
  }
  if (plan_->settings.following) columns.add_vector("window_", readings.window_origin, units.length);
  add_walls(columns, readings);
  add_openings(columns, readings);
  add_particles(columns, readings);
  for (std::size_t i = 0; i < probe_names_.size(); ++i) {
    columns.add_state(probe_names_[i] + ".", readings.probes[i], std::max(speed, norm(readings.probes[i].velocity)));
  }
  return columns.measurements;
}

std::vector<Measurement> Observer::bulk_stress_columns(const BulkStress& stress) const {
  return measure_bulk_stress(stress, {"shear_stress", "n1", "n2"}, plan_->units.dimensions, plan_->units.stress());
}

void Observer::add_walls(Columns& columns, const Readings& readings) const {
  const Settings& settings = plan_->settings;
  const Units& units = plan_->units;
  const Scales& scales = plan_->scales;
  double largest = nominal_viscosity(*plan_) * min_speed(*plan_) * std::pow(scales.length, units.dimensions - 2);
  // The level of an outlet's pressure is in the total, and must not decide when a run is steady.
  const bool has_level = !settings.openings.outlets.empty();
  for (const Load& load : readings.wall_forces)
    largest = std::max(largest, norm(has_level ? load.polymer : load.total()));
  const double total_scale = has_level ? 0 : largest;
  for (std::size_t i = 0; i < settings.walls.size(); ++i) {
    const std::string& name = settings.walls[i].name;
    const Load& force = readings.wall_forces[i];
    columns.add_vector(name + ".force_", force.total(), units.force(), total_scale);
    if (!settings.fluid.modes.empty())
      columns.add_vector(name + ".polymer_force_", force.polymer, units.force(), largest - total_scale);
    if (shows_gradient_) columns.add_vector(name + ".pressure_gradient_force_", force.pressure_gradient, units.force());
    columns.add_axial(name + ".torque_", readings.wall_torques[i].total(), units.torque());
  }
  if (settings.domain.images().periodic_axes() == units.dimensions) return;
  columns.add_vector(std::string(bare_faces_name) + ".force_", readings.wall_forces.back().total(), units.force(),
                     total_scale);
}

void Observer::add_openings(Columns& columns, const Readings& readings) const {
  const Openings& openings = plan_->settings.openings;
  const Units& units = plan_->units;
  const FlowRates& rates = readings.flow_rates;
  double largest = min_speed(*plan_) * std::pow(plan_->scales.length, units.dimensions - 1);
  for (const std::vector<double>& each : {rates.inlets, rates.outlets}) {
    for (const double rate : each) largest = std::max(largest, std::abs(rate));
  }
  for (std::size_t i = 0; i < openings.inlets.size(); ++i) {
    columns.add(openings.inlets[i].name + ".flow_rate", rates.inlets[i], units.flow_rate(), largest);
    columns.add(openings.inlets[i].name + ".pressure", readings.inlet_pressures[i], units.stress());
  }
  for (std::size_t i = 0; i < openings.outlets.size(); ++i) {
    columns.add(openings.outlets[i].name + ".flow_rate", rates.outlets[i], units.flow_rate(), largest);
  }
}

void Observer::add_particles(Columns& columns, const Readings& readings) const {
  const Units& units = plan_->units;
  for (const ParticleGroup& group : groups_) {
    const std::vector<ParticleState> members = members_of(group, readings.particles);
    const auto has_left = [](const ParticleState& one) { return one.has_left(); };
    // While none is in the domain, those that have left stand in as they last were.
    const bool are_all_gone = std::all_of(members.begin(), members.end(), has_left);
    ParticleState sum;
    double count = 0;
    for (const ParticleState& one : members) {
      sum.smallest_gap = std::min(sum.smallest_gap, one.smallest_gap);
      if (one.has_left() && !are_all_gone) continue;
      ++count;
      sum.position += units.position(one.position);
      sum.velocity += one.velocity;
      sum.angular_velocity += one.angular_velocity;
      if (one.has_left()) continue;
      sum.force.solvent += one.force.total();
      sum.force.pressure_gradient += one.force.pressure_gradient;
      sum.torque.solvent += one.torque.total();
    }
    const double share = 1 / std::max(count, 1.0);
    const double speed = std::max({readings.totals.rms_speed, share * norm(sum.velocity), min_speed(*plan_)});
    for (int axis = 0; axis < units.dimensions; ++axis) {
      // A slow drift towards a wall hardly changes any velocity, and is still no steady state.
      const bool drifts = !plan_->settings.domain.periodic[axis] && std::abs(share * sum.velocity[axis]) < 0.01 * speed;
      columns.add(group.name + "." + "xyz"[axis], share * sum.position[axis], 1,
                  drifts ? plan_->scales.length * units.length : 0);
    }
    columns.add_vector(group.name + ".velocity_", share * sum.velocity, units.speed(), speed);
    columns.add_axial(group.name + ".angular_velocity_", share * sum.angular_velocity, units.rate());
    columns.add_vector(group.name + ".force_", sum.force.solvent, units.force());
    if (shows_gradient_)
      columns.add_vector(group.name + ".pressure_gradient_force_", sum.force.pressure_gradient, units.force());
    columns.add_axial(group.name + ".torque_", sum.torque.total(), units.torque());
    columns.add(group.name + ".min_gap", sum.smallest_gap, units.length);
    if (shows_counts_) add_counts(columns, group.name, members);
  }
}

void Observer::add_counts(Columns& columns, const std::string& name, const std::vector<ParticleState>& members) const {
  const std::vector<Outlet>& outlets = plan_->settings.openings.outlets;
  const auto count_at = [&](int outlet) {
    return static_cast<double>(
        std::count_if(members.begin(), members.end(), [&](const ParticleState& one) { return one.outlet == outlet; }));
  };
  columns.add(name + ".count", count_at(-1), 1);
  columns.add(name + ".left", static_cast<double>(members.size()) - count_at(-1), 1);
  for (std::size_t i = 0; i < outlets.size() && outlets.size() > 1; ++i)
    columns.add(name + ".left_by_" + outlets[i].name, count_at(static_cast<int>(i)), 1);
}

std::vector<Table> Observer::sample_lines(const Simulation& simulation) const {
  const Units& units = plan_->units;
  std::vector<Table> tables;
  for (const Line& line : lines_) {
    Table& table = tables.emplace_back(Table{"line_" + line.name, {}});
    const std::vector<CellState> states = interpolate(simulation, *walls_, line.points);
    for (std::size_t i = 0; i < states.size(); ++i) {
      Columns columns(*plan_);
      columns.add("distance", norm(line.points[i] - line.points.front()), units.length);
      columns.add_vector("", units.position(line.points[i]), 1);
      columns.add("cell_map", states[i].owner, 1);
      columns.add_state("", states[i]);
      std::vector<double>& row = table.rows.emplace_back();
      for (const Measurement& measurement : columns.measurements) {
        if (i == 0) table.columns.push_back(measurement.name);
        row.push_back(measurement.value);
      }
    }
  }
  return tables;
}

}  // namespace viscolb::detail::study
