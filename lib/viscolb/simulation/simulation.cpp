#include <numeric>
#include <utility>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/simulation/detail/checked_settings.hpp>
#include <viscolb/simulation/detail/engine.hpp>
#include <viscolb/simulation/simulation.hpp>

namespace viscolb {

using detail::require;

Simulation::Simulation(Settings settings, const Communicator& communicator) {
  require(detail::has_runtime(), "create a viscolb::Runtime before the first Simulation");
  validate(settings, 0, communicator);

  settings_ = std::make_unique<const Settings>(detail::with_checked_functions(std::move(settings)));
  detail::together(communicator, [&] { engine_ = detail::make_engine(*settings_, communicator); });
}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;

detail::Engine& detail::engine_of(const Simulation& simulation) { return *simulation.engine_; }

void Simulation::advance(Index steps) {
  require(steps >= 0, "a simulation cannot advance by {} steps", steps);
  engine_->advance(steps);
}

void Simulation::check_health() const { engine_->check_health(); }

void Simulation::save(const std::filesystem::path& checkpoint, const Attachments& attachments) const {
  engine_->save(checkpoint, attachments, {});
}

void Simulation::restore(const std::filesystem::path& checkpoint) { engine_->restore(checkpoint); }

void Simulation::start_from(const std::filesystem::path& checkpoint, double speed_ratio) {
  require(std::isfinite(speed_ratio), "the ratio of the speeds must be finite");
  engine_->seed(checkpoint, speed_ratio);
}

const Communicator& Simulation::communicator() const { return engine_->partition().communicator(); }
AddedViscosity Simulation::added_viscosity() const { return engine_->added_viscosity(); }
Box Simulation::subdomain() const { return engine_->partition().own_box(); }
Index Simulation::step() const { return engine_->steps(); }
int Simulation::stress_interval() const { return engine_->stress_interval(); }
Index Simulation::memory_bytes() const { return engine_->bytes(); }
std::vector<ParticleState> Simulation::particles() const { return engine_->particles(); }
std::vector<Load> Simulation::wall_forces() const { return engine_->boundary_readings().walls.forces; }
std::vector<Load> Simulation::wall_torques() const { return engine_->boundary_readings().walls.torques; }

FlowRates Simulation::flow_rates() const {
  FlowRates rates;
  for (const double intake : engine_->boundary_readings().intakes) {
    if (rates.inlets.size() < settings_->openings.inlets.size()) {
      rates.inlets.push_back(intake);
    } else {
      rates.outlets.push_back(-intake);
    }
  }
  rates.walls = engine_->pumped_volume();
  return rates;
}

Vec3 Simulation::body_force() const { return engine_->body_force(); }
double Simulation::stress_time() const { return engine_->stress_time(); }
ConformationRange Simulation::conformation_range() const { return engine_->conformation_range(); }
Index Simulation::positivity_repairs() const { return engine_->positivity_repairs(); }

std::optional<PositivityLoss> Simulation::positivity_loss() const { return engine_->positivity_loss(); }
Totals Simulation::totals() const { return engine_->totals(); }
double Simulation::shear_offset() const { return engine_->shear_offset(); }
Vec3 Simulation::window_origin() const { return engine_->window_origin(); }

BulkStress Simulation::bulk_stress() const {
  require(detail::has_bulk_stress(*settings_), "only a domain with a shear_rate and without walls has a bulk stress");
  return engine_->bulk_stress();
}

Fields Simulation::local_fields() const { return {subdomain(), engine_->own_cells(subdomain())}; }

Fields Simulation::fields() const { return fields(settings_->domain.box()); }

Fields Simulation::fields(const Box& box) const {
  for (int axis = 0; axis < 3; ++axis) {
    require(
        0 <= box.lower[axis] && box.lower[axis] <= box.upper[axis] && box.upper[axis] <= settings_->domain.cells[axis],
        "cells {} to {} along axis {} are not within the domain", box.lower[axis], box.upper[axis], axis);
  }
  return {box, engine_->partition().gather_box(box, engine_->own_cells(detail::intersection(box, subdomain())))};
}

std::vector<CellState> Simulation::cells(const std::vector<Cell>& cells) const {
  for (const Cell& cell : cells) {
    require(settings_->domain.box().contains(cell), "cell ({}, {}, {}) is not within the domain", cell[0], cell[1],
            cell[2]);
  }
  return states_on_all_ranks(*engine_, cells);
}

std::vector<CellState> detail::states_on_all_ranks(const Engine& engine, const std::vector<Cell>& cells) {
  const Partition& partition = engine.partition();
  const Communicator& communicator = partition.communicator();
  std::vector<Cell> mine;
  std::vector<std::size_t> starts(communicator.size() + 1);
  for (const Cell& cell : cells) {
    ++starts[partition.rank_of(cell) + 1];
    if (partition.rank_of(cell) == communicator.rank()) mine.push_back(cell);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const std::vector<CellState> parts = gather(communicator, engine.own_cells(mine));
  std::vector<CellState> states(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) states[i] = parts[starts[partition.rank_of(cells[i])]++];
  return states;
}

}  // namespace viscolb
