#include <utility>
#include <viscolb/core/backend.hpp>
#include <viscolb/core/require.hpp>
#include <viscolb/simulation/checked_settings.hpp>
#include <viscolb/simulation/engine.hpp>
#include <viscolb/simulation/simulation.hpp>

namespace viscolb {
namespace {

using detail::require;

std::unique_ptr<const Settings> accept(Settings settings) {
  require(Kokkos::is_initialized(), "create a viscolb::Runtime before the first Simulation");
  validate(settings);
  return std::make_unique<const Settings>(detail::with_checked_functions(std::move(settings)));
}

}  // namespace

Simulation::Simulation(Settings settings)
    : settings_(accept(std::move(settings))), engine_(detail::make_engine(*settings_)) {}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;

void Simulation::advance(Index steps) {
  require(steps >= 0, "a simulation cannot advance by {} steps", steps);
  engine_->advance(steps);
}

void Simulation::check_health() const { engine_->check_health(); }

Index Simulation::step() const { return engine_->steps(); }

int Simulation::stress_interval() const { return engine_->stress_interval(); }

Index Simulation::memory_bytes() const { return engine_->bytes(); }

std::vector<ParticleState> Simulation::particles() const { return engine_->particles(); }

std::vector<Load> Simulation::wall_forces() const { return engine_->wall_loads().forces; }

std::vector<Load> Simulation::wall_torques() const { return engine_->wall_loads().torques; }

FlowRates Simulation::flow_rates() const {
  FlowRates rates;
  for (const double intake : engine_->intakes()) {
    if (rates.inlets.size() < settings_->openings.inlets.size()) {
      rates.inlets.push_back(intake);
    } else {
      rates.outlets.push_back(-intake);
    }
  }
  return rates;
}

Vec3 Simulation::body_force() const { return engine_->body_force(); }

double Simulation::stress_time() const { return engine_->stress_time(); }

ConformationRange Simulation::conformation_range() const { return engine_->conformation_range(); }

std::optional<PositivityLoss> Simulation::positivity_loss() const { return engine_->positivity_loss(); }

Totals Simulation::totals() const { return engine_->totals(); }

Fields Simulation::fields() const { return fields(settings_->domain.box()); }

Fields Simulation::fields(const Box& box) const {
  for (int axis = 0; axis < 3; ++axis) {
    require(
        0 <= box.lower[axis] && box.lower[axis] <= box.upper[axis] && box.upper[axis] <= settings_->domain.cells[axis],
        "cells {} to {} along axis {} are not within the domain", box.lower[axis], box.upper[axis], axis);
  }
  return engine_->fields(box);
}

}  // namespace viscolb
